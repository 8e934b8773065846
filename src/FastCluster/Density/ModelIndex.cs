using System.Numerics;
using FastCluster.Data;
using FastCluster.Gaps;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>A model's tree over its points, in memory of its own, with the distance that it is searched within.</summary>
internal sealed class ModelIndex<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly PinnedArena memory = new();
    private readonly KdIndex<T> tree;
    private readonly Reach<T> reach;

    public ModelIndex(Columns<T> points, Reach<T> reach, Scheduler scheduler)
    {
        this.reach = reach;
        var indexed = RowSelection.Lacking(points, 0, reach.Rescaled ? points.Count - 1 : 0, scheduler);
        tree = new KdIndexBuilder<T>(points, KdIndex<T>.PointLeafSize, reach.Norm) { Reach = reach }.Build(memory.Copy<int>(indexed), memory, scheduler);
    }

    /// <summary>The label that a border row would get here: the lowest among its core neighbours.</summary>
    public int LowestCoreCluster(ReadOnlySpan<T> point, ScannedPoints scan)
    {
        var lowest = new LowestCluster(scan, reach, point);
        tree.Search(point, ref lowest);
        return (int)lowest.Number;
    }

    /// <summary>The label that an incomplete row's look-alikes vote for.</summary>
    public int Vote(ReadOnlySpan<T> point, int[] labels)
    {
        var nearest = new NearestFew<T>(-1);
        tree.Search(point, ref nearest, Lookalikes<T>.LeafBudget);
        Span<int> ballots = stackalloc int[NearestFew.Count];
        ballots = ballots[..nearest.CountWithin(reach.Limit)];
        for (int rank = 0; rank < ballots.Length; rank++)
            ballots[rank] = labels[nearest.RowAt(rank)];
        return new Vote(ballots, nearest.CountWithin(0)).Winner();
    }

    private ref struct LowestCluster(ScannedPoints scan, Reach<T> reach, ReadOnlySpan<T> point) : IPointCollector<T>
    {
        private readonly ReadOnlySpan<T> point = point;

        /// <summary>Unsigned, so that noise is above every cluster.</summary>
        public uint Number { get; private set; } = uint.MaxValue;

        /// <summary>A sum over shared columns only grows when it is scaled up to all, so it bounds the search under gaps too.</summary>
        public readonly T Limit => Number == 0 ? T.NegativeOne : reach.Possible;

        public void Take(scoped in Blocks<T> blocks, int start, ulong found, scoped in RunValues<T> distances)
        {
            foreach (int at in new SetBits(found))
            {
                int row = blocks.Rows[start + at];
                if ((uint)scan.Labels[row] < Number && scan.IsCore[row] && reach.Joins(blocks.Points, start + at, point))
                    Number = (uint)scan.Labels[row];
            }
        }
    }
}
