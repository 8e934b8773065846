using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>
/// Each cluster's <see cref="Tally"/>, and the labels that it follows from. Sums are kept in double precision, about the column means,
/// and only rows that change cluster touch them.
/// </summary>
internal readonly struct ClusterTotals<T, TRule>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TRule : struct, ILloydRule<T>
{
    /// <summary>A weight this far below the largest would be lost in the rounding that those leave behind in a cluster's sums.</summary>
    private const double FaintWeight = 1e-6;

    private readonly LloydRows<T> rows;
    private readonly TRule rule;
    private readonly Buffer<double> origin;
    private readonly bool sumsAfresh;
    private readonly double leastWeight;
    private readonly Columns<double> totals;

    public ClusterTotals(LloydRows<T> rows, TRule rule, in UsableRows<T> usable, int clusters, Arena arena)
        : this(rows, rule, usable.Means, usable.LeastWeight, clusters, arena) => sumsAfresh = usable.HasFarValues || leastWeight < FaintWeight;

    /// <summary>For a caller that sums afresh in each step, about an origin of its own.</summary>
    public ClusterTotals(LloydRows<T> rows, TRule rule, Buffer<double> origin, double leastWeight, int clusters, Arena arena)
    {
        (this.rows, this.rule, this.origin, this.leastWeight) = (rows, rule, origin, leastWeight);
        Centers = arena.RentPacked<double>(rows.Compared.Count, clusters);
        Labels = arena.Rent<int>(rows.Compared.Rows);
        totals = arena.RentPacked<double>(Tally.Length(rows.Compared.Count, TRule.Carries), clusters);
    }

    /// <summary>One to a column.</summary>
    public Columns<double> Centers { get; }

    public Buffer<int> Labels { get; }

    /// <summary>Every cluster's tally, side by side.</summary>
    public Span<double> All => totals.Flat;

    public bool IsEmpty(int cluster) => TallyOf(cluster, All).Rows <= 0;

    /// <summary>Relabels a row, and notes it in <paramref name="sums"/>, which are the totals or some changes to them.</summary>
    public void Move(int row, int to, Span<double> sums)
    {
        int from = Labels[row];
        MoveValues(rows.Averaged.Slice(row, 1), row, to, 0, sums);
        Relabel(row, to, sums);
        if (TRule.Carries && from >= 0)
            rule.OnMove(rows.Averaged, row, rows.Weights.WeightOf(row), Centers[from], Centers[to], TallyOf(to, sums));
    }

    /// <summary>Moves rows to their nearest centres. Threads share the columns, so each sum takes its terms in the rows' order.</summary>
    public void MoveAll(Buffer<int> movers, in YinyangBounds<T> bounds, Scheduler scheduler)
    {
        Debug.Assert(!TRule.Carries, "A rule that carries sums must see whole rows.");
        const int MinBand = 64, ValuesAtOnce = 1 << 22;
        int band = Math.Max(Scheduler.ChunkCount(Centers.Rows, scheduler.Threads), MinBand), rowsAtOnce = 1 + ValuesAtOnce / Centers.Rows;
        for (int first = 0; first < movers.Length; first += rowsAtOnce)
        {
            var some = movers.Slice(first, Math.Min(rowsAtOnce, movers.Length - first));
            scheduler.For(Centers.Rows, band, (Self: this, Movers: some, Bounds: bounds), static (ref job, chunk) =>
            {
                Span<double> all = job.Self.All;
                var averaged = job.Self.rows.Averaged;
                bool isCopied = averaged.SharesMemoryWith(job.Self.rows.Compared);
                for (int at = 0; at < job.Movers.Length; at++)
                {
                    int row = job.Movers[at];
                    job.Bounds.Prefetch(job.Movers[Math.Min(at + 4, job.Movers.Length - 1)], chunk.Start, chunk.Length);
                    var values = isCopied ? job.Bounds.Points.Column(row).AsColumns(0, 1, averaged.Count) : averaged.Slice(row, 1);
                    job.Self.MoveValues(values.SliceColumns(chunk.Start, chunk.Length), row, job.Bounds.CenterOf(row), chunk.Start, all);
                }
            });
            foreach (int row in some)
                Relabel(row, bounds.CenterOf(row), All);
        }
    }

    /// <summary>Returns the sum of the centres' squared moves.</summary>
    public double MoveCenters(Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        var anchors = sumsAfresh ? Recount(scheduler) : default;
        var shifts = scheduler.Scratch.Rent<double>(Centers.Count);
        scheduler.For(Centers.Count, 1 + 4096 / Centers.Rows, (Self: this, Anchors: anchors, Shifts: shifts), static (ref job, chunk) =>
        {
            Span<double> moved = chunk.Scratch.Rent<double>(job.Self.Centers.Rows);
            for (int cluster = chunk.Start; cluster < chunk.End; cluster++)
                job.Shifts[cluster] = job.Self.MoveCenter(cluster, job.Self.sumsAfresh ? job.Anchors[cluster] : job.Self.origin, moved);
        });
        double shift = 0;
        foreach (double own in shifts)
            shift += own;
        return shift;
    }

    /// <summary>A row that had no cluster leaves its new one, with no weight, so that one loop serves both cases.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MoveValues(in Columns<T> values, int row, int to, int first, Span<double> sums)
    {
        (int from, double weight) = (Labels[row], rows.Weights.WeightOf(row));
        Tally gained = TallyOf(to, sums), lost = TallyOf(from < 0 ? to : from, sums);
        ClusterSums.Move(
            values, 0, origin.Slice(first, values.Count),
            weight, gained.Sums[first..], gained.Gaps[first..],
            from < 0 ? 0 : weight, lost.Sums[first..], lost.Gaps[first..]
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Relabel(int row, int to, Span<double> sums)
    {
        (int from, double weight) = (Labels[row], rows.Weights.WeightOf(row));
        Labels[row] = to;
        if (weight == 0)
            return;
        var gained = TallyOf(to, sums);
        (gained.Rows, gained.Weight) = (gained.Rows + 1, gained.Weight + weight);
        if (from < 0)
            return;
        var lost = TallyOf(from, sums);
        (lost.Rows, lost.Weight) = (lost.Rows - 1, lost.Weight - weight);
    }

    private double MoveCenter(int cluster, ReadOnlySpan<double> about, Span<double> moved)
    {
        var tally = TallyOf(cluster, All);
        Span<double> center = Centers[cluster];
        double shift = 0;
        for (int column = 0; column < center.Length && tally.Rows > 0; column++)
        {
            // If all of a cluster's rows lack the column, rounding in fractional weights must not leave a trace of one that has it.
            if (tally.Gaps[column] > 0 && tally.Weight - tally.Gaps[column] < leastWeight / 2)
                tally.Gaps[column] = tally.Weight;
            moved[column] = rule.NewCenter(tally, column, center[column], about[column]);
        }
        if (tally.Rows > 0 && (!rows.AreDirections || Spherical.TryNormalize(moved)) && !moved.SequenceEqual(center))
        {
            for (int column = 0; column < center.Length; column++)
                shift += (moved[column] - center[column]) * (moved[column] - center[column]);
            moved.CopyTo(center);
        }
        tally.Carried.Clear();
        return shift;
    }

    /// <summary>
    /// A far value drags the column's mean away from the rest, and wipes out the sums of every cluster that it passes through. So
    /// each cluster is summed afresh, about a value of its own. Returns those values, one cluster to a column.
    /// </summary>
    private Columns<double> Recount(Scheduler scheduler)
    {
        for (int cluster = 0; !rows.Weights.IsEmpty && cluster < Centers.Count; cluster++)
            TallyOf(cluster, All).Weight = 0;
        for (int row = 0; row < rows.Weights.Length; row++)
            TallyOf(Labels[row], All).Weight += rows.Weights[row];

        var anchors = scheduler.Scratch.RentPacked<double>(Centers.Rows, Centers.Count);
        scheduler.For(Centers.Rows, 1, (Self: this, Anchors: anchors), static (ref job, chunk) =>
            job.Self.Recount(chunk.Index, job.Anchors, chunk.Scratch)
        );
        return anchors;
    }

    private void Recount(int column, Columns<double> anchors, Arena arena)
    {
        var sums = arena.Rent(Centers.Count, (Anchor: double.NaN, Sum: 0.0, Gaps: 0.0));
        ReadOnlySpan<T> values = rows.Averaged[column];
        for (int row = 0; row < values.Length; row++)
        {
            double value = double.CreateTruncating(values[row]), weight = rows.Weights.WeightOf(row);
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
            var tally = TallyOf(cluster, All);
            (tally.Sums[column], tally.Gaps[column]) = (sums[cluster].Sum, sums[cluster].Gaps);
        }
    }

    private Tally TallyOf(int cluster, Span<double> sums) => new(sums.Slice(cluster * totals.Rows, totals.Rows), Centers.Rows);
}
