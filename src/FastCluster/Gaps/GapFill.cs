using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Gaps;

/// <summary>What the default strategy needs to know of the clustering that follows it.</summary>
/// <param name="MinPoints">The neighbours that make a row dense, itself included.</param>
/// <param name="Seed">The seed of the draws.</param>
/// <param name="Radius">The distance within which rows are neighbours.</param>
/// <param name="Metric">What that distance is measured by.</param>
/// <param name="TakesPool">Whether it can take a <see cref="DonorPool{T}"/> in place of the rows.</param>
internal readonly record struct FillOptions(int MinPoints, int Seed, double Radius, Metric Metric, bool TakesPool = false)
{
    /// <summary>How many of the last rows are there only as donors, and do not continue the others' order.</summary>
    public int AddedDonors { get; init; }
}

/// <summary>The rows as a density-based algorithm is to cluster them, and whatever must be done about their gaps afterwards.</summary>
internal readonly struct GapFill<T>(Columns<T> points)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Columns<T> Points { get; private init; } = points;

    public FillMethod Method { get; private init; }

    /// <summary>If it is set, this is to be clustered, and its first points give the rows their labels.</summary>
    public DonorPool<T>? Pool { get; private init; }

    /// <summary>Whether <see cref="Relabel"/> may move rows, and so empty a cluster.</summary>
    public bool HoldsVote => !Donors.Incomplete.IsEmpty;

    private RowOrder<T> Order { get; init; }

    private DonorImputation<T> Donors { get; init; }

    private int MinPoints { get; init; }

    /// <summary>If it was the rows' directions that were filled: the rows with their gaps, and the filled directions.</summary>
    private (Columns<T> Rows, Columns<T> Filled) Directions { get; init; }

    /// <summary>
    /// The default strategy. Gaps are filled from the adjacent rows if the rows are in order, and otherwise from
    /// donors, which after the clustering vote on the rows that could be in several places.
    /// </summary>
    public static GapFill<T> Auto(in FitInput<T> input, FillOptions options, Scheduler scheduler)
    {
        Debug.Assert(input.Mask.IncompleteRows > 0, "Complete data skips this step.");
        scheduler.BeginPhase("Imputing");
        if (!DonorMetric.ComparesDirections(options.Metric, input.Points.Count))
            return Fill(input, options, scheduler);

        var filled = Fill(input.AsDirections(scheduler), options, scheduler);
        filled = filled with { Points = scheduler.Copy(input.Points), Directions = (input.Points, filled.Points) };
        filled.RestoreLengths(scheduler);
        return filled;
    }

    /// <summary>The points with any gaps filled from donors, which keeps their density, for use before an eps is known.</summary>
    public static Columns<T> WithoutRadius(in FitInput<T> input, Scheduler scheduler)
    {
        if (input.Mask.IncompleteRows == 0)
            return input.Points;
        var incomplete = RowSelection.Lacking(input.Mask, input.Points.Rows, 1, input.Points.Count - 1, scheduler);
        var imputation = new DonorImputation<T>(input.Points, incomplete, new(Norm.Euclidean, double.PositiveInfinity), seed: 0, scheduler);
        imputation.Fill(scheduler);
        return imputation.Filled;
    }

    /// <summary>Holds the vote, and measures how sure each incomplete row's label is. Complete rows keep their labels.</summary>
    public void Relabel(in RowFindings rows, Scheduler scheduler)
    {
        if (Order.IsFound && !rows.Confidence.IsEmpty)
            Order.MeasureConfidence(rows.Labels, rows.Confidence);
        if (HoldsVote)
            new NeighborVote<T>(Donors, rows.Labels, MinPoints, rows.Confidence).Hold(rows.IsCore, scheduler);
        if (HoldsVote && Directions.Rows.Count > 0)
            RestoreLengths(scheduler);
    }

    /// <summary>After DBSCAN and the vote: turns into noise the clusters that lack <see cref="ClusterSupport"/>.</summary>
    public void RequireSupport(CoreCriterion criterion, in RowFindings rows, int clusters, Scheduler scheduler)
    {
        if (Donors.HasCompleteDonors && criterion.MinPoints > 1)
            ClusterSupport.Require(criterion, Donors.DonorDraw.Known, rows, clusters, scheduler);
    }

    private static GapFill<T> Fill(in FitInput<T> input, FillOptions options, Scheduler scheduler)
    {
        var donorMetric = DonorMetric.Of(options.Metric, options.Radius, input.Points);
        double squaredRadius = donorMetric.Radius * donorMetric.Radius;
        var order = new RowOrder<T>(input.Points, input.Mask, input.Points.Rows - options.AddedDonors, squaredRadius, scheduler);
        var known = order.IsFound ? order.Fill(scheduler) : input.Points;
        var incomplete = RowSelection.Lacking(known, 1, known.Count - 1, scheduler);
        if (incomplete.IsEmpty)
            return new(known) { Method = FillMethod.RowOrder, Order = order };

        var donors = new DonorImputation<T>(known, incomplete, donorMetric, options.Seed, scheduler);
        int usable = known.Rows - input.Mask.BlankRows;
        bool pools = options.TakesPool && donors.HasCompleteDonors && known.Rows <= DonorPool<T>.MaxRows;
        if (!pools)
            donors.Fill(scheduler);
        return new(donors.Filled)
        {
            Method = 2L * incomplete.Length > input.Mask.IncompleteRows ? donors.Method : FillMethod.RowOrder,
            Pool = pools ? DonorPool<T>.Of(donors, input.Weights, usable, options.MinPoints, scheduler) : null,
            Order = order,
            Donors = donors,
            MinPoints = options.MinPoints,
        };
    }

    /// <summary>Fills each row from its filled direction, at the scale that its known values show.</summary>
    private void RestoreLengths(Scheduler scheduler) =>
        RowByRow.Fill(Directions.Rows, Points, Directions.Filled, scheduler, static (in directions, row, values, arena) =>
        {
            using var scope = arena.Open();
            Span<double> direction = arena.Rent<double>(values.Length);
            directions.ReadDoubles(row, direction);
            UnitVectors.FillAlong(direction, values);
        });
}
