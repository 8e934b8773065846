using System.Diagnostics;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>
/// Lloyd's iteration: give each row to its nearest centre, and move each centre to its rows' mean. A cluster's sums are kept in double
/// precision, about the column means, and only rows that change cluster touch them.
/// </summary>
internal struct Lloyd<T, TRule>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TRule : struct, ILloydRule<T>
{
    private const int Block = CenterDistance.BlockRows;

    /// <summary>A weight this far below the largest would be lost in the rounding that those leave behind in a cluster's sums.</summary>
    private const double FaintWeight = 1e-6;

    private readonly LloydRows<T> rows;
    private readonly TRule rule;
    private readonly Buffer<double> origin;
    private readonly bool sumsAfresh;
    private readonly double leastWeight;
    private readonly int grain;
    private readonly Columns<T> rounded;

    /// <summary>For each cluster, its <see cref="Tally"/>; and for each chunk, its changes to them all.</summary>
    private readonly Columns<double> totals, changes;

    private readonly Buffer<(double Objective, int Moved)> chunkOutcomes;
    private CancellationToken cancellation;
    private bool hasLabels;

    /// <summary>Set for the closing pass alone.</summary>
    private ExactCenters<T>? exact;

    public Lloyd(LloydRows<T> rows, TRule rule, in UsableRows<T> usable, int clusters, Arena arena)
    {
        var (count, columns) = (rows.Compared.Rows, rows.Compared.Count);
        (this.rows, this.rule, origin, leastWeight) = (rows, rule, usable.Means, usable.LeastWeight);
        sumsAfresh = usable.HasFarValues || leastWeight < FaintWeight;

        // A chunk has sums of its own, which must stay small beside its rows.
        grain = (int)Math.Min((Math.Max(Math.Max(2048, 16L * clusters), count / 256) + Block - 1) / Block * Block, 1 << 30);
        Centers = arena.RentPacked<double>(columns, clusters);
        Labels = arena.Rent<int>(count);
        rounded = arena.RentPacked<T>(columns, clusters);
        totals = arena.RentPacked<double>(Tally.Length(columns, TRule.Carries), clusters);
        changes = arena.RentColumns<double>(totals.Flat.Length, Scheduler.ChunkCount(count, grain));
        chunkOutcomes = arena.Rent<(double, int)>(changes.Count);
    }

    /// <summary>One to a column. The caller writes the starting ones.</summary>
    public Columns<double> Centers { get; }

    public Buffer<int> Labels { get; }

    /// <summary>Steps are counted as scikit-learn counts them: a pass that moves no row is one, and the closing pass is not.</summary>
    public RunOutcome Run(int maxIterations, double tolerance, Scheduler scheduler)
    {
        (cancellation, hasLabels) = (scheduler.Cancellation, false);
        scheduler.Fill(Labels, -1);
        totals.Flat.Clear();
        for (int cluster = 0; rows.AreDirections && cluster < Centers.Count; cluster++)
            Spherical.TryNormalize(Centers[cluster]);

        double shift = double.PositiveInfinity;
        for (int steps = 0; ; steps++)
        {
            if (shift <= tolerance || steps == maxIterations)
            {
                var closing = Close(scheduler);
                return new(closing.Objective, steps, closing.Moved == 0 && TRule.SettlesWithLabels || shift <= tolerance);
            }

            var (objective, moved) = Assign(scheduler);
            if (moved == 0 && TRule.SettlesWithLabels)
                return new(typeof(T) == typeof(double) ? objective : Close(scheduler).Objective, steps + 1, Converged: true);

            RefillEmptyClusters(scheduler);
            shift = MoveCenters(scheduler);
        }
    }

    /// <summary>A pass that gives the labels that the model will. In double precision every pass does, having the model's arithmetic.</summary>
    private (double Objective, int Moved) Close(Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        exact = new ExactCenters<T>(Centers, scheduler.Scratch);
        var outcome = Assign(scheduler);
        exact = null;
        return outcome;
    }

    private (double Objective, int Moved) Assign(Scheduler scheduler)
    {
        TensorPrimitives.ConvertTruncating<double, T>(Centers.Flat, rounded.Flat);
        rule.BeginPass(rounded);
        scheduler.For(Labels.Length, grain, this, static (ref self, chunk) => self.Assign(chunk));
        hasLabels = true;

        (double Objective, int Moved) all = default;
        for (int chunk = 0; chunk < chunkOutcomes.Length; chunk++)
        {
            all = (all.Objective + chunkOutcomes[chunk].Objective, all.Moved + chunkOutcomes[chunk].Moved);
            if (chunkOutcomes[chunk].Moved > 0)
                TensorPrimitives.Add(totals.Flat, changes[chunk], totals.Flat);
        }
        return all;
    }

