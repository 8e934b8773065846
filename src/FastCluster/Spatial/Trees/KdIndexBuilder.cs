using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>
/// Builds a <see cref="KdIndex{T}"/>. Every cut falls on a multiple of the leaf size, so leaves are full, and the cut's
/// position numbers its node: threads need not agree on anything, and the tree is the same on any number of them.
/// </summary>
internal struct KdIndexBuilder<T>(Columns<T> source, int leafSize, Norm norm = Norm.Euclidean)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int SampleSize = 16;
    private const int MinParallelRows = 2048;

    private Buffer<int> order, starts;
    private Buffer<KdNode> nodes;
    private Buffer<ulong> items;
    private Buffer<Subtree> level, nextLevel;
    private int parallelRows;
    private CancellationToken cancellation;

    /// <summary>If set, a node whose points meet this, and are all within <see cref="Predicate"/> of each other, stays whole.</summary>
    public CoreCriterion? Dense { get; init; }

    public RadiusPredicate<T> Predicate { get; init; }

    private readonly int Leaves => nodes.Length;

    /// <summary>Indexes the listed rows. The list is reordered and becomes part of the index.</summary>
    public KdIndex<T> Build(Buffer<int> rows, Arena arena, Scheduler scheduler) => Build<T>(rows, arena, scheduler);

    /// <summary>The same, with the points kept in another type. The boxes fit them as they are kept.</summary>
    public KdIndex<TKept> Build<TKept>(Buffer<int> rows, Arena arena, Scheduler scheduler)
        where TKept : unmanaged, IFloatingPointIeee754<TKept>
    {
        if (rows.IsEmpty)
            return default;
        nodes = arena.Rent<KdNode>(Scheduler.ChunkCount(rows.Length, leafSize));
        (order, starts, cancellation) = (rows, arena.Rent<int>(Leaves + 1), scheduler.Cancellation);
        starts[Leaves] = rows.Length;
        using (scheduler.Scratch.Open())
            CutLevels(scheduler);

        var boxes = new Boxes<TKept>(arena, 2 * Leaves, source.Count, norm);
        var blocks = new Blocks<TKept>(RentWholeLeaves<TKept>(arena), rows, starts, boxes) { HaveGaps = Predicate.IsPartial };
        blocks.LoadAll(source, scheduler);
        MergeBoxes(boxes, nodes[0].Left);
        return new KdIndex<TKept>(blocks, nodes);
    }

    /// <summary>Room for the points, with zeros after them to the end of a leaf, so that a kernel meets no stray NaN.</summary>
    private readonly Columns<TKept> RentWholeLeaves<TKept>(Arena arena)
        where TKept : unmanaged
    {
        var points = arena.RentColumns<TKept>(int.CreateSaturating((long)Leaves * leafSize), source.Count);
        for (int column = 0; column < points.Count; column++)
            points[column][order.Length..].Clear();
        return points.Slice(0, order.Length);
    }

    /// <summary>Cuts the large nodes a level at a time, and gives each small one to a thread whole.</summary>
    private void CutLevels(Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        int rows = order.Length;
        parallelRows = Math.Max(MinParallelRows, rows / (4 * scheduler.Threads));
        items = arena.Rent<ulong>(rows);
        level = arena.Rent<Subtree>(2 * (rows / parallelRows + 1));
        nextLevel = arena.Rent<Subtree>(2 * level.Length);
        level[0] = new Subtree(0, rows, Parent: 0, IsRight: false, Depth: 0);
        for (int count = 1; count > 0;)
        {
            nextLevel.Span.Clear();
            scheduler.For(count, 1, this, static (ref self, chunk) => self.Cut(self.level[chunk.Index], self.nextLevel.Slice(2 * chunk.Index, 2)));
            count = 0;
            foreach (var subtree in nextLevel)
            {
                if (subtree.End > 0)
                    level[count++] = subtree;
            }
        }
    }

    private readonly void Cut(Subtree subtree, Span<Subtree> deferred)
    {
        var (start, end, parent, isRight, depth) = subtree;
        ref int link = ref isRight ? ref nodes[parent].Right : ref nodes[parent].Left;
        Span<int> rows = order.Slice(start, end - start);
        if (rows.Length <= leafSize || IsDense(rows))
        {
            link = start / leafSize;
            starts[link] = start;
            starts.Span[(link + 1)..Scheduler.ChunkCount(end, leafSize)].Fill(end);
            return;
        }
        if (rows.Length > MinParallelRows)
            cancellation.ThrowIfCancellationRequested();

        int middle = start + Divide(rows, items.Slice(start, rows.Length), mayBeUneven: depth < KdIndex<T>.MaxDepth / 2),
            node = middle / leafSize;
        link = Leaves + node;
        Subtree left = new(start, middle, node, IsRight: false, depth + 1),
            right = new(middle, end, node, IsRight: true, depth + 1);
        if (rows.Length > parallelRows)
        {
            (deferred[0], deferred[1]) = (left, right);
            return;
        }
        Cut(left, default);
        Cut(right, default);
    }

    /// <summary>
    /// Reorders the rows about a cut, and returns its position: the median, or between those that have a column and those that lack it.
    /// </summary>
    private readonly int Divide(Span<int> rows, Span<ulong> keyed, bool mayBeUneven)
    {
        var (column, center, spread, hasGaps) = ChooseColumn(rows);
        ReadOnlySpan<T> values = source[column];
        // Single-precision keys only steer the cut; the boxes are fitted to the true values afterwards.
        T origin = T.CreateTruncating(center),
            scale = T.CreateTruncating(spread is > 1e-30 and < 1e30 || typeof(T) == typeof(float) || spread == 0 ? 1 : 1 / spread);
        for (int i = 0; i < rows.Length; i++)
            keyed[i] = Selection.Item(float.CreateTruncating((values[rows[i]] - origin) * scale), rows[i]);

        int front = rows.Length / 2;
        if (hasGaps && mayBeUneven)
        {
            front = 0;
            foreach (int row in rows)
                front += T.IsNaN(values[row]) ? 0 : 1;
        }
        front = Math.Clamp((front + leafSize / 2) / leafSize, 1, (rows.Length - 1) / leafSize) * leafSize;
        Selection.SmallestFirst(keyed, front);
        for (int i = 0; i < rows.Length; i++)
            rows[i] = (int)keyed[i];
        return front;
    }

    /// <summary>From a sample: a column that only some rows have, since a box is unbounded along it, or else the most spread out.</summary>
    private readonly (int Column, double Center, double Spread, bool HasGaps) ChooseColumn(ReadOnlySpan<int> rows)
    {
        int step = rows.Length / SampleSize;
        (int Column, double Center, double Spread, bool HasGaps) best = (0, 0, -1, false);
        for (int column = 0; column < source.Count; column++)
        {
            ReadOnlySpan<T> values = source[column];
            double sum = 0, deviation = 0;
            int known = 0;
            for (int i = 0; i < SampleSize; i++)
            {
                double value = double.CreateTruncating(values[rows[i * step]]);
                known += double.IsNaN(value) ? 0 : 1;
                sum += value / SampleSize;
            }
            if (known is > 1 and < SampleSize - 1)
                return (column, 0, 1, true);
            if (known < SampleSize)
                sum = known <= 1 ? double.NaN : double.CreateTruncating(T.MaxNumber(values[rows[0]], values[rows[step]]));
            for (int i = 0; i < SampleSize; i++)
                deviation += double.MaxNumber(Math.Abs(double.CreateTruncating(values[rows[i * step]]) - sum), 0);
            if (deviation > best.Spread && !double.IsNaN(sum))
                best = (column, sum, deviation, false);
        }
        return best;
    }

    private readonly bool IsDense(ReadOnlySpan<int> rows) =>
        Dense is { } criterion && Spans(rows, rows.Length / 4) && criterion.IsMetBy(rows) && Spans(rows, 1);

    /// <summary>Whether every <paramref name="step"/>th row has the same columns, and their box is within the radius from corner to corner.</summary>
    private readonly bool Spans(ReadOnlySpan<int> rows, int step)
    {
        double diagonal = 0;
        int shared = 0;
        for (int column = 0; column < source.Count && diagonal <= Predicate.Limit; column++)
        {
            ReadOnlySpan<T> values = source[column];
            T min = values[rows[0]], max = min;
            for (int i = step; i < rows.Length; i += step)
            {
                T value = values[rows[i]];
                if (T.IsNaN(value) != T.IsNaN(min))
                    return false;
                (min, max) = (T.MinNative(min, value), T.MaxNative(max, value));
            }
            if (T.IsNaN(min))
                continue;
            double side = double.CreateTruncating(max) - double.CreateTruncating(min);
            diagonal = norm.Add(diagonal, side);
            shared++;
        }
        return Predicate.Accepts(new(diagonal, shared), source.Count);
    }

    private readonly void MergeBoxes<TKept>(in Boxes<TKept> boxes, int box)
        where TKept : unmanaged, IFloatingPointIeee754<TKept>
    {
        if (box < Leaves)
            return;
        var (left, right) = nodes[box - Leaves];
        MergeBoxes(boxes, left);
        MergeBoxes(boxes, right);
        boxes.Merge(box, left, right);
    }

    private readonly record struct Subtree(int Start, int End, int Parent, bool IsRight, int Depth);
}
