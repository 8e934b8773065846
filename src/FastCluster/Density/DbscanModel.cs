using System.Numerics;
using System.Numerics.Tensors;
using FastCluster.Clouds;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Gaps;
using FastCluster.Kernels;
using FastCluster.Spatial;

namespace FastCluster.Density;

/// <summary>
/// The points as the scan saw and labelled them, before any vote moved a row or any cluster was removed for its size. A complete row's
/// label followed from these alone, so a model that holds them gives it that label again.
/// </summary>
/// <param name="Points">The filled rows, or the voxels' centroids.</param>
/// <param name="Labels">Each point's cluster in the scan.</param>
/// <param name="IsCore">Whether it was core there.</param>
internal sealed record ScannedPoints(Dataset Points, int[] Labels, bool[] IsCore)
{
    public double Epsilon { get; init; }

    /// <summary>Whether the points are in scaled units, and not the input's.</summary>
    public bool AreScaled { get; init; }

    /// <summary>Whether points with gaps were compared on the columns that they share.</summary>
    public bool ComparesGaps { get; init; }

    /// <summary>The label that each of the scan's clusters ended with; null if each kept its own.</summary>
    public int[]? Numbers { get; init; }

    public Slab? Plane { get; init; }

    public VoxelGrid? Grid { get; init; }
}

internal abstract class DbscanModel(Schema schema, int clusters, ScannedPoints scan) : ClusterModel(schema, clusters)
{
    public ScannedPoints Scan => scan;

    public static DbscanModel Create(Schema schema, int clusters, ScannedPoints scan) =>
        scan.Points is Dataset<float> ? new Indexed<float>(schema, clusters, scan) : new Indexed<double>(schema, clusters, scan);

    private sealed class Indexed<T> : DbscanModel
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private readonly PinnedArena memory = new();
        private readonly Lazy<(KdIndex<T> Tree, Dictionary<Point3, int>? Voxels)> index;
        private readonly Reach<T> reach;

        public Indexed(Schema schema, int clusters, ScannedPoints scan)
            : base(schema, clusters, scan)
        {
            reach = new Reach<T>(scan.Epsilon, scan.Points.ColumnCount, scan.ComparesGaps);
            index = new(() => Build((Dataset<T>)scan.Points));
        }

        internal override int PredictScaled(Span<double> row, Span<double> memberships)
        {
            using var point = new RowBuffer<T>(stackalloc T[RowBuffer.StackLength], row.Length);
            TensorPrimitives.ConvertTruncating<double, T>(row, point.Span);
            if (Scan.Plane?.Holds<T>(point.Span) == true)
                return Dbscan.PlaneLabel;

            int label =
                Scan.Grid is { } grid && index.Value.Voxels!.TryGetValue(grid.CubeOf<T>(point.Span), out int voxel) ? Scan.Labels[voxel]
                : Scan.ComparesGaps || !row.Contains(double.NaN) ? AsBorderRow(point.Span)
                : ByVote(point.Span);
            return label < 0 ? label : Scan.Numbers?[label] ?? label;
        }

        private int AsBorderRow(ReadOnlySpan<T> point)
        {
            var lowest = new LowestCluster(this, point);
            index.Value.Tree.Search(point, ref lowest);
            return (int)lowest.Number;
        }

        private int ByVote(ReadOnlySpan<T> point)
        {
            var nearest = new NearestFew<T>(-1);
            index.Value.Tree.Search(point, ref nearest, Lookalikes<T>.LeafBudget);
            Span<int> ballots = stackalloc int[NearestFew.Count];
            ballots = ballots[..nearest.CountWithin(reach.Squared)];
            for (int rank = 0; rank < ballots.Length; rank++)
                ballots[rank] = Scan.Labels[nearest.RowAt(rank)];
            return new Vote(ballots, nearest.CountWithin(0)).Winner();
        }

        private (KdIndex<T>, Dictionary<Point3, int>?) Build(Dataset<T> source)
        {
            using var workspace = new Workspace(threads: 1);
            using var lease = Workspace.Enter(workspace, source, null, default);
            var scheduler = lease.Scheduler;
            var scales = scheduler.Scratch.Copy<ColumnScale>(Schema.Scales);
            var points = Scan.AreScaled ? source.Values : FitInput<T>.Scale(source.Values, scales, scheduler);
            var indexed = RowSelection.Lacking(points, 0, Scan.ComparesGaps ? points.Count - 1 : 0, scheduler);
            var tree = new KdIndexBuilder<T>(points, KdIndex<T>.PointLeafSize) { Reach = reach }.Build(memory.Copy<int>(indexed), memory, scheduler);
            return (tree, Scan.Grid?.Number(points));
        }

        private ref struct LowestCluster(Indexed<T> model, ReadOnlySpan<T> point) : IPointCollector<T>
        {
            private readonly ReadOnlySpan<T> point = point;

            /// <summary>Unsigned, so that noise is above every cluster.</summary>
            public uint Number { get; private set; } = uint.MaxValue;

            /// <summary>A sum over shared columns only grows when it is scaled up to all, so it bounds the search under gaps too.</summary>
            public readonly T Limit => Number == 0 ? T.NegativeOne : model.reach.Possible;

            public void Take(scoped in Blocks<T> blocks, int start, ulong found, scoped in RunValues<T> distances)
            {
                foreach (int at in new SetBits(found))
                {
                    int row = blocks.Rows[start + at];
                    if ((uint)model.Scan.Labels[row] < Number && model.Scan.IsCore[row] && model.reach.Joins(blocks.Points, start + at, point))
                        Number = (uint)model.Scan.Labels[row];
                }
            }
        }
    }
}
