using FastCluster.Data;

namespace FastCluster.Tracking;

internal readonly record struct Interval(double Low, double High)
{
    public static Interval Everything => new(double.NegativeInfinity, double.PositiveInfinity);

    public Interval Union(Interval other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High));

    public bool Meets(Interval other) => Low <= other.High & other.Low <= High;
}

/// <summary>
/// The bounding box, along three axes, of a cluster's or a track's gate: the region in which it can be matched. Two can be matched only if
/// their boxes meet.
/// </summary>
internal readonly record struct GateBox(Interval First, Interval Second, Interval Third)
{
    public const int Axes = 3;

    /// <summary>Fills in the axes along which the centroids lie farthest apart, the longest first, and −1 where there are no more.</summary>
    public static void FindLongestAxes(Columns<double> clusters, TrackSpace space, Span<int> axes, Arena arena)
    {
        Span<double> extents = arena.Rent(Shape.ColumnsIn(clusters.Rows), double.NegativeInfinity);
        for (int axis = 0; axis < extents.Length; axis++)
        {
            (double low, double high) = (double.PositiveInfinity, double.NegativeInfinity);
            for (int cluster = 0; cluster < clusters.Count; cluster++)
            {
                double middle = new Shape(clusters[cluster]).Centroid[axis];
                (low, high) = (double.MinNumber(low, middle), double.MaxNumber(high, middle));
            }
            if (space.Period == 0 || axis != TrackSpace.Longitude)
                extents[axis] = space.InUnits(axis, high - low);
        }
        foreach (ref int axis in axes)
        {
            axis = TensorPrimitives.IndexOfMax(extents) is var longest && extents[longest] >= 0 ? longest : -1;
            extents[longest] = double.NegativeInfinity;
        }
    }

    public static GateBox Around(Shape shape, double radius, ReadOnlySpan<int> axes, TrackSpace space) =>
        new(Along(axes[0], shape, radius, space), Along(axes[1], shape, radius, space), Along(axes[2], shape, radius, space));

    public GateBox Union(GateBox other) => new(First.Union(other.First), Second.Union(other.Second), Third.Union(other.Third));

    private static Interval Along(int axis, Shape shape, double radius, TrackSpace space) =>
        axis >= 0 && space.InUnits(axis, shape.Centroid[axis]) is var middle && !double.IsNaN(middle)
            ? new(middle - radius, middle + radius)
            : Interval.Everything;
}
