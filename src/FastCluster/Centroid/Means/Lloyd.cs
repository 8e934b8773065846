using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>Lloyd's iteration: give each row to its nearest centre, and move each centre to its rows' mean.</summary>
internal struct Lloyd<T, TRule>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TRule : struct, ILloydRule<T>
{
    /// <summary>
    /// By the number of values in all the centres: below the first, measuring every distance always costs less than keeping bounds, and
    /// from the second on never. Between them, bounds pay once the centres have slowed down, so only a long run turns to them.
    /// </summary>
    private const int FewValues = 512, ManyValues = 2048, LongRun = 24;

    private const int MinBoundedClusters = 8;

    private readonly LloydRows<T> rows;
    private readonly TRule rule;
    private readonly ClusterTotals<T, TRule> totals;
    private readonly int stepsBeforeBounds;

    /// <summary>Usable only in the steps of a run that keep them.</summary>
    private YinyangBounds<T> bounds;

    public Lloyd(LloydRows<T> rows, TRule rule, in UsableRows<T> usable, int clusters, Arena arena)
    {
        (this.rows, this.rule, totals) = (rows, rule, new(rows, rule, usable, clusters, arena));
        long values = (long)clusters * rows.Compared.Count;

        // A rule that carries sums fills the rows anew in each step, so no bound on their distances would last.
        bool suitsBounds = !TRule.Carries && !usable.HasFarValues && clusters >= MinBoundedClusters && values >= FewValues;
        stepsBeforeBounds = !suitsBounds ? -1 : values < ManyValues ? LongRun : 0;
    }

    /// <summary>One to a column. The caller writes the starting ones.</summary>
    public readonly Columns<double> Centers => totals.Centers;

    public readonly Buffer<int> Labels => totals.Labels;

    /// <summary>Steps are counted as scikit-learn counts them: a pass that moves no row is one, and the closing pass is not.</summary>
    public RunOutcome Run(int maxIterations, double tolerance, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        scheduler.Fill(Labels, -1);
        totals.All.Clear();
        for (int cluster = 0; rows.AreDirections && cluster < Centers.Count; cluster++)
            Spherical.TryNormalize(Centers[cluster]);
        bounds = default;

        FullAssignment<T, TRule>? full = null;
        double shift = double.PositiveInfinity;
        for (int steps = 0; ; steps++)
        {
            bool isClosing = shift <= tolerance || steps == maxIterations;
            if (steps == stepsBeforeBounds && !isClosing)
                bounds = YinyangBounds<T>.For(rows.Compared, rows.HasGaps, Centers, scheduler);
            if (!bounds.IsUsable)
                full ??= new(rows, rule, totals, scheduler.Scratch);

            var (objective, moved) =
                bounds.IsUsable ? (0, AssignWithinBounds(scheduler))
                : isClosing ? full!.Value.AssignExactly(scheduler)
                : full!.Value.Assign(scheduler);
            // Under a rule that carries sums, a centre that has moved fills its rows anew, and so moves again.
            bool isSettled = moved == 0 && !TRule.Carries;
            if (isClosing || isSettled)
            {
                objective =
                    bounds.IsUsable ? Objective(scheduler)
                    : isClosing || typeof(T) == typeof(double) ? objective
                    : full!.Value.AssignExactly(scheduler).Objective;
                return new(objective, isClosing ? steps : steps + 1, isSettled || shift <= tolerance);
            }

            RefillEmptyClusters(scheduler);
            shift = totals.MoveCenters(scheduler);
        }
    }

    /// <summary>Every such pass is exact, so the last one's labels are the model's. Returns the number of rows that moved.</summary>
    private int AssignWithinBounds(Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        var movers = bounds.FindMovers(Centers, Labels, scheduler);
        totals.MoveAll(movers, bounds, scheduler);
        return movers.Length;
    }

    private readonly double Objective(Scheduler scheduler)
    {
        var distances = DistancesToOwnCenters(scheduler);
        return rows.Weights.IsEmpty ? TensorPrimitives.Sum<double>(distances) : TensorPrimitives.Dot<double>(distances, rows.Weights);
    }

    /// <summary>As in scikit-learn, an empty cluster takes the row that is farthest from its own centre.</summary>
    private readonly void RefillEmptyClusters(Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        Buffer<double> distances = default;
        for (int cluster = 0; cluster < Centers.Count; cluster++)
        {
            if (!totals.IsEmpty(cluster))
                continue;
            if (distances.IsEmpty)
                distances = DistancesToOwnCenters(scheduler);

            int farthest = TensorPrimitives.IndexOfMax<double>(distances);
            if (distances[farthest] <= 0)
                return;
            distances[farthest] = 0;
            totals.Move(farthest, cluster, totals.All);
            if (bounds.IsUsable)
                bounds.Forget(farthest);
            scheduler.Checkpoint(cluster, Centers.Count);
        }
    }

    private readonly Buffer<double> DistancesToOwnCenters(Scheduler scheduler)
    {
        var distances = scheduler.Scratch.Rent<double>(Labels.Length);
        scheduler.For(Labels.Length, 1 + Scheduler.LightGrain / Centers.Rows, (Self: this, Distances: distances), static (ref job, chunk) =>
        {
            var (points, weights, bounds) = (job.Self.rows.Compared, job.Self.rows.Weights, job.Self.bounds);
            var values = chunk.Scratch.Rent<T>(points.Count);
            for (int row = chunk.Start; row < chunk.End; row++)
            {
                if (!bounds.IsUsable)
                    points.ReadRow(row, values);
                var center = job.Self.Centers.Column(job.Self.Labels[row]);
                bool counts = weights.WeightOf(row) > 0;
                job.Distances[row] = counts ? PartialDistance.Squared(bounds.IsUsable ? bounds.Points.Column(row) : values, center) : 0;
            }
        });
        return distances;
    }
}