    private readonly void Assign(Chunk chunk)
    {
        Debug.Assert(chunk.Start % Block == 0, "Only the table's last block is short.");
        var reader = new BlockReader<T>(rows.Compared, chunk.Scratch);
        var filled = chunk.Scratch.RentPacked<T>(Block, Centers.Rows);
        Span<double> change = changes[chunk.Index];
        Unsafe.SkipInit(out RunValues<T> least);

        // Labels travel in lanes of T, beside the distances. Lanes past a short block keep older labels, which are valid too.
        RunValues<T> nearest = default, before = default;
        (double Objective, int Moved) outcome = default;
        for (int start = chunk.Start; start < chunk.End; start += Block)
        {
            cancellation.ThrowIfCancellationRequested();
            reader.Prefetch(start + Block);
            Span<int> labels = Labels.Slice(start, Math.Min(Block, chunk.End - start));
            TensorPrimitives.ConvertTruncating<int, T>(labels, before);

            var block = reader.At(start);
            bool isFilled = hasLabels && rule.TryFill(block, before, filled);
            var (compared, hasGaps) = isFilled ? (filled, false) : (block, rows.HasGaps);
            if (exact is null)
                reader.FindNearest(compared, rounded, hasGaps, ref least, ref nearest);
            else
                reader.FindNearest(compared, in Nullable.GetValueRefOrDefaultRef(in exact), hasGaps, ref least, ref nearest);
            outcome.Objective += WeightedSum(least[..labels.Length], start);

            foreach (int row in new SetBits(PartialDistance.Differing(before, nearest) & ulong.MaxValue >> (Block - labels.Length)))
            {
                // Late in a run most chunks move nothing, and so never touch their sums.
                if (outcome.Moved++ == 0)
                    change.Clear();
                Move(start + row, int.CreateTruncating(nearest[row]), change);
            }
        }
        chunkOutcomes[chunk.Index] = outcome;
    }

    private readonly double WeightedSum(ReadOnlySpan<T> values, int start)
    {
        if (rows.Weights.IsEmpty)
            return double.CreateTruncating(TensorPrimitives.Sum(values));

        double sum = 0;
        for (int row = 0; row < values.Length; row++)
            sum += rows.Weights[start + row] * double.CreateTruncating(values[row]);
        return sum;
    }

    private readonly void Move(int row, int to, Span<double> sums)
    {
        int from = Labels[row];
        Labels[row] = to;

        // A row that had no cluster leaves its new one, with no weight, so that one loop serves both cases.
        double weight = rows.Weights.IsEmpty ? 1 : rows.Weights[row], leaving = from < 0 ? 0 : weight;
        Tally gained = TallyOf(to, sums), lost = TallyOf(from < 0 ? to : from, sums);
        (gained.Rows, gained.Weight) = (gained.Rows + (weight > 0 ? 1 : 0), gained.Weight + weight);
        (lost.Rows, lost.Weight) = (lost.Rows - (leaving > 0 ? 1 : 0), lost.Weight - leaving);
        ClusterSums.Move(rows.Averaged, row, origin, weight, gained.Sums, gained.Gaps, leaving, lost.Sums, lost.Gaps);
        if (TRule.Carries && from >= 0)
            rule.OnMove(rows.Averaged, row, weight, Centers[from], Centers[to], gained);
    }

    /// <summary>As in scikit-learn, an empty cluster takes the row that is farthest from its own centre.</summary>
    private readonly void RefillEmptyClusters(Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        Buffer<double> distances = default;
        for (int cluster = 0; cluster < Centers.Count; cluster++)
        {
            if (TallyOf(cluster, totals.Flat).Rows > 0)
                continue;
            if (distances.IsEmpty)
                distances = DistancesToOwnCenters(scheduler);

            int farthest = TensorPrimitives.IndexOfMax<double>(distances);
            if (distances[farthest] <= 0)
                return;
            distances[farthest] = 0;
            Move(farthest, cluster, totals.Flat);
            scheduler.Checkpoint(cluster, Centers.Count);
        }
    }

