using FastCluster.Data;

namespace FastCluster.Centroid;

/// <summary>The points that a fit of mean shift climbed over, kept so that a new row can climb them too.</summary>
/// <param name="points">In scaled units, with gaps filled, and under MD_E with one more column.</param>
/// <param name="rule">How to climb.</param>
internal abstract class ModeSeeking(Dataset points, ClimbRule rule)
{
    public Dataset Points => points;

    public ClimbRule Rule => rule;

    public static ModeSeeking Create(Dataset points, ClimbRule rule) =>
        points is Dataset<float> singles ? new Indexed<float>(singles, rule) : new Indexed<double>((Dataset<double>)points, rule);

    /// <summary>Moves a row to where its climb ends. One that still has gaps took no part in the fit, and stays.</summary>
    public abstract void Climb(Span<double> row);

    private sealed class Indexed<T> : ModeSeeking
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private readonly PinnedArena memory = new();
        private readonly Lazy<KernelDensity<T>> density;

        public Indexed(Dataset<T> points, ClimbRule rule)
            : base(points, rule) =>
            density = new(() =>
            {
                using var workspace = new Workspace(threads: 1);
                using var lease = Workspace.Enter(workspace, points, null, default);
                return new KernelDensity<T>(points.Values, rule, memory, lease.Scheduler);
            });

        public override void Climb(Span<double> row)
        {
            if (row.Contains(double.NaN))
                return;
            using var point = new RowBuffer<T>(stackalloc T[RowBuffer.StackLength], Points.ColumnCount);
            using var sums = new RowBuffer<double>(stackalloc double[RowBuffer.StackLength], row.Length + 1);
            point.Span.Clear();
            TensorPrimitives.ConvertTruncating<double, T>(row, point.Span);
            if (density.Value.Climb(point.Span, sums.Span, default).Density > 0)
                TensorPrimitives.ConvertTruncating<T, double>(point.Span[..row.Length], row);
        }
    }
}
