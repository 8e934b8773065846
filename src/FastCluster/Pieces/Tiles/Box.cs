using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Pieces;

/// <summary>The extent of some points. Its gaps are rounded as distances are, so no point in it is ever nearer than it says.</summary>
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

    public bool Reaches(in Columns<double> space, int point, in RadiusPredicate<double> predicate)
    {
        double measure = 0;
        for (int axis = 0; axis < Extents.Length; axis++)
            measure = predicate.Norm.Add(measure, Gap(axis, space[point, axis], space[point, axis]));
        return measure <= predicate.Limit;
    }

    public bool Reaches(Box other, in RadiusPredicate<double> predicate)
    {
        double measure = 0;
        for (int axis = 0; axis < Extents.Length; axis++)
            measure = predicate.Norm.Add(measure, Gap(axis, other.Extents[axis].Low, other.Extents[axis].High));
        return measure <= predicate.Limit;
    }

    private double Gap(int axis, double low, double high) => Math.Max(Math.Max(Extents[axis].Low - high, low - Extents[axis].High), 0);
}