    private readonly Buffer<double> DistancesToOwnCenters(Scheduler scheduler)
    {
        var distances = scheduler.Scratch.Rent<double>(Labels.Length);
        scheduler.For(Labels.Length, Scheduler.LightGrain / 4, (Self: this, Distances: distances), static (ref job, chunk) =>
        {
            for (int row = chunk.Start; row < chunk.End; row++)
            {
                var (points, weights) = (job.Self.rows.Compared, job.Self.rows.Weights);
                job.Distances[row] =
                    weights.IsEmpty || weights[row] > 0 ? PartialDistance.Exact<T>(points, row, job.Self.rounded[job.Self.Labels[row]]) : 0;
            }
        });
        return distances;
    }

    /// <summary>Returns the sum of the centres' squared moves.</summary>
    private readonly double MoveCenters(Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        var anchors = sumsAfresh ? Recount(scheduler) : default;
        Span<double> moved = scheduler.Scratch.Rent<double>(Centers.Rows);
        double shift = 0;
        for (int cluster = 0; cluster < Centers.Count; cluster++)
        {
            var tally = TallyOf(cluster, totals.Flat);
            Span<double> center = Centers[cluster];
            for (int column = 0; column < center.Length && tally.Rows > 0; column++)
            {
                // If all of a cluster's rows lack the column, rounding in fractional weights must not leave a trace of one that has it.
                if (tally.Gaps[column] > 0 && tally.Weight - tally.Gaps[column] < leastWeight / 2)
                    tally.Gaps[column] = tally.Weight;
                moved[column] = rule.NewCenter(tally, column, center[column], sumsAfresh ? anchors[column, cluster] : origin[column]);
            }
            if (tally.Rows > 0 && (!rows.AreDirections || Spherical.TryNormalize(moved)))
            {
                for (int column = 0; column < center.Length; column++)
                    shift += (moved[column] - center[column]) * (moved[column] - center[column]);
                moved.CopyTo(center);
            }
            tally.Carried.Clear();
        }
        return shift;
    }

    /// <summary>
    /// A far value drags the column's mean away from the rest, and wipes out the sums of every cluster that it passes through. So
    /// each cluster is summed afresh, about a value of its own. Returns those values, one cluster to a column.
    /// </summary>
    private readonly Columns<double> Recount(Scheduler scheduler)
    {
        for (int cluster = 0; !rows.Weights.IsEmpty && cluster < Centers.Count; cluster++)
            TallyOf(cluster, totals.Flat).Weight = 0;
        for (int row = 0; row < rows.Weights.Length; row++)
            TallyOf(Labels[row], totals.Flat).Weight += rows.Weights[row];

        var anchors = scheduler.Scratch.RentPacked<double>(Centers.Rows, Centers.Count);
        scheduler.For(Centers.Rows, 1, (Self: this, Anchors: anchors), static (ref job, chunk) =>
            job.Self.Recount(chunk.Index, job.Anchors, chunk.Scratch)
        );
        return anchors;
    }

    private readonly void Recount(int column, Columns<double> anchors, Arena arena)
    {
        var sums = arena.Rent(Centers.Count, (Anchor: double.NaN, Sum: 0.0, Gaps: 0.0));
        ReadOnlySpan<T> values = rows.Averaged[column];
        for (int row = 0; row < values.Length; row++)
        {
            double value = double.CreateTruncating(values[row]), weight = rows.Weights.IsEmpty ? 1 : rows.Weights[row];
            ref var own = ref sums[Labels[row]];
            own.Gaps += double.IsNaN(value) ? weight : 0;
            if (double.IsNaN(value) || weight == 0)
                continue;
            own.Anchor = double.IsNaN(own.Anchor) ? value : own.Anchor;
            own.Sum += weight * (value - own.Anchor);
        }
        for (int cluster = 0; cluster < Centers.Count; cluster++)
        {
            anchors[column, cluster] = double.IsNaN(sums[cluster].Anchor) ? Centers[column, cluster] : sums[cluster].Anchor;
            var tally = TallyOf(cluster, totals.Flat);
            (tally.Sums[column], tally.Gaps[column]) = (sums[cluster].Sum, sums[cluster].Gaps);
        }
    }

    private readonly Tally TallyOf(int cluster, Span<double> sums) => new(sums.Slice(cluster * totals.Rows, totals.Rows), Centers.Rows);
}
