using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>Builds a <see cref="WideIndex"/> in two passes over the rows. It holds about half as many bytes as they would as floats.</summary>
internal static class WideIndexBuilder<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MinSampleRows = 2048, MaxColumns = 1 << 16;

    /// <summary>A row farther than the root of this from the mean could overflow a sum of squares.</summary>
    private const float MaxSquare = 1e20f;

    private const int Grain = 2 * PanelProducts.Grain;

    /// <summary>
    /// Fails, leaving the caller to free the scratch memory, if floats cannot hold the rows. With a <paramref name="radius"/> it makes
    /// projections that suit searches within that.
    /// </summary>
    public static bool TryBuild(WideSource<T> source, double? radius, Scheduler scheduler, out WideIndex index)
    {
        var (arena, count) = (scheduler.Scratch, source.Points.Rows);
        index = default;
        int pivotCount = Pivots.CountFor(count), sampleRows = Math.Max(Math.Min(MinSampleRows, count / 4), Pivots.SampleRowsEach * pivotCount);
        if (source.Points.Count > MaxColumns || !WideSample.TryDraw(source, sampleRows, scheduler, out var sample) || !IsFineEnough(sample))
            return false;
        var directions = radius is { } given
            ? PrincipalAxes.For(sample.Rows.SliceColumns(0, Math.Min(MinSampleRows, sample.Rows.Count)), given * sample.Centering.Factor, scheduler)
            : sample.Rows.SliceColumns(0, 0);
        var axes = PanelProducts.PanelOf(directions, arena, asAxes: true);
        var pivots = new Pivots(sample.Rows, pivotCount, axes, scheduler);

        var nearest = arena.Rent<(int Group, float Reduced)>(count);
        scheduler.For(count, Grain, (Source: source, sample.Centering, Pivots: pivots, Nearest: nearest), static (ref job, chunk) =>
            Assign(job.Source, job.Centering, job.Pivots, job.Nearest.Slice(chunk.Start, chunk.Length), chunk)
        );
        if (!TryOrder(nearest, pivots.Groups, sample.Centering.Factor, scheduler, out index))
            return false;

        index = index with { Points = new(index.Blocks.Rows.Length, source.Points.Count, arena) };
        Quantize(source, sample.Centering, index, scheduler);
        index = index with { Projections = axes.Count > 0 ? Project(index, axes, scheduler) : index.Points };
        index = index with { Hyperplanes = new(index, scheduler) };
        return true;
    }

    /// <summary>
    /// Whether sixteen bits tell the rows apart. Where tight groups lie very far from each other, they would leave most of a group's pairs
    /// in doubt. Equal rows do no harm, since a search soon has enough of them.
    /// </summary>
    private static bool IsFineEnough(in WideSample sample)
    {
        const int Probes = 32, Others = 256;
        const float Resolution = 0.01f;
        int crowded = 0;
        for (int probe = 0; probe < Probes; probe++)
        {
            float least = Resolution * TensorPrimitives.Norm<float>(sample.Rows[probe]);
            for (int other = 0; other < Math.Min(Others, sample.Rows.Count); other++)
                crowded += TensorPrimitives.Distance<float>(sample.Rows[probe], sample.Rows[other]) is > 0 and var apart && apart < least ? 1 : 0;
        }
        return crowded < Probes * Others / 100;
    }

    /// <summary>A row that lacks a value gets no group, and one that is too far an infinite reduced distance.</summary>
    private static void Assign(WideSource<T> source, Centering centering, in Pivots pivots, Span<(int Group, float Reduced)> nearest, Chunk chunk)
    {
        var rows = chunk.Scratch.RentColumns<float>(source.Points.Count, chunk.Length);
        source.WriteRows(chunk.Start, centering, rows, chunk.Scratch);
        pivots.Assign(rows, nearest, chunk.Scratch);
        for (int row = 0; row < rows.Count; row++)
        {
            float square = TensorPrimitives.SumOfSquares<float>(rows[row]);
            if (square is not < MaxSquare)
                nearest[row] = (-1, square > 0 ? float.PositiveInfinity : 0);
        }
    }

    /// <summary>Within a group the rows go outwards from the pivot, so the ones near other groups share its last blocks.</summary>
    private static bool TryOrder(Buffer<(int Group, float Reduced)> nearest, int groups, double factor, Scheduler scheduler, out WideIndex index)
    {
        var arena = scheduler.Scratch;
        index = default;
        var keys = arena.Rent<int>(nearest.Length);
        int count = 0;
        for (int row = 0; row < keys.Length; row++)
        {
            if (float.IsPositiveInfinity(nearest[row].Reduced))
                return false;
            count += (keys[row] = nearest[row].Group) < 0 ? 0 : 1;
        }

        var members = new PatternGroups(keys, groups, arena);
        Buffer<int> rows = arena.Rent<int>(count), firstBlocks = arena.Rent<int>(groups + 1);
        Buffer<int> starts = arena.Rent<int>(count / BlockOrder.MaxSize + groups + 1), groupOf = arena.Rent<int>(starts.Length);
        var distances = arena.Rent<float>(count);
        (int blocks, int next, int kept) = (0, 0, 0);
        for (int group = 0; group < groups; group++)
        {
            scheduler.Checkpoint(group, groups);
            var own = members[group];
            if (own.IsEmpty)
                continue;
            for (int at = 0; at < own.Length; at++)
                (rows[next + at], distances[at]) = (own[at], nearest[own[at]].Reduced);
            distances.Span[..own.Length].Sort(rows.Span.Slice(next, own.Length));
            firstBlocks[kept] = blocks;
            for (int start = 0; start < own.Length; start += BlockOrder.MaxSize, blocks++)
                (starts[blocks], groupOf[blocks]) = (next + start, kept);
            (next, kept) = (next + own.Length, kept + 1);
        }
        (starts[blocks], firstBlocks[kept]) = (count, blocks);
        index = new(new(rows, starts.Slice(0, blocks + 1)), groupOf.Slice(0, blocks), firstBlocks.Slice(0, kept + 1), factor);
        return true;
    }

    private static void Quantize(WideSource<T> source, Centering centering, in WideIndex index, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        var positionOf = index.Blocks.Positions(source.Points.Rows, scheduler.Scratch);
        var work = (Source: source, Centering: centering, index.Points, PositionOf: positionOf);
        scheduler.For(positionOf.Length, Grain, work, static (ref job, chunk) =>
        {
            var rows = chunk.Scratch.RentColumns<float>(job.Points.Width, chunk.Length);
            job.Source.WriteRows(chunk.Start, job.Centering, rows, chunk.Scratch);
            for (int row = 0; row < rows.Count; row++)
            {
                if (job.PositionOf[chunk.Start + row] is >= 0 and var position)
                    job.Points.Write(position, rows[row], error: 0);
            }
        });
    }

    /// <summary>The error of a projection is derived in docs/exactness.md, "Projections".</summary>
    public static QuantizedRows Project(in WideIndex index, in DotPanel<float> axes, Scheduler scheduler)
    {
        var projections = new QuantizedRows(index.Blocks.Rows.Length, axes.Count, scheduler.Scratch);
        Debug.Assert(projections.Width == axes.Count && 2 * axes.Count <= axes.Columns, "The axes need no padding, and are few.");
        scheduler.For(index.Blocks.Count, 1, (Index: index, Axes: axes, Projections: projections), static (ref job, chunk) =>
        {
            var (points, found) = (job.Index.Points, job.Axes.Of(job.Index.Read(chunk.Index, chunk.Scratch), chunk.Scratch));
            double perLength = 1.5 * job.Axes.RelativeError;
            for (int at = 0, point = job.Index.Blocks.Starts[chunk.Index]; at < found.Count; at++, point++)
                job.Projections.Write(point, found[at], points.ErrorOf(point) + perLength * Math.Sqrt(points.SquaredNormOf(point)));
        });
        return projections;
    }
}
