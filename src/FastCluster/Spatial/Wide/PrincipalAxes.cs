using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>
/// A few perpendicular axes along which rows vary most. A row's coordinates along them are its *projection*. No distance between
/// projections exceeds that between their rows, so a pair whose projections are beyond the radius needs no more.
/// </summary>
internal static class PrincipalAxes
{
    private const int MaxAxes = 128, Step = 16, Rounds = 2, TrialRows = 384;

    /// <summary>The axes, one to a column, that make a search within <paramref name="radius"/> quickest. There may be none.</summary>
    public static Columns<float> For(Columns<float> sample, double radius, Scheduler scheduler)
    {
        int most = Math.Min(MaxAxes, Math.Min(sample.Rows / 2, sample.Count / 8)) / Step * Step;
        var axes = scheduler.Scratch.RentPacked<float>(sample.Rows, most);
        if (most == 0)
            return axes;

        // The trial's rows had no part in the axes, or they would seem to lie along them better than the rest do.
        using var scope = scheduler.Scratch.Open();
        int held = Math.Min(TrialRows, sample.Count / 4);
        Find(sample.SliceColumns(held, sample.Count - held), axes, scheduler);
        return axes.SliceColumns(0, CheapestCount(sample.SliceColumns(0, held), axes, radius * radius, scheduler));
    }

    /// <summary>Subspace iteration. Axes that are only roughly principal serve nearly as well.</summary>
    private static void Find(Columns<float> rows, Columns<float> axes, Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        var columns = Transposed(rows, arena);
        rows.SliceColumns(0, axes.Count).CopyTo(axes);
        for (int round = 0; round < Rounds; round++)
        {
            using var scope = arena.Open();
            var projections = PanelProducts.PanelOf(axes, arena, asAxes: true).Of(rows, scheduler);
            var products = PanelProducts.PanelOf(Transposed(projections, arena), arena, asAxes: true).Of(columns, scheduler);
            Orthonormalize(Transposed(products, arena), axes, arena);
        }
    }

    /// <summary>Modified Gram–Schmidt in double precision. A direction that the earlier ones nearly span becomes zero.</summary>
    private static void Orthonormalize(Columns<float> directions, Columns<float> axes, Arena arena)
    {
        var exact = arena.RentPacked<double>(axes.Rows, axes.Count);
        for (int axis = 0; axis < axes.Count; axis++)
        {
            Span<double> own = exact[axis];
            TensorPrimitives.ConvertTruncating<float, double>(directions[axis], own);
            double before = TensorPrimitives.Norm<double>(own);

            // What one pass leaves of the earlier axes, a second takes out.
            for (int pass = 0; pass < 2; pass++)
            {
                for (int earlier = 0; earlier < axis; earlier++)
                    TensorPrimitives.MultiplyAdd<double>(exact[earlier], -TensorPrimitives.Dot<double>(exact[earlier], own), own, own);
            }
            double length = TensorPrimitives.Norm<double>(own);
            if (length > 1e-9 * before)
                TensorPrimitives.Divide(own, length, own);
            else
                own.Clear();
            TensorPrimitives.ConvertTruncating<double, float>(own, axes[axis]);
        }
    }

    /// <summary>Each axis costs every pair a little, and a pair that its projections wrongly let through costs much more.</summary>
    private static int CheapestCount(Columns<float> rows, Columns<float> axes, double limit, Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        var projections = PanelProducts.PanelOf(axes, arena, asAxes: true).Of(rows, scheduler);
        long neighbors = CountWithin(rows, limit, scheduler);

        // In multiply-adds of the panel's kernel.
        double ofMistake = 6.0 * rows.Rows + 2000;
        (int Count, double Cost) best = (0, rows.Rows);
        for (int count = Step; count <= axes.Count && count < best.Cost; count += Step)
        {
            double mistakes = (double)(CountWithin(projections.Slice(0, count), limit, scheduler) - neighbors) / rows.Count / rows.Count;
            if (count + mistakes * ofMistake is var cost && cost < best.Cost)
                best = (count, cost);
        }
        return best.Count;
    }

    private static long CountWithin(Columns<float> rows, double limit, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        var scores = PanelProducts.PanelOf(rows, scheduler.Scratch).Of(rows, scheduler);
        long count = 0;
        for (int row = 0; row < rows.Count; row++)
        {
            float most = scores[row, row] + (float)(limit / 2);
            foreach (float score in scores[row])
                count += score <= most ? 1 : 0;
        }
        return count;
    }

    private static Columns<float> Transposed(Columns<float> table, Arena arena)
    {
        var turned = arena.RentColumns<float>(table.Count, table.Rows);
        table.TransposeTo(turned);
        return turned;
    }
}
