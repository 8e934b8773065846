using FastCluster.Fitting;
using FastCluster.Spatial;
using FastCluster.Spatial.Pairs;
using FastCluster.Threading;

namespace FastCluster.Density.Sweeping;

/// <summary>
/// Exact DBSCAN in one sweep of the pairs of neighbours. Two core points are joined when they meet. A pair that meets sooner is kept by a
/// point that is not yet core, and such a point has met only a few.
/// </summary>
internal static class SweepScan
{
    private const int Grain = 1024;

    /// <summary>Labels the indexed rows, and returns the number of clusters.</summary>
    public static int Run<TIndex>(in TIndex index, Quorum quorum, RowFindings found, Scheduler scheduler)
        where TIndex : struct, IPairIndex
    {
        var meetings = new Meetings(index.Blocks, quorum, scheduler.Scratch);
        scheduler.BeginPhase("Finding core rows");
        PairSweep.Run(index, meetings, scheduler);
        meetings.SettleCores();

        scheduler.BeginPhase("Joining clusters");
        Complete(meetings with { Purpose = MeetingPurpose.Join }, index, scheduler);
        scheduler.BeginPhase("Labelling");
        int clusters = meetings.NumberCores(found.Labels);
        Complete(meetings with { Purpose = MeetingPurpose.Adopt, Rivals = found.Rivals }, index, scheduler);

        var rows = index.Blocks.Rows;
        for (int point = 0; point < rows.Length; point++)
        {
            found.Labels[rows[point]] = meetings.LabelOf(point);
            if (!found.IsCore.IsEmpty)
                found.IsCore[rows[point]] = meetings.IsCore(point);
        }
        return clusters;
    }

    /// <summary>Weights, or a large quorum, can leave a point more pairs than it has room for. Only such points are swept again.</summary>
    private static void Complete<TIndex>(in Meetings meetings, in TIndex index, Scheduler scheduler)
        where TIndex : struct, IPairIndex
    {
        scheduler.For(meetings.Count, Grain, meetings, static (ref meetings, chunk) => meetings.MeetKeptPairs(chunk));
        PairSweep.Run(index, meetings, scheduler);
    }
}
