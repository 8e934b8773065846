using FastCluster.Centroid;
using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>One piece's share of a pass of Lloyd's iteration.</summary>
internal static class LloydPass<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Writes what the state's stage asks for, as <see cref="LloydStep"/> reads it; or at the last stage, just the labels.</summary>
    public static void Run(LloydState state, Dataset<T> piece, Mailbox mail, Scheduler scheduler)
    {
        var (arena, progress) = (scheduler.Scratch, state.Progress);
        using var scope = arena.Open();
        var (rows, origins) = UsableIn(piece, state, scheduler);
        var totals = state.TotalsOver(rows, arena);
        if (rows.Compared.Rows > 0)
            Assign(rows, totals, isExact: progress.Stage >= LloydStage.Closing, scheduler);

        mail.Begin();
        if (progress.Stage == LloydStage.Labelling)
        {
            var labels = arena.Rent(piece.RowCount, -1);
            for (int row = 0; row < totals.Labels.Length; row++)
                labels[origins.IsEmpty ? row : origins[row]] = totals.Labels[row];
            mail.PutValues<int>(labels);
        }
        else if (progress.Stage == LloydStage.Closing)
        {
            var isUsed = arena.Rent(state.Clusters, false);
            foreach (int label in totals.Labels)
                isUsed[label] = true;
            mail.Put(rows.Compared.Rows == 0 ? 0 : Inertia<T>.Of(rows.Compared, rows.Weights, totals.Labels, totals.Centers, scheduler));
            mail.PutValues<bool>(isUsed);
            mail.PutValues(totals.All);
        }
        else
        {
            mail.PutValues(totals.All);
            for (int column = 0; double.IsNaN(progress.Spread) && column < rows.Compared.Count; column++)
                mail.Put(default(ColumnTotal).Add(rows.Compared.Column(column), rows.Weights));
            if (progress.Stage == LloydStage.Refilling)
                FarRow.WriteAll(Farthest(rows, totals, arena), mail);
        }
    }

    /// <summary>The rows that take part, and where each came from, unless that is all of them.</summary>
    private static (LloydRows<T> Rows, Buffer<int> Origins) UsableIn(Dataset<T> piece, LloydState state, Scheduler scheduler)
    {
        var input = FitInput<T>.OfPiece(piece, scheduler.Scratch.Copy(state.Scales), scheduler);
        input = state.Progress.IsSpherical ? input.AsDirections(scheduler) : input;
        var (points, mask, weights, origins) = (input.Points, input.Mask, input.Weights.Values, default(Buffer<int>));
        if (mask.BlankRows > 0 || state.Progress.DropsGaps && mask.IncompleteRows > 0)
        {
            origins = RowSelection.Lacking(mask, points.Rows, 0, state.Progress.DropsGaps ? 0 : points.Count - 1, scheduler);
            points = scheduler.Gather(points, origins);
            weights = weights.Gather(origins, scheduler.Scratch);
        }
        return (new(points, points, !state.Progress.DropsGaps && mask.IncompleteRows > 0, weights, state.Progress.IsSpherical), origins);
    }

    private static void Assign(LloydRows<T> rows, ClusterTotals<T, KnownMeans<T>> totals, bool isExact, Scheduler scheduler)
    {
        var every = new FullAssignment<T, KnownMeans<T>>(rows, new(), totals, scheduler.Scratch);
        _ = isExact ? every.AssignExactly(scheduler) : every.Assign(scheduler);
        if (isExact && rows is { AreDirections: true, HasGaps: true })
            Spherical.LabelIncompleteRows(rows.Compared, totals.Centers, totals.Labels, scheduler);
    }

    /// <summary>Enough rows to refill every cluster, in their order.</summary>
    private static FarRow[] Farthest(LloydRows<T> rows, ClusterTotals<T, KnownMeans<T>> totals, Arena arena)
    {
        // The nearest is dropped first, and of equally near ones the last.
        var farthest = new PriorityQueue<int, (double Distance, int Precedence)>();
        var values = arena.Rent<T>(rows.Compared.Count);
        for (int row = 0; row < rows.Compared.Rows; row++)
        {
            rows.Compared.ReadRow(row, values);
            double distance = PartialDistance.Squared(values, totals.Centers.Column(totals.Labels[row]));
            if (distance <= 0 || rows.Weights.WeightOf(row) <= 0)
                continue;
            if (farthest.Count < totals.Centers.Count)
                farthest.Enqueue(row, (distance, -row));
            else
                farthest.EnqueueDequeue(row, (distance, -row));
        }

        FarRow Describe(int row, double distance)
        {
            double[] own = new double[rows.Compared.Count];
            rows.Compared.ReadDoubles(row, own);
            return new(distance, rows.Weights.WeightOf(row), totals.Labels[row], own);
        }
        return [.. farthest.UnorderedItems.OrderBy(item => item.Element).Select(item => Describe(item.Element, item.Priority.Distance))];
    }
}
