using System.Text.Json.Serialization;

namespace FastCluster;

/// <summary>A cluster through time. Its memory is the tracker's, and lasts until the next update.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public readonly record struct Track
{
    /// <summary>From 0 up, in order of birth. No other track ever has it.</summary>
    public long Id { get; internal init; }

    /// <summary>Its label in this frame, or −1 if it was missed. A missed track is where it is expected to be.</summary>
    public int Cluster { get; internal init; }

    /// <summary>Its rows in this frame.</summary>
    public int Count { get; internal init; }

    /// <summary>The frames since its birth.</summary>
    public long Age { get; internal init; }

    /// <summary>The frames in a row that it has been missed in.</summary>
    public int Missed { get; internal init; }

    /// <summary>The mean of its rows' known values; NaN in a column that none of them has.</summary>
    public ReadOnlyMemory<double> Centroid { get; internal init; }

    /// <summary>How far its centroid moves in a frame, smoothed over the last few.</summary>
    public ReadOnlyMemory<double> Velocity { get; internal init; }

    /// <summary>The lowest corner of its bounding box.</summary>
    public ReadOnlyMemory<double> Min { get; internal init; }

    /// <summary>The highest corner of its bounding box.</summary>
    public ReadOnlyMemory<double> Max { get; internal init; }
}
