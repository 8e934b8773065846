using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>No index at all: tiles in row order, each near every other. For few rows, or where no box would prune anything.</summary>
internal readonly struct AllPairs<T> : IBlockIndex<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public AllPairs(Columns<T> source, Buffer<int> rows, Norm norm, Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        int count = Scheduler.ChunkCount(rows.Length, Tile.Size);
        Blocks = new(rows, arena.Rent<int>(count + 1), source.Count, norm, arena);
        for (int block = 0; block <= count; block++)
            Blocks.Starts[block] = (int)Math.Min((long)block * Tile.Size, rows.Length);
        Blocks.LoadAll(source, scheduler);
    }

    public Blocks<T> Blocks { get; }

    public int FindNear(int block, bool earlierOnly, T limit, ref BlockSearch<T> search)
    {
        // Rows that are close in a file are often close in space, so the list runs outward from the block.
        int count = 0, below = earlierOnly ? block : Blocks.Count;
        for (int step = 1; step <= block || block + step < below; step++)
        {
            if (step <= block)
                search.Found[count++] = block - step;
            if (block + step < below)
                search.Found[count++] = block + step;
        }
        return count;
    }
}
