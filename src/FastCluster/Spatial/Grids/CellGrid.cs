using System.Runtime.Intrinsics;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

internal static class CellGrid
{
    public const int MaxDimensions = 3;

    /// <summary>The grid columns around one.</summary>
    public const int MaxGridColumns = 8;

    /// <summary>Entries of <see cref="long.MaxValue"/> after the last block's cells, so that a search needs no end test.</summary>
    public const int Sentinels = 8;

    /// <summary>The most that two neighbours' cell indexes can differ by.</summary>
    public const int Window = 2;

    /// <summary>A cell's side over half the radius. It keeps neighbours within the window: see docs/exactness.md, "The cell grid".</summary>
    public const double SideFactor = 1 + 1e-6;
}

/// <summary>Rows in the order of <see cref="CellKeys{T}"/>, cut into blocks, none of which spans two grid columns.</summary>
/// <param name="Rows">The rows.</param>
/// <param name="Starts">Each block's first position among them, then their number.</param>
/// <param name="GridColumnOffsets">
/// What to add to a cell's number to move to each grid column around it: the nearest first, and an earlier and a later one in turn.
/// </param>
internal readonly record struct CellOrder(Buffer<int> Rows, Buffer<int> Starts, Buffer<long> GridColumnOffsets)
{
    /// <summary>The cell of each block's first point: its grid column and, in the lowest <see cref="CellIndexBits"/>, its cell index.</summary>
    public Buffer<long> FirstCells { get; init; }

    /// <summary>The same of its last point.</summary>
    public Buffer<long> LastCells { get; init; }

    public int CellIndexBits { get; init; }

    /// <summary>The index of the last cell in a grid column. That of the first is <see cref="CellGrid.Window"/>.</summary>
    public long LastCellIndex { get; init; }
}

/// <summary>
/// Blocks in the order of <see cref="CellKeys{T}"/>. The blocks near one lie in a short run of each grid column around it, and
/// those runs only move forward, so cursors find them without hashing.
/// </summary>
internal readonly unsafe struct CellGrid<T>(Blocks<T> blocks, in CellOrder order) : IBlockIndex<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<long> firstCells = order.FirstCells, lastCells = order.LastCells, gridColumnOffsets = order.GridColumnOffsets;

    public Blocks<T> Blocks => blocks;

    /// <summary>Indexes the complete rows. Fails, leaving the caller to free the scratch memory, if they are too sparse for a grid.</summary>
    public static bool TryBuild(
        Columns<T> source, in RadiusPredicate<T> predicate, CoreCriterion criterion, Scheduler scheduler, out CellGrid<T> grid
    )
    {
        grid = default;
        var shape = new GridShape(predicate.Radius, SplitsCells: predicate.Norm == Norm.Manhattan && source.Count > 1);

        // Where the square of the radius underflows, points far beyond the radius count as neighbours.
        if (!predicate.IsLimitInRange || !CellGridBuilder<T>.TryBuild(source, shape, criterion, scheduler, out var order))
            return false;
        grid = new(new(order.Rows, order.Starts, source.Count, predicate.Norm, scheduler.Scratch), order);
        grid.Blocks.LoadAll(source, scheduler);
        return true;
    }

    public int FindNear(int block, bool earlierOnly, T limit, ref BlockSearch<T> search) =>
        FindNear(block, firstCells[block] - CellGrid.Window, lastCells[block] + CellGrid.Window, earlierOnly, limit, ref search);

    /// <summary>
    /// The same among the cells from <paramref name="first"/> to <paramref name="last"/> of the block's grid column, and those beside them.
    /// The search's cursors must not have passed those.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FindNear(int block, long first, long last, bool earlierOnly, T limit, ref BlockSearch<T> search)
    {
        Debug.Assert(search.Found.Length >= blocks.Count + CellGrid.Sentinels, "A run is written eight blocks at a time.");
        Debug.Assert(firstCells.Length == blocks.Count + CellGrid.Sentinels, "Cells are read eight at a time, up to the sentinels.");
        blocks.Boxes.ProbeOfBox(block, search.Probe);
        int* found = search.Found.Pointer, cursors = search.Cursors.Pointer;
        int count = 0;
        for (int other = block - 1; other >= 0 && lastCells[other] >= first; other--)
            found[count++] = other;
        if (!earlierOnly)
            count = AppendRun(block + 1, last, found, count);
        for (int gridColumn = 0; gridColumn < gridColumnOffsets.Length; gridColumn += earlierOnly ? 2 : 1)
        {
            long offset = gridColumnOffsets[gridColumn];
            count = AppendRun(cursors[gridColumn] = Advance(cursors[gridColumn], first + offset), last + offset, found, count);
        }
        return blocks.Boxes.KeepNear(search.Found.Slice(0, count), search.Probe, limit);
    }

    /// <summary>Lists the blocks from <paramref name="next"/> on that start by <paramref name="cell"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int AppendRun(int next, long cell, int* found, int count)
    {
        for (int taken = CellGrid.Sentinels; taken == CellGrid.Sentinels; count += taken, next += taken)
        {
            taken = CountBelow(firstCells.Pointer + next, cell + 1);
            (Vector256<int>.Indices + Vector256.Create(next)).Store(found + count);
        }
        return count;
    }

    /// <summary>The first block from <paramref name="cursor"/> on that reaches <paramref name="cell"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Advance(int cursor, long cell)
    {
        int behind = CountBelow(lastCells.Pointer + cursor, cell);
        return behind < CellGrid.Sentinels ? cursor + behind : Gallop(cursor + behind, cell);
    }

    private int Gallop(int low, long cell)
    {
        int high = low;
        for (int stride = CellGrid.Sentinels; lastCells[high] < cell; stride *= 2)
            (low, high) = (high, Math.Min(high + stride, blocks.Count));
        while (high - low > CellGrid.Sentinels)
        {
            int middle = (low + high) >>> 1;
            (low, high) = lastCells[middle] < cell ? (middle, high) : (low, middle);
        }
        return low + CountBelow(lastCells.Pointer + low, cell);
    }

    /// <summary>How many of eight ascending cells are below <paramref name="cell"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountBelow(long* cells, long cell) =>
        BitOperations.PopCount(Vector512.LessThan(Vector512.Load(cells), Vector512.Create(cell)).ExtractMostSignificantBits());
}
