using System.Runtime.Intrinsics;
using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>Orders the complete rows for a <see cref="CellGrid{T}"/>: keys, a sort, then cuts into blocks.</summary>
internal struct CellGridBuilder<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int CutGrain = 4096;

    /// <summary>With fewer points a block than this, vectors run nearly empty and boxes outweigh the points.</summary>
    private const int MinPointsPerBlock = 4;

    /// <summary>A tile gives up points to end on a cell's edge, which keeps its box tight, as long as this many remain.</summary>
    private const int MinTileFill = 11;

    private Columns<T> source;
    private Columns<T> minima, maxima;
    private Buffer<int> chunkOffsets;
    private CellKeys<T> keys;
    private Buffer<ulong> items;
    private Buffer<ulong> cuts;
    private GridShape shape;
    private CoreCriterion criterion;
    private int minDense;
    private CellOrder order;

    private readonly ulong RowMask => (1UL << keys.RowBits) - 1;

    /// <summary>Fails, leaving the caller to free the scratch memory, if the data is too sparse for a grid.</summary>
    public static bool TryBuild(Columns<T> source, GridShape shape, CoreCriterion criterion, Scheduler scheduler, out CellOrder order)
    {
        var builder = new CellGridBuilder<T>
        {
            source = source,
            shape = shape,
            criterion = criterion,
            minDense = Math.Max(criterion.MinRows, Tile.Size + 1),
        };
        bool isBuilt = builder.TrySort(scheduler) && builder.TryCut(scheduler);
        order = builder.order;
        return isBuilt;
    }

    private bool TrySort(Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        int chunks = Scheduler.ChunkCount(source.Rows, Scheduler.LightGrain);
        minima = arena.RentPacked<T>(chunks, source.Count);
        maxima = arena.RentPacked<T>(chunks, source.Count);
        chunkOffsets = arena.Rent<int>(chunks + 1);
        scheduler.For(source.Rows, Scheduler.LightGrain, this, static (ref self, chunk) => self.Survey(chunk));
        int complete = PrefixSum.Exclusive(chunkOffsets);

        Span<T> min = stackalloc T[source.Count], max = stackalloc T[source.Count];
        for (int column = 0; column < source.Count; column++)
            (min[column], max[column]) = (RowSurvey.Extent<T>(minima[column]).Min, RowSurvey.Extent<T>(maxima[column]).Max);
        if (complete == 0 || !CellKeys<T>.TryPlan(source, shape, min, max, out keys))
            return false;

        items = arena.Rent<ulong>(complete);
        cuts = arena.Rent<ulong>(complete);
        scheduler.For(source.Rows, Scheduler.LightGrain, this, static (ref self, chunk) =>
            self.keys.Write(chunk, self.items.Span[self.chunkOffsets[chunk.Index]..self.chunkOffsets[chunk.Index + 1]])
        );
        RadixSort.Sort(items, cuts, keys.RowBits, keys.KeyBits, scheduler);
        return true;
    }

    private readonly void Survey(Chunk chunk)
    {
        var rows = source.Slice(chunk.Start, chunk.Length);
        for (int column = 0; column < rows.Count; column++)
            (minima[chunk.Index, column], maxima[chunk.Index, column]) = RowSurvey.Extent<T>(rows[column]);
        chunkOffsets[chunk.Index] = RowSurvey.CountComplete(rows);
    }

    private bool TryCut(Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        chunkOffsets = arena.Rent<int>(Scheduler.ChunkCount(items.Length, CutGrain) + 1);
        scheduler.For(items.Length, CutGrain, this, static (ref self, chunk) => self.Cut(chunk));
        int count = PrefixSum.Exclusive(chunkOffsets);
        if (count > items.Length / MinPointsPerBlock)
            return false;

        order = new(arena.Rent<int>(items.Length), arena.Rent<int>(count + 1), GridColumnOffsets(arena))
        {
            FirstCells = arena.Rent<long>(count + CellGrid.Sentinels),
            LastCells = arena.Rent<long>(count + CellGrid.Sentinels),
            CellIndexBits = keys.CellIndexBits,
            LastCellIndex = keys.LastCellIndex,
        };
        order.FirstCells.Span[count..].Fill(long.MaxValue);
        order.LastCells.Span[count..].Fill(long.MaxValue);
        order.Starts[count] = items.Length;
        scheduler.For(items.Length, CutGrain, this, static (ref self, chunk) => self.Fill(chunk));
        return true;
    }

    /// <summary>Lists where the chunk's blocks end, in the half of the sort's memory that is now free.</summary>
    private readonly void Cut(Chunk chunk)
    {
        ReadOnlySpan<ulong> sorted = items.Slice(chunk.Start, chunk.Length);
        int cellShift = keys.RowBits, gridColumnShift = cellShift + keys.SubcellBits + keys.CellIndexBits, count = 0;
        for (int start = 0, end, lightUntil = 0; start < sorted.Length; start = end)
        {
            end =
                start < lightUntil ? start
                : shape.SplitsCells ? start + CountMutualNeighbors(sorted[start..], gridColumnShift)
                : EndOfDenseCell(sorted, start, cellShift);

            // A run that falls short is cut into tiles, and not looked at again for each.
            if (end > start && !IsEnough(sorted[start..end]))
                (lightUntil, end) = (end, start);
            if (end == start)
                end = EndOfTile(sorted, start, cellShift, gridColumnShift);
            cuts[chunk.Start + count++] = (ulong)(chunk.Start + end);
        }
        chunkOffsets[chunk.Index] = count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly bool IsEnough(ReadOnlySpan<ulong> run) =>
        run.Length >= minDense && (criterion.Weights.IsEmpty || criterion.IsMetByWeightOf(run, RowMask));

    /// <summary>How many items of a grid column, from a dense cell on, fit in a box whose sides add up to no more than the radius.</summary>
    private readonly int CountMutualNeighbors(ReadOnlySpan<ulong> sorted, int gridColumnShift)
    {
        if (sorted.Length <= Tile.Size || !Same(sorted[0], sorted[Tile.Size], keys.RowBits + keys.PartBits))
            return 0;
        Vector256<double> low = Vector256.Create(double.PositiveInfinity), high = -low;
        var (points, count) = (source, 0);
        for (; count < sorted.Length && Same(sorted[0], sorted[count], gridColumnShift); count++)
        {
            int row = (int)(sorted[count] & RowMask);
            double third = points.Count > 2 ? double.CreateTruncating(points[row, 2]) : 0;
            var point = Vector256.Create(double.CreateTruncating(points[row, 0]), double.CreateTruncating(points[row, 1]), third, 0);
            (low, high) = (Vector256.MinNative(low, point), Vector256.MaxNative(high, point));
            var sides = high - low;
            if (sides[0] + sides[1] + sides[2] > shape.Radius)
                break;
        }
        return count;
    }

    /// <summary><paramref name="start"/> itself if too few points are left in its cell for a dense block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly int EndOfDenseCell(ReadOnlySpan<ulong> sorted, int start, int cellShift)
    {
        if (sorted.Length - start < minDense || !Same(sorted[start], sorted[start + minDense - 1], cellShift))
            return start;
        int end = start + minDense;
        while (end < sorted.Length && Same(sorted[start], sorted[end], cellShift))
            end++;
        return end;
    }

    private readonly int EndOfTile(ReadOnlySpan<ulong> sorted, int start, int cellShift, int gridColumnShift)
    {
        int end = Math.Min(start + Tile.Size, sorted.Length);
        while (!Same(sorted[start], sorted[end - 1], gridColumnShift))
            end--;
        if (end == sorted.Length)
            return end;
        int edge = end;
        while (edge > start && Same(sorted[edge - 1], sorted[end], cellShift))
            edge--;
        bool nextIsDense = sorted.Length - edge >= minDense && Same(sorted[edge], sorted[edge + minDense - 1], cellShift);
        return edge > start && (edge - start >= MinTileFill || nextIsDense) ? edge : end;
    }

    private readonly void Fill(Chunk chunk)
    {
        int first = chunkOffsets[chunk.Index], end = chunkOffsets[chunk.Index + 1], indexShift = keys.RowBits + keys.SubcellBits;
        for (int block = first, start = chunk.Start; block < end; block++)
        {
            int stop = (int)cuts[chunk.Start + block - first];
            order.Starts[block] = start;
            order.FirstCells[block] = (long)(items[start] >> indexShift);
            order.LastCells[block] = (long)(items[stop - 1] >> indexShift);
            start = stop;
        }
        ReadOnlySpan<ulong> sorted = items.Slice(chunk.Start, chunk.Length);
        Span<int> rows = order.Rows.Slice(chunk.Start, chunk.Length);
        ulong rowMask = RowMask;
        for (int i = 0; i < sorted.Length; i++)
            rows[i] = (int)(sorted[i] & rowMask);
    }

    private readonly Buffer<long> GridColumnOffsets(Arena arena)
    {
        long beside = 1L << keys.CellIndexBits, above = keys.GridColumnsPerLayer << keys.CellIndexBits;
        ReadOnlySpan<long> offsets = [-beside, beside, -above, above, -above - beside, above + beside, -above + beside, above - beside];
        int around = source.Count switch
        {
            3 => CellGrid.MaxGridColumns,
            2 => 2,
            _ => 0,
        };
        return arena.Copy(offsets[..around]);
    }

    private static bool Same(ulong first, ulong second, int shift) => (first ^ second) >> shift == 0;
}
