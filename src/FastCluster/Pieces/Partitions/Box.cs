using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Pieces;

/// <summary>The bounding box of some points. Its distances are rounded as those between points are, so they are true lower bounds.</summary>
internal sealed record Box((double Low, double High)[] Extents)
{
    public static Box Around(Columns<double> space, Buffer<int> points)
    {
        var extents = new (double Low, double High)[space.Count];
        for (int axis = 0; axis < extents.Length; axis++)
        {
            (double low, double high) = (double.PositiveInfinity, double.NegativeInfinity);
            foreach (int point in points)
                (low, high) = (double.MinNative(low, space[point, axis]), double.MaxNative(high, space[point, axis]));
            extents[axis] = (low, high);
        }
        return new(extents);
    }

    public bool IsWithinRadius(in Columns<double> space, int point, in RadiusPredicate<double> predicate)
    {
        double reduced = 0;
        for (int axis = 0; axis < Extents.Length; axis++)
            reduced = predicate.Norm.Add(reduced, Separation(axis, space[point, axis], space[point, axis]));
        return reduced <= predicate.Limit;
    }

    public bool IsWithinRadius(Box other, in RadiusPredicate<double> predicate)
    {
        double reduced = 0;
        for (int axis = 0; axis < Extents.Length; axis++)
            reduced = predicate.Norm.Add(reduced, Separation(axis, other.Extents[axis].Low, other.Extents[axis].High));
        return reduced <= predicate.Limit;
    }

    private double Separation(int axis, double low, double high) => Math.Max(Math.Max(Extents[axis].Low - high, low - Extents[axis].High), 0);
}
