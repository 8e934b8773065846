using FastCluster.Data;
using FastCluster.Spatial;

namespace FastCluster.Tracking;

/// <summary>How positions are compared. A column that either of two shapes lacks is passed over.</summary>
/// <param name="Scales">The units of the columns; null if they are alike.</param>
/// <param name="Period">Unless it is 0, the second column is a longitude, with this period.</param>
internal readonly record struct TrackSpace(ColumnScale[]? Scales = null, double Period = 0)
{
    public const int Longitude = 1;

    public static TrackSpace For(Metric metric, ColumnScale[]? scales = null) => new(scales, metric.IsGeographic() ? 2 * metric.HalfTurn() : 0);

    /// <summary>The signed difference from one value to another, in the input's units.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Difference(int column, double from, double to) =>
        Period > 0 && column == Longitude ? Math.IEEERemainder(to - from, Period) : to - from;

    public double InUnits(int column, double length) => Scales is null ? length : length / Scales[column].Unit;

    /// <summary>Half the diagonal of its box.</summary>
    public double Radius(Shape shape)
    {
        double sum = 0;
        for (int column = 0; column < shape.Columns; column++)
            sum += Square(column, shape.Side(column));
        return Math.Sqrt(sum) / 2;
    }

    public double Speed(Shape shape)
    {
        double sum = 0;
        for (int column = 0; column < shape.Columns; column++)
            sum += Square(column, shape.Velocity[column]);
        return Math.Sqrt(sum);
    }

    /// <summary>The squared distances between their centroids, and between their boxes' half sides.</summary>
    public (double Centroids, double Sizes) Compare(Shape first, Shape second)
    {
        (double distance, double sizeDifference) = (0, 0);
        for (int column = 0; column < first.Columns; column++)
        {
            distance += Square(column, Difference(column, first.Centroid[column], second.Centroid[column]));
            sizeDifference += Square(column, first.Side(column) - second.Side(column)) / 4;
        }
        return (distance, sizeDifference);
    }

    /// <summary>Whether the one's box holds the other's centroid.</summary>
    public bool Holds(Shape outer, Shape inner)
    {
        for (int column = 0; column < outer.Columns; column++)
        {
            double place = outer.Centroid[column] + Difference(column, outer.Centroid[column], inner.Centroid[column]);
            if (place < outer.Min[column] || place > outer.Max[column])
                return false;
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Square(int column, double length) => InUnits(column, length) is var own && double.IsNaN(own) ? 0 : own * own;
}
