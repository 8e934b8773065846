using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>Points reordered so that near ones are adjacent, and cut into blocks with bounding boxes. A block may be empty.</summary>
internal readonly struct Blocks<T>(Columns<T> points, Buffer<int> rows, Buffer<int> starts, Boxes<T> boxes)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public readonly Columns<T> Points = points;

    /// <summary>The row that each point came from.</summary>
    public readonly Buffer<int> Rows = rows;

    /// <summary>Each block's first point, then the number of points.</summary>
    public readonly Buffer<int> Starts = starts;

    public readonly Boxes<T> Boxes = boxes;

    /// <summary>Takes room for the points and for a box around each block. They must then be loaded.</summary>
    public Blocks(Buffer<int> rows, Buffer<int> starts, int columns, Norm norm, Arena arena)
        : this(arena.RentColumns<T>(rows.Length, columns), rows, starts, new Boxes<T>(arena, starts.Length - 1, columns, norm)) { }

    public int Count => Starts.Length - 1;

    /// <summary>The blocks in a chunk of a loop that does only a few operations on each point.</summary>
    public int LightGrain => (int)Math.Max(1, 4096L * Count / Math.Max(1, Rows.Length));

    /// <summary>Whether the points may lack values.</summary>
    public bool HaveGaps { get; init; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SizeOf(int block) => Starts[block + 1] - Starts[block];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Columns<T> PointsOf(int block) => Points.Slice(Starts[block], SizeOf(block));

    /// <summary>Fetches the points of some consecutive blocks from their rows, and fits their boxes.</summary>
    public void Load<TSource>(Columns<TSource> source, int firstBlock, int endBlock)
        where TSource : unmanaged, IFloatingPointIeee754<TSource>
    {
        int start = Starts[firstBlock], count = Starts[endBlock] - start;
        source.GatherAs(Rows.Slice(start, count), Points.Slice(start, count));
        Enclose(firstBlock, endBlock);
    }

    /// <summary>Fits the boxes of some consecutive blocks.</summary>
    public void Enclose(int firstBlock, int endBlock)
    {
        for (int block = firstBlock; block < endBlock; block++)
        {
            if (SizeOf(block) > 0)
                Boxes.Enclose(block, PointsOf(block));
        }
    }

    /// <summary>Offers the collector the points from <paramref name="start"/> to <paramref name="end"/> that are within its limit.</summary>
    public void Scan<TCollector>(int start, int end, scoped ReadOnlySpan<T> point, ref TCollector collector)
        where TCollector : IPointCollector<T>, allows ref struct
    {
        Unsafe.SkipInit(out RunValues<T> distances);
        for (; start < end; start += PartialDistance.RunLength)
        {
            var run = Points.Slice(start, Math.Min(PartialDistance.RunLength, end - start));
            ulong found = HaveGaps
                ? PartialDistance.ToRunWithGaps(run, point, collector.Limit, ref distances, Boxes.Norm)
                : PartialDistance.ToRun(run, point, collector.Limit, ref distances, Boxes.Norm);
            if (found != 0)
                collector.Take(in this, start, found, in distances);
        }
    }

    public void LoadAll<TSource>(Columns<TSource> source, Scheduler scheduler)
        where TSource : unmanaged, IFloatingPointIeee754<TSource> =>
        scheduler.For(Count, LightGrain, (Blocks: this, Source: source), static (ref job, chunk) =>
            job.Blocks.Load(job.Source, chunk.Start, chunk.End)
        );
}
