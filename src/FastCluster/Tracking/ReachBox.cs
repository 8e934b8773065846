using System.Numerics.Tensors;
using FastCluster.Data;

namespace FastCluster.Tracking;

internal readonly record struct Interval(double Low, double High)
{
    public static Interval Everything => new(double.NegativeInfinity, double.PositiveInfinity);

    public Interval Union(Interval other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High));

    public bool Meets(Interval other) => Low <= other.High & other.Low <= High;
}

/// <summary>A box around what a cluster or a track reaches, along three axes. Only two whose boxes meet can be matched.</summary>
internal readonly record struct ReachBox(Interval First, Interval Second, Interval Third)
{
    public const int Axes = 3;

    /// <summary>Fills in the axes along which the centroids lie farthest apart, the widest first, and −1 where there are no more.</summary>
    public static void FindWidestAxes(Columns<double> clusters, TrackSpace space, Span<int> axes, Arena arena)
    {
        Span<double> widths = arena.Rent(Shape.ColumnsIn(clusters.Rows), double.NegativeInfinity);
        for (int axis = 0; axis < widths.Length; axis++)
        {
            (double low, double high) = (double.PositiveInfinity, double.NegativeInfinity);
            for (int cluster = 0; cluster < clusters.Count; cluster++)
            {
                double middle = new Shape(clusters[cluster]).Centroid[axis];
                (low, high) = (double.MinNumber(low, middle), double.MaxNumber(high, middle));
            }
            if (space.Turn == 0 || axis != TrackSpace.Longitude)
                widths[axis] = space.InUnits(axis, high - low);
        }
        foreach (ref int axis in axes)
        {
            axis = TensorPrimitives.IndexOfMax<double>(widths) is var widest && widths[widest] >= 0 ? widest : -1;
            widths[widest] = double.NegativeInfinity;
        }
    }

    public static ReachBox Around(Shape shape, double reach, ReadOnlySpan<int> axes, TrackSpace space) =>
        new(Along(axes[0], shape, reach, space), Along(axes[1], shape, reach, space), Along(axes[2], shape, reach, space));

    public ReachBox Union(ReachBox other) => new(First.Union(other.First), Second.Union(other.Second), Third.Union(other.Third));

    private static Interval Along(int axis, Shape shape, double reach, TrackSpace space) =>
        axis >= 0 && space.InUnits(axis, shape.Centroid[axis]) is var middle && !double.IsNaN(middle)
            ? new(middle - reach, middle + reach)
            : Interval.Everything;
}
