using System.Collections.Immutable;
using FastCluster.Fitting;
using FastCluster.Spatial;

namespace FastCluster.Clouds;

/// <summary>Which <see cref="CloudSteps{T}"/> to take. Distances are in scaled units.</summary>
internal readonly record struct CloudOptions
{
    public RowFilter Filter => new(Conditions, MinRange, MaxRange);

    /// <summary>An empty list is kept as none, so that options which ask for nothing equal the default.</summary>
    public ImmutableArray<RowCondition> Conditions { get => field.IsDefault ? [] : field; init => field = value.IsDefaultOrEmpty ? default : value; }

    public double MinRange { get; init; }

    public double? MaxRange { get; init; }

    public bool FillDepth { get; init; }

    public bool RemoveGround { get; init; }

    public double? PlaneDistance { get; init; }

    /// <summary>It is stored less one, so that the default is one plane.</summary>
    public int Planes { get => field + 1; init => field = value - 1; }

    /// <summary>Zero if planes may face any way.</summary>
    public Vector3 PlaneNormal { get; init; }

    public double? VoxelSize { get; init; }

    /// <summary>Whether any step works on where the points are.</summary>
    private bool IsSpatial => this with { Conditions = [] } != default;

    public CloudOptions InUnitsOf(double unit) =>
        this with { PlaneDistance = PlaneDistance?.InUnitsOf(unit), VoxelSize = VoxelSize?.InUnitsOf(unit) };

    public void CheckAgainst(Dataset data, Scaling scaling, Metric metric)
    {
        Filter.CheckAgainst(data);
        string? refusal =
            IsSpatial && metric.IsAngular() ? $"Ground, planes, ranges, voxels and depths are measured in space, and not under the metric {metric}."
            : !data.Weights.IsEmpty && (FillDepth || VoxelSize is not null)
                ? "Weights cannot go with voxels, which count once each, or with filled pixels, which have none."
            : PlaneDistance is null && (Planes > 1 || PlaneNormal != default)
                ? "A number of planes or a normal needs the distance within which points are on a plane (--remove-plane)."
            : (PlaneDistance is not null || RemoveGround) && data.ColumnCount < 3
                ? $"Removing {(RemoveGround ? "the ground" : "a plane")} needs x, y and z, but there are only {data.ColumnCount} columns."
            : RemoveGround && (data.Camera is not null || scaling != Scaling.None)
                ? "Removing the ground needs unscaled metres, with z upwards. In a depth frame, remove a plane."
            : FillDepth && (data.Camera is null || scaling != Scaling.None)
                ? "Filling depth needs the unscaled x, y and z of a depth frame, or of an organised cloud from a pinhole camera."
            : null;
        if (refusal is not null)
            throw new InvalidInputException(refusal);
    }
}
