using System.Numerics;
using System.Numerics.Tensors;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Gaps;

/// <summary>
/// One unlucky draw can bridge two clusters or break one. So several fillings are clustered, and the one that disagrees least with the
/// others is kept.
/// </summary>
internal static class TypicalDraw
{
    /// <summary>The most draws, and the most rows in all of them together. Large clusters seldom hang on one row.</summary>
    private const int MaxDraws = 7,
        RowBudget = 140_000;

    /// <summary>Two draws that differ by less than this show that the gaps do not matter.</summary>
    private const double NegligibleShare = 0.002;

    /// <summary>Leaves the typical draw in the imputation's filled rows.</summary>
    public static void Fill<T, TScan>(in DonorImputation<T> imputation, int usableRows, in TScan scan, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TScan : struct, IScan<T>
    {
        int draws = Math.Min(MaxDraws, RowBudget / usableRows);
        // Of two, neither is the more typical.
        imputation.Fill(draws < 3 ? 0 : Choose(imputation, draws, usableRows, scan, scheduler), scheduler);
    }

    /// <summary>The pairs of rows that are together in both labellings. Neither has a negative label.</summary>
    public static long PairsTogether(ReadOnlySpan<int> first, ReadOnlySpan<int> second, int groups, ScratchArena arena)
    {
        using var scope = arena.Open();
        var members = new PatternGroups(first, groups, arena);
        var seen = arena.Rent(groups, 0);
        long pairs = 0;
        for (int group = 0; group < groups; group++)
        {
            foreach (int row in members[group])
                pairs += seen[second[row]]++;
            foreach (int row in members[group])
                seen[second[row]] = 0;
        }
        return pairs;
    }

    private static int Choose<T, TScan>(in DonorImputation<T> imputation, int draws, int usableRows, in TScan scan, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TScan : struct, IScan<T>
    {
        var arena = scheduler.Scratch;
        using var scope = arena.Open();
        var usable = RowSelection.Lacking(imputation.Filled, 0, imputation.Filled.Count - 1, scheduler);
        var labels = arena.Rent<int>(imputation.Filled.Rows);
        var drawn = arena.RentColumns<int>(usableRows, draws);
        Span<long> together = arena.Rent<long>(draws),
            disagreements = arena.Rent(draws, 0L);
        long allPairs = (long)usableRows * (usableRows - 1) / 2;
        for (int draw = 0, groups = 0; draw < draws; draw++)
        {
            imputation.Fill(draw, scheduler);
            groups = Math.Max(groups, 1 + scan.Label(imputation.Filled, labels, [], scheduler));
            // Noise counts as one more cluster.
            for (int at = 0; at < usableRows; at++)
                drawn[at, draw] = labels[usable[at]] + 1;
            together[draw] = PairsTogether(drawn[draw], drawn[draw], groups, arena);
            for (int earlier = 0; earlier < draw; earlier++)
            {
                long disputed = together[draw] + together[earlier] - 2 * PairsTogether(drawn[draw], drawn[earlier], groups, arena);
                if (draw == 1 && disputed <= NegligibleShare * Math.Min(together[draw], allPairs - together[draw]))
                    return draw;
                disagreements[draw] += disputed;
                disagreements[earlier] += disputed;
            }
        }
        return TensorPrimitives.IndexOfMin<long>(disagreements);
    }
}
