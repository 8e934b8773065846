using System.Numerics;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Gaps;
using FastCluster.Kernels;
using FastCluster.Spatial;

namespace FastCluster.Density;

/// <summary>A DBSCAN fit is its rows, in the input's units and with gaps filled where the strategy does so, and their labels.</summary>
internal sealed record LabelledRows(int Clusters, double Epsilon, Slab? Plane, Dataset Rows, int[] Labels, bool[] IsCore);

internal abstract class DbscanModel(Schema schema, LabelledRows fit) : ClusterModel(schema, fit.Clusters)
{
    public LabelledRows Fit => fit;

    public static DbscanModel Create(Schema schema, LabelledRows fit) =>
        fit.Rows is Dataset<float> ? new Indexed<float>(schema, fit) : new Indexed<double>(schema, fit);

    private sealed class Indexed<T> : DbscanModel
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private readonly PinnedArena memory = new();
        private readonly Lazy<KdIndex<T>> index;
        private readonly Reach<T> reach;

        public Indexed(Schema schema, LabelledRows fit)
            : base(schema, fit)
        {
            reach = new Reach<T>(fit.Epsilon, fit.Rows.ColumnCount);
            index = new(() => Build((Dataset<T>)fit.Rows));
        }

        /// <summary>A complete row is labelled as a border row would be. An incomplete one takes its look-alikes' vote.</summary>
        private protected override int PredictScaled(Span<double> row, Span<double> memberships)
        {
            if (Fit.Plane?.Contains(new(row[0], row[1], row[2])) == true)
                return Dbscan.PlaneLabel;
            using var point = new RowBuffer<T>(stackalloc T[RowBuffer.StackLength], row.Length);
            for (int column = 0; column < row.Length; column++)
                point.Span[column] = T.CreateTruncating(row[column]);
            if (!row.Contains(double.NaN))
            {
                var lowest = new LowestCluster(this, point.Span);
                index.Value.Search(point.Span, ref lowest);
                return (int)lowest.Number;
            }
            var nearest = new NearestFew<T>(-1);
            index.Value.Search(point.Span, ref nearest, Lookalikes<T>.LeafBudget);
            Span<int> ballots = stackalloc int[NearestFew.Count];
            ballots = ballots[..nearest.CountWithin(reach.Squared)];
            for (int rank = 0; rank < ballots.Length; rank++)
                ballots[rank] = Fit.Labels[nearest.RowAt(rank)];
            return new Vote(ballots, nearest.CountWithin(0)).Winner();
        }

        private KdIndex<T> Build(Dataset<T> rows)
        {
            using var workspace = new Workspace(threads: 1);
            using var lease = Workspace.Enter(workspace, rows, null, default);
            var points = FitInput<T>.Scale(rows.Values, lease.Scheduler.Scratch.Copy<ColumnScale>(Schema.Scales), lease.Scheduler);
            var complete = RowSelection.Lacking(points, 0, 0, lease.Scheduler);
            return new KdIndexBuilder<T>(points, KdIndex<T>.PointLeafSize).Build(memory.Copy<int>(complete), memory, lease.Scheduler);
        }

        private ref struct LowestCluster(Indexed<T> model, ReadOnlySpan<T> point) : IPointCollector<T>
        {
            private readonly ReadOnlySpan<T> point = point;

            /// <summary>Unsigned, so that noise is above every cluster.</summary>
            public uint Number { get; private set; } = uint.MaxValue;

            public readonly T Limit => Number == 0 ? T.NegativeOne : model.reach.Possible;

            public void Take(scoped in Blocks<T> blocks, int start, ulong found, scoped in RunValues<T> distances)
            {
                foreach (int at in new SetBits(found))
                {
                    int row = blocks.Rows[start + at];
                    if (
                        (uint)model.Fit.Labels[row] < Number
                        && model.Fit.IsCore[row]
                        && PartialDistance.Exact(blocks.Points, start + at, point) <= model.reach.Squared
                    )
                    {
                        Number = (uint)model.Fit.Labels[row];
                    }
                }
            }
        }
    }
}
