using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Spatial;

namespace FastCluster.Gaps;

/// <summary>How donors are compared, and how near one must be to be a possible neighbour.</summary>
internal readonly record struct DonorMetric(Norm Norm, double Radius)
{
    /// <summary>With fewer columns, a row's known values say too little of its length to divide by it.</summary>
    private const int MinDirectionColumns = 8;

    private const int LengthSample = 128;

    /// <summary>The radius as a reduced distance.</summary>
    public double Limit => Norm.Reduce(Radius);

    /// <summary>Whether rows are compared by their <see cref="UnitVectors"/>, and not as they stand.</summary>
    public static bool ComparesDirections(Metric metric, int columns) => metric == Metric.Cosine && columns >= MinDirectionColumns;

    /// <summary>What stands for a distance under a metric. An angle has no meaning for part of a row, so it becomes a length.</summary>
    public static DonorMetric Of<T>(Metric metric, double distance, Columns<T> points)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double radius = metric.IsGeographic() ? metric.AngleOf(distance) * metric.HalfTurn() / Math.PI : metric.SearchedRadius(distance);
        bool hasLengths = metric == Metric.Cosine && !ComparesDirections(metric, points.Count);
        return new(metric.Norm(), hasLengths ? radius * TypicalLength(points) : radius);
    }

    /// <summary>A reduced distance as a squared distance.</summary>
    public double Squared(double reduced) => Norm == Norm.Euclidean ? reduced : reduced * reduced;

    private static double TypicalLength<T>(Columns<T> points)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Span<double> lengths = stackalloc double[LengthSample];
        Span<T> origin = stackalloc T[points.Count];
        origin.Clear();
        var (rng, count) = (new Rng(0), 0);
        for (int draw = 0; draw < LengthSample && points.Rows > 0; draw++)
        {
            lengths[count] = ExactDistance.Unsquared<T>(points, rng.Next(points.Rows), origin, Norm.Euclidean);
            count += lengths[count] > 0 ? 1 : 0;
        }
        lengths[..count].Sort();
        return count == 0 ? 1 : lengths[count / 2];
    }
}
