using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Density;
using FastCluster.Fitting;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>
/// DBSCAN on one partition and its halo, as in MR-DBSCAN (He et al. 2014). A point of the halo lacks some neighbours, so it may not be seen to
/// be core. So every cluster within eps of it sends a <see cref="Claim"/> to the point's own partition, which knows whether it is.
/// </summary>
internal static class PartitionScan<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Writes the partition's labels, then its claims on its own border rows, then its claims on the rows of each owner.</summary>
    public static void Run(PointSet<T> set, ReadOnlySpan<long> owners, PartitionRules rules, Mailbox mail, Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        var (labels, isCore, otherClaims) = (arena.Rent<int>(set.Count), arena.Rent<bool>(set.Count), new BorderClaims());
        var keys = arena.Rent<long>(Label(set, rules, new(labels, isCore) { Claims = otherClaims }, scheduler));
        for (int point = 0, next = 0; next < keys.Length; point++)
        {
            if (isCore[point] && labels[point] == next)
                keys[next++] = set.Rows[point];
        }

        var (claims, ends) = ClaimsByOwner(set, labels, keys, otherClaims.InOrder(), owners, arena);
        new PartitionLabels(keys, set.Rows, labels, isCore, rules.LimitsSizes ? set.Weights : default).WriteOwn(set.Owners, mail, arena);
        for (int owner = 0, start = 0; owner < ends.Length; start = ends[owner++])
        {
            mail.Begin();
            mail.PutList<Claim>(claims.Slice(start, ends[owner] - start));
        }
    }

    /// <summary>Returns the number of clusters.</summary>
    public static int Label(PointSet<T> set, PartitionRules rules, RowFindings found, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        var barred = scheduler.Scratch.Rent<bool>(rules.Facts.HasNegativeWeights ? set.Count : 0);
        for (int point = 0; point < barred.Length; point++)
            barred[point] = set.Owners[point] != PointSet<T>.Own;
        var criterion = new CoreCriterion(rules.MinPoints, new(set.Weights)) { NeverCore = barred.Span.Contains(true) ? barred : default };
        return new DbscanScan<T>(rules.Metric, rules.Epsilon, criterion, ComparesGaps: false).Label(set.Points, found, scheduler);
    }

    /// <summary>A counting sort, with the partition's own rows first. Returns the claims, and where each owner's end.</summary>
    private static (Buffer<Claim> Claims, int[] Ends) ClaimsByOwner(
        PointSet<T> set, Buffer<int> labels, Buffer<long> keys, (int Point, int Cluster)[] otherClaims, ReadOnlySpan<long> owners, Arena arena)
    {
        var positionOf = new Dictionary<long, int> { [PointSet<T>.Own] = 0 };
        foreach (long owner in owners)
            positionOf.Add(owner, positionOf.Count);
        void EachClaim(Action<int, Claim> visit)
        {
            for (int point = 0; point < set.Count; point++)
            {
                if (set.Owners[point] != PointSet<T>.Own && labels[point] >= 0)
                    visit(positionOf[set.Owners[point]], new(set.Rows[point], keys[labels[point]]));
            }
            foreach (var (point, cluster) in otherClaims)
                visit(positionOf[set.Owners[point]], new(set.Rows[point], keys[cluster]));
        }

        int[] next = new int[positionOf.Count + 1];
        EachClaim((position, _) => next[position]++);
        var claims = arena.Rent<Claim>(PrefixSum.Exclusive(next));
        EachClaim((position, claim) => claims[next[position]++] = claim);
        return (claims, next[..^1]);
    }
}
