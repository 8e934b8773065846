using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Gaps;

/// <summary>
/// Turns into noise the clusters that only the filling made. A cluster must have min-points rows. Rows that are filled from one donor land
/// beside it whether or not they belong there, so in a cluster without two complete rows, a row counts only by the share of its values
/// that are known.
/// </summary>
internal static class ClusterSupport
{
    /// <summary><paramref name="known"/> is the rows with their gaps.</summary>
    public static void Require<T>(CoreCriterion criterion, Columns<T> known, RowFindings rows, int clusters, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var scope = scheduler.Scratch.Open();
        var tallies = scheduler.Scratch.Rent(clusters, (CompleteRows: 0, Weight: 0.0, KnownWeight: 0.0));
        var patterns = known.KnownBits(scheduler.Scratch);
        for (int row = 0; row < patterns.Length; row++)
        {
            if (rows.Labels[row] < 0)
                continue;
            ref var tally = ref tallies[rows.Labels[row]];
            (int values, double weight) = (BitOperations.PopCount((uint)patterns[row]), Math.Max(criterion.Weights[row], 0));
            tally.CompleteRows += values == known.Count ? 1 : 0;
            tally.Weight += weight;
            tally.KnownWeight += weight * values / known.Count;
        }
        for (int row = 0; row < patterns.Length; row++)
        {
            if (rows.Labels[row] < 0)
                continue;
            var (completeRows, weight, knownWeight) = tallies[rows.Labels[row]];
            if ((completeRows > 1 ? weight : knownWeight) >= criterion.MinWeight)
                continue;
            rows.Labels[row] = -1;
            if (!rows.IsCore.IsEmpty)
                rows.IsCore[row] = false;
        }
    }
}
