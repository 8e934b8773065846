using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>Chooses the cuts from a sample. A partition's load is its own rows and its halo, the other rows within eps of it.</summary>
internal sealed class Partitioner
{
    /// <summary>
    /// A cut gains the entropy of its two loads, in bits, and pays a price times the share of the rows that both sides need. The first price
    /// keeps partitions about eight radii across. The second is for a partition that would otherwise not fit.
    /// </summary>
    private const double UsualPrice = 4, LeastPrice = 1.25;

    private const double LeastGain = 1e-3;
    private const int TrialPoints = 2048, MaxDepth = 128, MaxCopies = 16;

    /// <summary>The standard deviations by which a partition's count in the sample must stay below its capacity, and the least such count.</summary>
    private const int Margin = 5, LeastPoints = 8;

    private readonly Columns<double> space;
    private readonly PartitionRules rules;
    private readonly Scheduler scheduler;
    private readonly List<Cut> cuts = [];
    private readonly double rowsPerPoint, denseCellRows, halo;

    /// <summary>Loads, in points of the sample.</summary>
    private readonly double wanted, limit;
    private long copies;
    private int partitions;

    private Partitioner(Columns<double> space, double meanWeight, int wantedRows, PartitionRules rules, Scheduler scheduler)
    {
        (this.space, this.rules, this.scheduler, halo) = (space, rules, scheduler, rules.HaloWidth);
        rowsPerPoint = (rules.Facts.Rows - rules.Facts.BlankRows) / Math.Max(space.Rows, 1.0);
        denseCellRows = DenseCells.KeptRows(rules.MinPoints / meanWeight, space.Count);
        double expected = rules.Capacity / rowsPerPoint;
        limit = rowsPerPoint <= 1 ? expected : Math.Pow(Math.Sqrt(expected + Margin * Margin / 4.0) - Margin / 2.0, 2);
        wanted = Math.Min(limit, Math.Max(wantedRows / rowsPerPoint, LeastPoints));
    }

    /// <summary>Cuts until partitions have about <paramref name="wantedRows"/>, if that is cheap, and in any case until they fit.</summary>
    public static Partitioning Cut(Columns<double> sample, double meanWeight, int wantedRows, PartitionRules rules, Scheduler scheduler)
    {
        var cutter = new Partitioner(sample, meanWeight, wantedRows, rules, scheduler);
        if (cutter.limit < LeastPoints)
            throw new InvalidInputException($"Partitions of {rules.Capacity:N0} rows are too small for so many rows. Allow more memory.");
        cutter.Divide(RowSelection.Complete(sample, scheduler).Span.ToArray(), depth: 0);
        return new([.. cutter.cuts]);
    }

    private static double Entropy(double share) => -share * Math.Log2(share) - (1 - share) * Math.Log2(1 - share);

    /// <summary>Returns the side that the load became.</summary>
    private int Divide(int[] load, int depth)
    {
        scheduler.Cancellation.ThrowIfCancellationRequested();
        if (load.Length <= wanted || Choose(load, depth) is not { } cut)
            return ~partitions++;

        int[] below = Array.FindAll(load, point => cut.IsNearBelow(space[point, cut.Axis], halo));
        int[] above = Array.FindAll(load, point => cut.IsNearAbove(space[point, cut.Axis], halo));
        if ((copies += below.Length + above.Length - load.Length) > (long)MaxCopies * space.Rows)
            throw CannotPartition();
        cuts.Add(cut with { Below = Divide(below, depth + 1), Above = Divide(above, depth + 1) });
        return cuts.Count - 1;
    }

    private Cut? Choose(int[] load, int depth)
    {
        if (depth < MaxDepth && Best(new Rng(0, depth).Sample(load, TrialPoints), UsualPrice) is { } cheap)
            return cheap;
        if (load.Length <= limit || rules.MayThin && RowsAfterThinning(load) <= rules.Capacity / 3.0)
            return null;
        return (depth < MaxDepth ? Best(load, UsualPrice) ?? Best(load, LeastPrice) : null) ?? throw CannotPartition();
    }

    /// <summary>Tries every cut that lies just over a halo's width above some point. So it finds empty space, and passes beside duplicates.</summary>
    private Cut? Best(int[] points, double price)
    {
        (Cut? Cut, double Gain) best = (null, LeastGain);
        double[] values = new double[points.Length];
        for (int axis = 0; axis < space.Count; axis++)
        {
            for (int at = 0; at < values.Length; at++)
                values[at] = space[points[at], axis];
            Array.Sort(values);
            for (int last = 0, below = 0; last < values.Length - 1; last++)
            {
                var cut = new Cut(axis, Math.BitIncrement(values[last] + halo * (1 + 1e-9)), 0, 0);
                while (below < values.Length && cut.IsNearBelow(values[below], halo))
                    below++;
                if (below == values.Length || values[last] == values[last + 1])
                    continue;
                double above = values.Length - last - 1;
                double gain = Entropy(below / (below + above)) - price * (below + above - values.Length) / values.Length;
                best = gain > best.Gain ? (cut, gain) : best;
            }
        }
        return best.Cut;
    }

    /// <summary>The lesser of two estimates: from the cells that the load spans, and from those that the sample shows to be full.</summary>
    private double RowsAfterThinning(int[] load)
    {
        using var scope = scheduler.Scratch.Open();
        var points = scheduler.Gather(space, scheduler.Scratch.Copy(load));
        double side = DenseCells.CellSide(rules.Predicate, points.Count), spanned = 1, shown = 0;
        for (int axis = 0; axis < points.Count; axis++)
        {
            var (least, most) = RowSurvey.Extent(points[axis]);
            spanned *= Math.Floor((most - least) / side) + 2;
        }

        var counts = scheduler.Scratch.Rent(points.Rows, 0);
        foreach (int representative in DenseCells.RepresentativesOf(points, owners: default, side, scheduler.Scratch))
            counts[representative]++;
        foreach (int count in counts)
            shown += count == 1 ? rowsPerPoint : Math.Min(count * rowsPerPoint, denseCellRows);
        return Math.Min(spanned * denseCellRows, shown);
    }

    private InvalidInputException CannotPartition() =>
        new(
            space.Count > CellGrid.MaxDimensions
                ? $"There are too many columns for partitions to help: in {rules.Facts.Columns:N0} columns, most rows are within eps of a border. "
                    + "Use fewer columns or a smaller eps, or allow enough memory for all the rows."
                : $"The rows are too crowded for partitions of {rules.Capacity:N0}: most are within eps of a border. "
                    + "Use a smaller eps, or allow more memory."
        );
}
