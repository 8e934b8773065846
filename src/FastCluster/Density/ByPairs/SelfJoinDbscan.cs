using FastCluster.Fitting;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>
/// Exact DBSCAN over a self-join, in three passes. In the first, each pair of neighbours adds to both points' counts, and merges them if both
/// are core by then. If not, one that is not yet core keeps the pair. That takes little room, since such a point has fewer than min-points
/// neighbours so far. The other two passes merge and assign borders from the kept pairs, and search again only where a pair found no room.
/// </summary>
internal static class SelfJoinDbscan
{
    private const int Grain = 1024;

    /// <summary>Labels the indexed rows, and returns the number of clusters.</summary>
    public static int Run<TIndex>(in TIndex index, CoreCriterion criterion, RowFindings found, Scheduler scheduler)
        where TIndex : struct, IJoinIndex
    {
        var visitor = new DbscanVisitor(index.Blocks, criterion, scheduler.Scratch);
        scheduler.BeginPhase("Finding core rows");
        SelfJoin.Run(index, visitor, scheduler);
        visitor.FinishCores();

        scheduler.BeginPhase("Joining clusters");
        Complete(visitor with { Pass = JoinPass.Merge }, index, scheduler);
        scheduler.BeginPhase("Labelling");
        int clusters = visitor.NumberCores(found.Labels);
        Complete(visitor with { Pass = JoinPass.AssignBorders, Claims = found.Claims }, index, scheduler);

        var rows = index.Blocks.Rows;
        for (int point = 0; point < rows.Length; point++)
        {
            found.Labels[rows[point]] = visitor.LabelOf(point);
            if (!found.IsCore.IsEmpty)
                found.IsCore[rows[point]] = visitor.IsCore(point);
        }
        return clusters;
    }

    /// <summary>Visits the kept pairs. Weights, or a large min-points, can leave a point short of room; such points' pairs are found again.</summary>
    private static void Complete<TIndex>(in DbscanVisitor visitor, in TIndex index, Scheduler scheduler)
        where TIndex : struct, IJoinIndex
    {
        scheduler.For(visitor.Count, Grain, visitor, static (ref visitor, chunk) => visitor.VisitKeptPairs(chunk));
        SelfJoin.Run(index, visitor, scheduler);
    }
}
