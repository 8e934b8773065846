using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Gaps;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>Labels a complete row by its neighbours among the points that were scanned, and an incomplete one by its donors' vote.</summary>
internal abstract class DensityModel(Schema schema, int clusters, ScannedPoints scan) : ClusterModel(schema, clusters)
{
    public ScannedPoints Scan => scan;

    public static DensityModel Create(Schema schema, int clusters, ScannedPoints scan) =>
        scan.Points is Dataset<float> ? new Indexed<float>(schema, clusters, scan) : new Indexed<double>(schema, clusters, scan);

    private sealed class Indexed<T> : DensityModel
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        /// <summary>The points as donors are compared, which under a norm is also how neighbours are.</summary>
        private readonly Lazy<ModelIndex<T>> rows;

        private readonly Lazy<ModelIndex<double>> unitVectors;
        private readonly Lazy<Dictionary<Point3, int>> voxels;

        public Indexed(Schema schema, int clusters, ScannedPoints scan)
            : base(schema, clusters, scan)
        {
            rows = new(() => Build(IndexRows));
            unitVectors = new(() => Build(IndexUnitVectors));
            voxels = new(() => Build((points, _) => scan.Grid!.Number(points)));
        }

        private Metric Metric => Schema.Metric;

        private bool ComparesDirections => DonorMetric.ComparesDirections(Metric, ColumnNames.Length);

        internal override int PredictScaled(Span<double> row, Span<double> scores)
        {
            if (!Scan.Filter.KeepsAll && !TakesPart(row))
                return -1;
            bool isComplete = !row.Contains(double.NaN);
            if (!isComplete && ComparesDirections && !UnitVectors.Normalize(row))
                return -1;
            using var point = new RowBuffer<T>(stackalloc T[RowBuffer.StackLength], row.Length);
            TensorPrimitives.ConvertTruncating<double, T>(row, point.Span);
            if (Scan.Surfaces.Hold<T>(point.Span))
                return Dbscan.PlaneLabel;
            int label =
                Scan.Grid is { } grid && voxels.Value.TryGetValue(grid.CubeOf<T>(point.Span), out int voxel) ? Scan.Labels[voxel]
                : !isComplete && !Scan.ComparesGaps ? rows.Value.Vote(point.Span, Scan.Labels)
                : Metric.IsAngular() ? ByAngle(point.Span)
                : rows.Value.ClusterOf(point.Span, Scan, Metric);
            return label < 0 ? label : Scan.Numbers?[label] ?? label;
        }

        private bool TakesPart(ReadOnlySpan<double> row)
        {
            using var given = new RowBuffer<T>(stackalloc T[RowBuffer.StackLength], row.Length);
            for (int column = 0; column < row.Length; column++)
                given.Span[column] = T.CreateTruncating(Schema.Scales[column].Undo(row[column]));
            return Scan.Filter.Keeps<T>(given.Span);
        }

        private int ByAngle(ReadOnlySpan<T> point)
        {
            using var vector = new RowBuffer<double>(stackalloc double[RowBuffer.StackLength], Metric.SearchedColumns(point.Length));
            UnitVectors.Write(Metric, point, vector.Span);
            return double.IsNaN(vector.Span[0]) ? -1 : unitVectors.Value.ClusterOf(vector.Span, Scan, Metric);
        }

        private ModelIndex<T> IndexRows(Columns<T> points, Scheduler scheduler)
        {
            var (norm, radius) = DonorMetric.Of(Metric, Scan.Epsilon, points);
            points = ComparesDirections ? UnitVectors.Of<T, T>(Metric, points, scheduler) : points;
            return new(points, new(radius, points.Count, Scan.ComparesGaps, norm), scheduler);
        }

        private ModelIndex<double> IndexUnitVectors(Columns<T> points, Scheduler scheduler) =>
            new(UnitVectors.Of<T, double>(Metric, points, scheduler), Metric.PredicateOf<double>(Scan.Epsilon, points.Count), scheduler);

        private TIndex Build<TIndex>(Func<Columns<T>, Scheduler, TIndex> build)
        {
            using var workspace = new Workspace(threads: 1);
            using var lease = Workspace.Enter(workspace, Scan, null, default);
            return build(Scan.Scaled<T>(Schema, lease.Scheduler), lease.Scheduler);
        }
    }
}
