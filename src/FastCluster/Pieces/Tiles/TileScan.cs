using System.Numerics;
using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Density;
using FastCluster.Fitting;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>
/// DBSCAN on one tile and its halo. A point of the halo lacks some neighbours, so it may not be seen to be core; but every cluster that
/// reaches it claims it, and its own tile knows what that means.
/// </summary>
internal static class TileScan<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// Writes the tile's labels, then its claims on its own border rows, then those on the rows of each of <paramref name="owners"/>.
    /// </summary>
    public static void Run(PointSet<T> set, ReadOnlySpan<long> owners, TileRules rules, Mailbox mail, Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        var (labels, isCore, rivals) = (arena.Rent<int>(set.Count), arena.Rent<bool>(set.Count), new BorderClaims());
        var keys = arena.Rent<long>(Label(set, rules, new(labels, isCore) { Claims = rivals }, scheduler));
        for (int point = 0, next = 0; next < keys.Length; point++)
        {
            if (isCore[point] && labels[point] == next)
                keys[next++] = set.Rows[point];
        }

        var (claims, ends) = ClaimsByOwner(set, labels, keys, rivals.InOrder(), owners, arena);
        new TileLabels(keys, set.Rows, labels, isCore, rules.LimitsSizes ? set.Weights : default).WriteOwn(set.Owners, mail, arena);
        for (int owner = 0, start = 0; owner < ends.Length; start = ends[owner++])
        {
            mail.Begin();
            mail.PutList<Claim>(claims.Slice(start, ends[owner] - start));
        }
    }

    /// <summary>Returns the number of clusters.</summary>
    public static int Label(PointSet<T> set, TileRules rules, RowFindings found, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        var barred = scheduler.Scratch.Rent<bool>(rules.Facts.HasNegativeWeights ? set.Count : 0);
        for (int point = 0; point < barred.Length; point++)
            barred[point] = set.Owners[point] != PointSet<T>.Own;
        var criterion = new CoreCriterion(rules.MinPoints, new(set.Weights)) { NeverCore = barred.Span.Contains(true) ? barred : default };
        return new DbscanScan<T>(rules.Metric, rules.Epsilon, criterion, ComparesGaps: false).Label(set.Points, found, scheduler);
    }

    /// <summary>A counting sort, with the tile's own rows first. Returns the claims, and where each owner's end.</summary>
    private static (Buffer<Claim> Claims, int[] Ends) ClaimsByOwner(
        PointSet<T> set, Buffer<int> labels, Buffer<long> keys, (int Point, int Cluster)[] rivals, ReadOnlySpan<long> owners, Arena arena)
    {
        var placeOf = new Dictionary<long, int> { [PointSet<T>.Own] = 0 };
        foreach (long owner in owners)
            placeOf.Add(owner, placeOf.Count);
        void EachClaim(Action<int, Claim> visit)
        {
            for (int point = 0; point < set.Count; point++)
            {
                if (set.Owners[point] != PointSet<T>.Own && labels[point] >= 0)
                    visit(placeOf[set.Owners[point]], new(set.Rows[point], keys[labels[point]]));
            }
            foreach (var (point, cluster) in rivals)
                visit(placeOf[set.Owners[point]], new(set.Rows[point], keys[cluster]));
        }

        int[] next = new int[placeOf.Count + 1];
        EachClaim((place, _) => next[place]++);
        var claims = arena.Rent<Claim>(PrefixSum.Exclusive(next));
        EachClaim((place, claim) => claims[next[place]++] = claim);
        return (claims, next[..^1]);
    }
}
