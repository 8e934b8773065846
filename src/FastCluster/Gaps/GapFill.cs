using System.Diagnostics;
using System.Numerics;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Gaps;

/// <summary>What the default strategy needs to know of the clustering that follows it.</summary>
/// <param name="MinPoints">The neighbours that make a row dense, itself included.</param>
/// <param name="Seed">The seed of the draws.</param>
/// <param name="Radius">The distance within which rows are neighbours. If the algorithm has none, it is measured from the data.</param>
internal readonly record struct FillOptions(int MinPoints, int Seed, double? Radius = null);

/// <summary>The rows as a density-based algorithm is to cluster them, and whatever must be done about their gaps afterwards.</summary>
internal readonly struct GapFill<T>(Columns<T> points)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Columns<T> Points { get; } = points;

    public FillMethod Method { get; private init; }

    /// <summary>Whether <see cref="Relabel"/> may move rows, and so empty a cluster.</summary>
    public bool HoldsVote => !Donors.Incomplete.IsEmpty;

    private RowOrder<T> Order { get; init; }

    private DonorImputation<T> Donors { get; init; }

    private int MinPoints { get; init; }

    /// <summary>
    /// The default strategy. Gaps are filled from the adjacent rows if the rows are in order, and otherwise by a typical draw from
    /// look-alikes, which after the clustering vote on the rows that could be in several places.
    /// </summary>
    public static GapFill<T> Auto<TScan>(in FitInput<T> input, FillOptions options, in TScan scan, Scheduler scheduler)
        where TScan : struct, IScan<T>
    {
        Debug.Assert(input.Mask.IncompleteRows > 0, "Complete data skips this step.");
        scheduler.BeginPhase("Imputing");
        double radius = options.Radius ?? KDistanceCurve.Knee(KDistanceCurve.Of(input, options.MinPoints, scheduler));

        var order = new RowOrder<T>(input.Points, input.Mask, radius * radius, scheduler);
        var known = order.IsFound ? order.Fill(scheduler) : input.Points;
        var incomplete = RowSelection.Lacking(known, 1, known.Count - 1, scheduler);
        if (incomplete.IsEmpty)
            return new(known) { Method = FillMethod.RowOrder, Order = order };

        var donors = new DonorImputation<T>(known, incomplete, radius * radius, options.Seed, scheduler);
        TypicalDraw.Fill(donors, usableRows: known.Rows - input.Mask.BlankRows, scan, scheduler);
        return new(donors.Filled)
        {
            Method = 2L * incomplete.Length > input.Mask.IncompleteRows ? donors.Method : FillMethod.RowOrder,
            Order = order,
            Donors = donors,
            MinPoints = options.MinPoints,
        };
    }

    /// <summary>Holds the vote, and measures how sure each incomplete row's label is. Complete rows keep their labels.</summary>
    public void Relabel(in RowFindings rows, Scheduler scheduler)
    {
        if (Order.IsFound && !rows.Confidence.IsEmpty)
            Order.MeasureConfidence(rows.Labels, rows.Confidence);
        if (HoldsVote)
            new Election<T>(Donors, rows.Labels, MinPoints, rows.Confidence).Hold(rows.IsCore, scheduler);
    }
}
