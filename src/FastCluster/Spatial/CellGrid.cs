using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

internal static class CellGrid
{
    public const int MaxDimensions = 3;

    /// <summary>The pencils around one.</summary>
    public const int MaxPencils = 8;

    /// <summary>Entries of <see cref="long.MaxValue"/> after the last block's steps, so that a search needs no end test.</summary>
    public const int Sentinels = 8;

    /// <summary>The most steps that can lie between two neighbours.</summary>
    public const int Window = 2;

    /// <summary>How much wider than half the reach a cell is, so that rounding cannot put a neighbour outside the window.</summary>
    public const double Widening = 1 + 1e-6;
}

/// <summary>Rows in the order of <see cref="CellKeys{T}"/>, cut into blocks, none of which spans two pencils.</summary>
/// <param name="Rows">The rows.</param>
/// <param name="Starts">Each block's first place among them, then their number.</param>
/// <param name="PencilOffsets">
/// What to add to a step to move to each pencil around it: the nearest first, and an earlier and a later one in turn.
/// </param>
internal readonly record struct CellOrder(Buffer<int> Rows, Buffer<int> Starts, Buffer<long> PencilOffsets)
{
    /// <summary>The pencil and, in the lowest <see cref="StepBits"/>, the step of each block's first point.</summary>
    public Buffer<long> FirstSteps { get; init; }

    /// <summary>The same of its last point.</summary>
    public Buffer<long> LastSteps { get; init; }

    public int StepBits { get; init; }

    /// <summary>The step of the last cell along a pencil. That of the first is <see cref="CellGrid.Window"/>.</summary>
    public long LastStep { get; init; }
}

/// <summary>
/// Blocks in the order of <see cref="CellKeys{T}"/>. The blocks near one lie in a short run of each pencil around it, and
/// those runs only move forward, so cursors find them without hashing.
/// </summary>
internal readonly unsafe struct CellGrid<T>(Blocks<T> blocks, in CellOrder order) : IBlockIndex<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<long> firstSteps = order.FirstSteps, lastSteps = order.LastSteps, pencilOffsets = order.PencilOffsets;

    public Blocks<T> Blocks => blocks;

    /// <summary>Fails, leaving the caller to free the scratch memory, if the data is too wide or too sparse for a grid.</summary>
    public static bool TryBuild(Columns<T> source, in Reach<T> reach, Quorum quorum, Scheduler scheduler, out CellGrid<T> grid)
    {
        grid = default;
        var shape = new GridShape(reach.Radius, SplitsCells: reach.Norm == Norm.Manhattan && source.Count > 1);

        // Where the square of the radius underflows, points far beyond the radius count as neighbours.
        bool suits = !reach.Rescaled && reach.IsLimitInRange;
        if (!suits || !CellGridBuilder<T>.TryBuild(source, shape, quorum, scheduler, out var order))
            return false;
        grid = new(new(order.Rows, order.Starts, source.Count, reach.Norm, scheduler.Scratch), order);
        grid.Blocks.LoadAll(source, scheduler);
        return true;
    }

    public int FindNear(int block, bool earlierOnly, T limit, ref BlockSearch<T> search) =>
        FindWithinSteps(block, CellGrid.Window, earlierOnly, limit, ref search);

    /// <summary>The same from anywhere along the block's pencil and the two beside it, for a grid in two dimensions.</summary>
    public int FindInWholePencils(int block, int stepBits, bool earlierOnly, T limit, ref BlockSearch<T> search)
    {
        long pencil = firstSteps[block] >> stepBits;
        int first = Gallop(0, pencil - 1 << stepBits), end = earlierOnly ? block : Gallop(block, pencil + 2 << stepBits), count = 0;
        for (int other = first; other < end; other++)
        {
            search.Found[count] = other;
            count += other == block ? 0 : 1;
        }
        blocks.Boxes.ProbeOfBox(block, search.Probe);
        return blocks.Boxes.KeepNear(search.Found.Slice(0, count), search.Probe, limit);
    }

    /// <summary>The window must be the same all along a pencil, and must not reach into the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FindWithinSteps(int block, long window, bool earlierOnly, T limit, ref BlockSearch<T> search)
    {
        blocks.Boxes.ProbeOfBox(block, search.Probe);
        long first = firstSteps[block] - window,
            last = lastSteps[block] + window;
        int* found = search.Found.Pointer,
            cursors = search.Cursors.Pointer;
        int count = 0;
        for (int other = block - 1; other >= 0 && lastSteps[other] >= first; other--)
            found[count++] = other;
        if (!earlierOnly)
            count = AppendRun(block + 1, last, found, count);
        for (int pencil = 0; pencil < pencilOffsets.Length; pencil += earlierOnly ? 2 : 1)
        {
            long offset = pencilOffsets[pencil];
            count = AppendRun(cursors[pencil] = Advance(cursors[pencil], first + offset), last + offset, found, count);
        }
        return blocks.Boxes.KeepNear(search.Found.Slice(0, count), search.Probe, limit);
    }

    /// <summary>Lists the blocks from <paramref name="next"/> on that start by <paramref name="step"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int AppendRun(int next, long step, int* found, int count)
    {
        for (int taken = CellGrid.Sentinels; taken == CellGrid.Sentinels; count += taken, next += taken)
        {
            taken = CountBelow(firstSteps.Pointer + next, step + 1);
            (Vector256<int>.Indices + Vector256.Create(next)).Store(found + count);
        }
        return count;
    }

    /// <summary>The first block from <paramref name="cursor"/> on that reaches <paramref name="step"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Advance(int cursor, long step)
    {
        int behind = CountBelow(lastSteps.Pointer + cursor, step);
        return behind < CellGrid.Sentinels ? cursor + behind : Gallop(cursor + behind, step);
    }

    private int Gallop(int low, long step)
    {
        int high = low;
        for (int stride = CellGrid.Sentinels; lastSteps[high] < step; stride *= 2)
            (low, high) = (high, Math.Min(high + stride, blocks.Count));
        while (high - low > CellGrid.Sentinels)
        {
            int middle = (low + high) >>> 1;
            (low, high) = lastSteps[middle] < step ? (middle, high) : (low, middle);
        }
        return low + CountBelow(lastSteps.Pointer + low, step);
    }

    /// <summary>How many of eight ascending steps are below <paramref name="step"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountBelow(long* steps, long step) =>
        BitOperations.PopCount(Vector512.LessThan(Vector512.Load(steps), Vector512.Create(step)).ExtractMostSignificantBits());
}
