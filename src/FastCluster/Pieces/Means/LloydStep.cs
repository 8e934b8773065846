using FastCluster.Centroid;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>Adds up the pieces' shares of a pass, in their order, and takes the step that a single fit would (Dhillon and Modha 2000).</summary>
internal static class LloydStep
{
    /// <summary>Takes each piece's share, from the input <paramref name="first"/> on.</summary>
    public static LloydState Advance(LloydState state, Mailbox mail, int first, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        return state.Progress.Stage == LloydStage.Closing ? Close(state, mail, first) : Move(state, mail, first, scheduler);
    }

    private static LloydState Move(LloydState state, Mailbox mail, int first, Scheduler scheduler)
    {
        var (arena, progress, columns) = (scheduler.Scratch, state.Progress, state.Origin.Length);
        var sums = arena.Rent(state.Clusters * Tally.Length(columns, carries: false), 0.0);
        var share = arena.Rent<double>(sums.Length);
        var spreads = new ColumnTotal[double.IsNaN(progress.Spread) ? columns : 0];
        FarRow[] farthest = [];
        for (int input = first; input < mail.Count; input++)
        {
            mail.At(input).GetValues<double>(share);
            TensorPrimitives.Add<double>(sums, share, sums);
            foreach (ref var spread in spreads.AsSpan())
                spread = spread.Merge(mail.Get<ColumnTotal>());
            if (progress.Stage == LloydStage.Refilling)
                farthest = [.. farthest.Concat(FarRow.ReadAll(mail)).OrderByDescending(row => row.Distance).Take(state.Clusters)];
        }
        progress = spreads is [] ? progress : progress with { Spread = spreads.Average(spread => spread.Summary.Variance) };

        var totals = TotalsOver(farthest, state, arena);
        sums.Span.CopyTo(totals.All);
        if (progress.Stage == LloydStage.Moving && Enumerable.Range(0, state.Clusters).Any(totals.IsEmpty))
            return state with { Progress = progress with { Stage = LloydStage.Refilling } };
        for (int cluster = 0, next = 0; cluster < state.Clusters && next < farthest.Length; cluster++)
        {
            if (totals.IsEmpty(cluster))
                totals.Move(next++, cluster, totals.All);
        }

        progress = progress with { Steps = progress.Steps + 1, Converged = totals.MoveCenters(scheduler) <= progress.Tolerance * progress.Spread };
        var stage = progress.Converged || progress.Steps == progress.MaxSteps ? LloydStage.Closing : LloydStage.Moving;
        return state with { Progress = progress with { Stage = stage }, Centers = totals.Centers.Flat.ToArray() };
    }

    /// <summary>Totals in which just these rows can be moved.</summary>
    private static ClusterTotals<double, KnownMeans<double>> TotalsOver(FarRow[] rows, LloydState state, Arena arena)
    {
        var points = arena.RentColumns<double>(rows.Length, state.Origin.Length);
        var weights = arena.Copy<double>([.. rows.Select(row => row.Weight)]);
        var totals = state.TotalsOver<double>(new(points, points, HasGaps: true, weights, state.Progress.IsSpherical), arena);
        foreach (var (position, row) in rows.Index())
        {
            points.WriteRow(position, row.Values);
            totals.Labels[position] = row.Label;
        }
        return totals;
    }

    private static LloydState Close(LloydState state, Mailbox mail, int first)
    {
        double inertia = 0;
        bool[] isUsed = new bool[state.Clusters], usedByPiece = new bool[state.Clusters];
        int columns = state.Origin.Length, length = Tally.Length(columns, carries: false);
        double[] sums = new double[state.Clusters * length], share = new double[sums.Length];
        for (int input = first; input < mail.Count; input++)
        {
            inertia += mail.At(input).Get<double>();
            mail.GetValues(usedByPiece);
            for (int cluster = 0; cluster < isUsed.Length; cluster++)
                isUsed[cluster] |= usedByPiece[cluster];
            mail.GetValues(share);
            TensorPrimitives.Add(sums, share, sums);
        }
        if (!double.IsFinite(inertia))
            throw new InvalidInputException("Some values are too far apart to square. Scale the columns.");
        double KnownWeight(int at)
        {
            var tally = new Tally(sums.AsSpan(at / columns * length, length), columns);
            return Math.Max(tally.Weight - tally.Gaps[at % columns], 0);
        }
        int[] kept = [.. Enumerable.Range(0, state.Centers.Length).Where(at => isUsed[at / columns])];
        return state with
        {
            Progress = state.Progress with { Stage = LloydStage.Labelling, Inertia = inertia },
            Centers = Array.ConvertAll(kept, at => state.Centers[at]),
            Weights = Array.ConvertAll(kept, KnownWeight),
        };
    }
}
