using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>The first half of a step of Lloyd's iteration, by measuring blocks of rows against every centre.</summary>
internal struct FullAssignment<T, TRule>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TRule : struct, ILloydRule<T>
{
    private const int Block = CenterDistance.BlockRows;

    private readonly LloydRows<T> rows;
    private readonly TRule rule;
    private readonly ClusterTotals<T, TRule> totals;
    private readonly int grain;
    private readonly Columns<T> rounded;

    /// <summary>For each chunk, its changes to the totals.</summary>
    private readonly Columns<double> changes;

    private readonly Buffer<(double Objective, int Moved)> chunkOutcomes;
    private CancellationToken cancellation;
    private bool hasLabels;

    /// <summary>Set for an exact pass alone.</summary>
    private ExactCenters<T>? exact;

    public FullAssignment(LloydRows<T> rows, TRule rule, in ClusterTotals<T, TRule> totals, Arena arena)
    {
        (int count, int clusters) = (rows.Compared.Rows, totals.Centers.Count);
        (this.rows, this.rule, this.totals) = (rows, rule, totals);

        // A chunk has sums of its own, which must stay small beside its rows.
        grain = (int)Math.Min((Math.Max(Math.Max(2048, 16L * clusters), count / 256) + Block - 1) / Block * Block, 1 << 30);
        rounded = arena.RentPacked<T>(rows.Compared.Count, clusters);
        changes = arena.RentColumns<double>(totals.All.Length, Scheduler.ChunkCount(count, grain));
        chunkOutcomes = arena.Rent<(double, int)>(changes.Count);
    }

    /// <summary>A pass that gives the labels that the model will. In double precision every pass does, having the model's arithmetic.</summary>
    public (double Objective, int Moved) AssignExactly(Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        exact = new ExactCenters<T>(totals.Centers, scheduler.Scratch);
        var outcome = Assign(scheduler);
        exact = null;
        return outcome;
    }

    public (double Objective, int Moved) Assign(Scheduler scheduler)
    {
        (cancellation, hasLabels) = (scheduler.Cancellation, totals.Labels[0] >= 0);
        TensorPrimitives.ConvertTruncating<double, T>(totals.Centers.Flat, rounded.Flat);
        rule.BeginPass(rounded);
        scheduler.For(totals.Labels.Length, grain, this, static (ref self, chunk) => self.Assign(chunk));

        (double Objective, int Moved) all = default;
        for (int chunk = 0; chunk < chunkOutcomes.Length; chunk++)
        {
            all = (all.Objective + chunkOutcomes[chunk].Objective, all.Moved + chunkOutcomes[chunk].Moved);
            if (chunkOutcomes[chunk].Moved > 0)
                TensorPrimitives.Add(totals.All, changes[chunk], totals.All);
        }
        return all;
    }

    private readonly void Assign(Chunk chunk)
    {
        Debug.Assert(chunk.Start % Block == 0, "Only the table's last block is short.");
        var reader = new BlockReader<T>(rows.Compared, chunk.Scratch);
        var filled = chunk.Scratch.RentPacked<T>(Block, rounded.Rows);
        Span<double> change = changes[chunk.Index];
        Unsafe.SkipInit(out RunValues<T> least);

        // Labels travel in lanes of T, beside the distances. Lanes past a short block keep older labels, which are valid too.
        RunValues<T> nearest = default, before = default;
        (double Objective, int Moved) outcome = default;
        for (int start = chunk.Start; start < chunk.End; start += Block)
        {
            cancellation.ThrowIfCancellationRequested();
            reader.Prefetch(start + Block);
            Span<int> labels = totals.Labels.Slice(start, Math.Min(Block, chunk.End - start));
            TensorPrimitives.ConvertTruncating<int, T>(labels, before);

            var block = reader.At(start);
            bool isFilled = hasLabels && rule.TryFill(block, before, filled);
            var (compared, hasGaps) = isFilled ? (filled, false) : (block, rows.HasGaps);
            if (exact is null)
                reader.FindNearest(compared, rounded, hasGaps, ref least, ref nearest);
            else
                reader.FindNearest(compared, in Nullable.GetValueRefOrDefaultRef(in exact), hasGaps, ref least, ref nearest);
            outcome.Objective += WeightedSum(least[..labels.Length], start);

            foreach (int row in new SetBits(PartialDistance.Differing(before, nearest) & SetBits.Lowest(labels.Length)))
            {
                // Late in a run most chunks move nothing, and so never touch their sums.
                if (outcome.Moved++ == 0)
                    change.Clear();
                totals.Move(start + row, int.CreateTruncating(nearest[row]), change);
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
}
