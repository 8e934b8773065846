using System.Collections.Immutable;
using System.Text.Json.Serialization;
using FastCluster.Clouds;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Spatial;

namespace FastCluster;

/// <summary>Where a cluster is. Each array has a value for each column, in the input's units.</summary>
/// <remarks>The box of a cluster of places that lies across the 180th meridian has its lowest longitude above its highest.</remarks>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class ClusterGeometry
{
    /// <summary>All the clusters' boxes, which take far longer than the rest, and this one's position among them.</summary>
    private (Lazy<OrientedBox[]> All, int Own)? boxes;

    private ClusterGeometry(int count, ImmutableArray<double> centroid, ImmutableArray<double> min, ImmutableArray<double> max) =>
        (Count, Centroid, Min, Max) = (count, centroid, min, max);

    /// <summary>The number of its rows.</summary>
    public int Count { get; }

    /// <summary>The mean of its rows, by any positive weights that they have; NaN in a column that none of them has.</summary>
    public ImmutableArray<double> Centroid { get; }

    /// <summary>The lowest corner of its bounding box.</summary>
    public ImmutableArray<double> Min { get; }

    /// <summary>The highest corner of its bounding box.</summary>
    public ImmutableArray<double> Max { get; }

    /// <summary>
    /// A tight box around it in the first three columns, which stands on the ground or the first plane if one was removed. It is null
    /// unless the data has three columns or starts with x, y and z, and under an angular metric.
    /// </summary>
    public OrientedBox? Box => boxes is var (all, own) ? all.Value[own] : null;

    internal static ImmutableArray<ClusterGeometry> Measure(Dataset data, int[] labels, int clusters, Metric metric, Point3? up)
    {
        var all = data is Dataset<float> singles
            ? Measure(singles, labels, clusters, metric)
            : Measure((Dataset<double>)data, labels, clusters, metric);
        if (metric.IsAngular() || data.ColumnCount != 3 && data.ColumnNames is not ["x", "y", "z", ..] && up is null)
            return all;

        // The default mode would keep an exception, such as an interrupt's, and throw it ever after.
        var boxes = new Lazy<OrientedBox[]>(() =>
        {
            using var lease = Workspace.Enter(null, data, null, default);
            var measured = new OrientedBox[clusters];
            BoxFitting.Measure(data, labels, measured, up, lease.Scheduler);
            return measured;
        }, LazyThreadSafetyMode.PublicationOnly);
        for (int cluster = 0; cluster < clusters; cluster++)
            all[cluster].boxes = (boxes, cluster);
        return all;
    }

    private static ImmutableArray<ClusterGeometry> Measure<T>(Dataset<T> data, int[] labels, int clusters, Metric metric)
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
            double period = metric.IsGeographic() && column == 1 ? 2 * metric.HalfTurn() : 0;
            ReadOnlySpan<T> values = data.Values[column];
            for (int row = 0; row < values.Length; row++)
            {
                if (labels[row] >= 0 && !T.IsNaN(values[row]))
                    own[labels[row]].Add(double.CreateTruncating(values[row]), Math.Max(data.Weights[row], 0), period);
            }
        }
        double[][]? places = metric.IsGeographic() ? MeanPlaces(data, labels, clusters, metric) : null;
        GC.KeepAlive(data);

        ImmutableArray<double> Each(int cluster, Func<Extent, double> value) =>
            [.. Array.ConvertAll(extents, own => own[cluster].Count == 0 ? double.NaN : value(own[cluster]))];
        ImmutableArray<double> Centroid(int cluster) => places is null ? Each(cluster, extent => extent.Mean) : [.. places[cluster]];
        ClusterGeometry Of(int count, int cluster) => new(count, Centroid(cluster), Each(cluster, own => own.Min), Each(cluster, own => own.Max));
        return [.. counts.Select(Of)];
    }

    /// <summary>The place that each cluster's mean unit vector points at. A mean of longitudes could be on the other side of the Earth.</summary>
    private static double[][] MeanPlaces(Dataset data, int[] labels, int clusters, Metric metric)
    {
        var sums = new Point3[clusters];
        Span<double> vector = stackalloc double[3];
        for (int row = 0; row < labels.Length; row++)
        {
            if (labels[row] < 0)
                continue;
            UnitVectors.Write<double>(metric, [data[row, 0], data[row, 1]], vector);
            sums[labels[row]] += new Point3(vector[0], vector[1], vector[2]) * Math.Max(data.Weights[row], 0);
        }
        double unit = metric.HalfTurn() / Math.PI;
        return Array.ConvertAll(sums, sum => new[] { Math.Atan2(sum.Z, double.Hypot(sum.X, sum.Y)) * unit, Math.Atan2(sum.Y, sum.X) * unit });
    }

    private struct Extent
    {
        public int Count;
        public double Min, Max;
        private double first, offsets, weights, lowest, highest;

        public readonly double Mean => weights > 0 ? first + offsets / weights : first;

        /// <summary>Unless <paramref name="period"/> is 0, the value is an angle, and is taken the short way round from the first.</summary>
        public void Add(double value, double weight, double period)
        {
            if (Count++ == 0)
                first = Min = Max = lowest = highest = value;
            double placed = period == 0 ? value : first + Math.IEEERemainder(value - first, period);
            (offsets, weights) = (offsets + weight * (placed - first), weights + weight);
            if (placed < lowest)
                (lowest, Min) = (placed, value);
            if (placed > highest)
                (highest, Max) = (placed, value);
        }
    }
}
