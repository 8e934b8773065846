using System.Collections.Immutable;
using System.Numerics;
using System.Text.Json.Serialization;
using FastCluster.Data;

namespace FastCluster;

/// <summary>Where a cluster is. Each array has a value for each column, in the input's units.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class ClusterGeometry
{
    private ClusterGeometry(int count, ImmutableArray<double> centroid, ImmutableArray<double> min, ImmutableArray<double> max) =>
        (Count, Centroid, Min, Max) = (count, centroid, min, max);

    /// <summary>The number of its rows.</summary>
    public int Count { get; }

    /// <summary>The mean of its rows; NaN in a column that none of them has.</summary>
    public ImmutableArray<double> Centroid { get; }

    /// <summary>The lowest corner of its bounding box.</summary>
    public ImmutableArray<double> Min { get; }

    /// <summary>The highest corner of its bounding box.</summary>
    public ImmutableArray<double> Max { get; }

    internal static ImmutableArray<ClusterGeometry> Measure<T>(Dataset<T> data, int[] labels, int clusters)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int[] counts = new int[clusters];
        foreach (int label in labels)
        {
            if (label >= 0)
                counts[label]++;
        }
        var extents = new Extent[data.ColumnCount][];
        for (int column = 0; column < extents.Length; column++)
        {
            var own = extents[column] = new Extent[clusters];
            ReadOnlySpan<T> values = data.Values[column];
            for (int row = 0; row < values.Length; row++)
            {
                if (labels[row] >= 0 && !T.IsNaN(values[row]))
                    own[labels[row]].Add(double.CreateTruncating(values[row]));
            }
        }
        GC.KeepAlive(data);
        ImmutableArray<double> Each(int cluster, Func<Extent, double> value) =>
            [.. Array.ConvertAll(extents, own => own[cluster].Count == 0 ? double.NaN : value(own[cluster]))];
        return
        [
            .. counts.Select(
                (count, cluster) =>
                    new ClusterGeometry(
                        count,
                        Each(cluster, extent => extent.First + extent.Offsets / extent.Count),
                        Each(cluster, extent => extent.Min),
                        Each(cluster, extent => extent.Max)
                    )
            ),
        ];
    }

    private struct Extent
    {
        public int Count;
        public double First,
            Offsets,
            Min,
            Max;

        public void Add(double value)
        {
            if (Count++ == 0)
                First = Min = Max = value;
            (Offsets, Min, Max) = (Offsets + (value - First), double.MinNative(Min, value), double.MaxNative(Max, value));
        }
    }
}
