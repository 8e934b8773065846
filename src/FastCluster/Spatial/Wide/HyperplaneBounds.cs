using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>
/// How far each block of a <see cref="WideIndex"/> keeps to its own side of the plane halfway between its group's mean and another's. Two
/// blocks are at least the sum of those signed distances apart. In many columns that is a far better lower bound than a ball or a box gives,
/// since a group is thin along any one line. What is taken off for rounding is derived in docs/exactness.md, "Hyperplanes".
/// </summary>
internal readonly struct HyperplaneBounds
{
    /// <summary>Means nearer than this give no plane, since their squared distance could have underflowed.</summary>
    private const double MinMeanDistance = 1e-12;

    /// <summary>Of shape (groups, blocks): the least signed distance from a block's points to the plane between its group and each other.</summary>
    private readonly Columns<float> ofBlock;

    /// <summary>Of shape (groups, groups): the same for all the points of a group.</summary>
    private readonly Columns<float> ofGroup;

    private readonly Buffer<int> groupOf;

    public HyperplaneBounds(in WideIndex index, Scheduler scheduler)
    {
        var (arena, groups) = (scheduler.Scratch, index.GroupCount);
        (ofBlock, ofGroup, groupOf) = (arena.RentPacked<float>(groups, index.Blocks.Count), arena.RentPacked<float>(groups, groups), index.GroupOf);
        using var scope = arena.Open();
        var means = arena.RentPacked<float>(index.Points.Columns, groups);
        var lengths = arena.Rent<float>(groups);
        scheduler.For(groups, 1, (Index: index, Means: means, Lengths: lengths), static (ref job, chunk) =>
            job.Lengths[chunk.Index] = Average(job.Index, chunk.Index, job.Means[chunk.Index], chunk.Scratch)
        );

        // Until the blocks are done, a group's column holds the distances between the means.
        scheduler.For(groups, 1, (Means: means, Apart: ofGroup), static (ref job, chunk) =>
        {
            for (int other = 0; other <= chunk.Index; other++)
            {
                float apart = TensorPrimitives.Distance<float>(job.Means[other], job.Means[chunk.Index]);
                job.Apart[other, chunk.Index] = job.Apart[chunk.Index, other] = apart;
            }
        });
        var panel = PanelProducts.PanelOf(means, arena);
        scheduler.For(index.Blocks.Count, 1, (Self: this, Index: index, Panel: panel, Lengths: lengths), static (ref job, chunk) =>
            job.Self.WriteBlock(job.Index, chunk.Index, job.Panel, job.Lengths, chunk.Scratch)
        );
        ofGroup.Flat.Fill(float.PositiveInfinity);
        for (int block = 0; block < index.Blocks.Count; block++)
            TensorPrimitives.Min<float>(ofGroup[groupOf[block]], ofBlock[block], ofGroup[groupOf[block]]);
    }

    /// <summary>A lower bound on the distances between two blocks. It may be negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Between(int block, int other) => (double)ofBlock[groupOf[other], block] + ofBlock[groupOf[block], other];

    /// <summary>The same between a block and all of a group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ToGroup(int block, int group) => (double)ofBlock[group, block] + ofGroup[groupOf[block], group];

    /// <summary>Returns the mean's length.</summary>
    private static float Average(in WideIndex index, int group, Span<float> mean, ScratchArena arena)
    {
        var (first, end) = (index.FirstBlocks[group], index.FirstBlocks[group + 1]);
        mean.Clear();
        for (int block = first; block < end; block++)
        {
            using var scope = arena.Open();
            var rows = index.Read(block, arena);
            for (int row = 0; row < rows.Count; row++)
                TensorPrimitives.Add(mean, rows[row], mean);
        }
        TensorPrimitives.Divide(mean, index.Blocks.Starts[end] - index.Blocks.Starts[first], mean);
        return TensorPrimitives.Norm<float>(mean);
    }

    private void WriteBlock(in WideIndex index, int block, in DotPanel<float> panel, ReadOnlySpan<float> lengths, Arena arena)
    {
        var scores = panel.Of(index.Read(block, arena), arena);
        Span<float> toPlanes = ofBlock[block];
        toPlanes.Fill(float.PositiveInfinity);
        (int own, double length, double error) = (groupOf[block], 0, 0);
        for (int at = 0, point = index.Blocks.Starts[block]; at < scores.Count; at++, point++)
        {
            TensorPrimitives.Subtract(scores[at], scores[own, at], scores[at]);
            TensorPrimitives.Min<float>(toPlanes, scores[at], toPlanes);
            (length, error) = (Math.Max(length, Math.Sqrt(index.Points.SquaredNormOf(point))), Math.Max(error, index.Points.ErrorOf(point)));
        }

        // Both blocks divide by the same rounded distance, so its error is only a share of their sum.
        for (int group = 0; group < toPlanes.Length; group++)
        {
            double apart = ofGroup[group, own],
                toPlane = (toPlanes[group] - panel.Error(length, lengths[own]) - panel.Error(length, lengths[group])) / apart;
            toPlanes[group] = apart > MinMeanDistance ? (float)(toPlane - panel.RelativeError * Math.Abs(toPlane) - error) : float.NegativeInfinity;
        }
    }
}
