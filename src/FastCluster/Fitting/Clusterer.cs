using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Threading;

namespace FastCluster;

/// <summary>The options that every algorithm has. An instance never changes, so threads may share it.</summary>
public abstract record Clusterer
{
    private protected Clusterer() { }

    /// <summary>How numeric columns are scaled first.</summary>
    public Scaling Scaling { get; init => field = Shared.Scaling.Check(value); } = Shared.Scaling.Default;

    /// <summary>The seed of every random choice. The same input, options and seed give the same labels on any number of threads.</summary>
    public int Seed { get; init; } = Shared.Seed.Default;

    /// <summary>Told of each phase, and about twenty times a second within it, on the thread that runs the fit.</summary>
    public IProgress<FitProgress>? Progress { get; init; }

    /// <summary>The algorithm's options, in the order that help shows them. The first chooses how it treats missing values.</summary>
    internal abstract IReadOnlyList<Setting> Settings { get; }

    internal virtual bool TakesCategories => false;

    internal virtual bool TakesWeights => false;

    /// <summary>What the algorithm measures distances by, whether or not it has an option for that.</summary>
    internal virtual Metric MetricInUse => Metric.Euclidean;

    /// <summary>Clusters the rows of <paramref name="data"/>.</summary>
    /// <param name="data">The rows. They are not modified.</param>
    /// <param name="workspace">Threads and memory to use; by default, all processors.</param>
    /// <param name="cancellationToken">Ends the fit early with <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">The data cannot be clustered with these options.</exception>
    public abstract ClusterResult Fit(Dataset data, Workspace? workspace = null, CancellationToken cancellationToken = default);

    /// <summary>Finds the labels alone, and writes them to memory of the caller's.</summary>
    /// <param name="data">The rows. They are not modified.</param>
    /// <param name="labels">Receives a label for each row.</param>
    /// <param name="workspace">Threads and memory to use.</param>
    /// <param name="cancellationToken">Ends the fit early with <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">The data cannot be clustered with these options.</exception>
    public ClusterCounts Fit(Dataset data, Span<int> labels, Workspace workspace, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(workspace);
        using var lease = Begin(data, workspace, cancellationToken);
        return data is Dataset<float> singles ? Count(singles, labels, lease.Scheduler) : Count((Dataset<double>)data, labels, lease.Scheduler);
    }

    /// <summary>Finds the labels of plain rows, which are copied into the workspace's own memory and not into a new <see cref="Dataset"/>.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="rows">The rows, one after another. NaN marks a missing value.</param>
    /// <param name="columns">The number of values in a row.</param>
    /// <param name="labels">Receives a label for each row.</param>
    /// <param name="workspace">Threads and memory to use.</param>
    /// <param name="cancellationToken">Ends the fit early with <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">The data cannot be clustered with these options.</exception>
    public ClusterCounts Fit<T>(
        ReadOnlySpan<T> rows,
        int columns,
        Span<int> labels,
        Workspace workspace,
        CancellationToken cancellationToken = default
    )
        where T : unmanaged, IFloatingPointIeee754<T> => FitRows<T>(rows.AsRows(columns), labels, workspace, cancellationToken);

    /// <summary>Finds the labels of points in space, in the same way.</summary>
    /// <param name="points">The points. NaN marks a missing value.</param>
    /// <param name="labels">Receives a label for each point.</param>
    /// <param name="workspace">Threads and memory to use.</param>
    /// <param name="cancellationToken">Ends the fit early with <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">The data cannot be clustered with these options.</exception>
    public ClusterCounts FitPoints(
        ReadOnlySpan<Vector3> points,
        Span<int> labels,
        Workspace workspace,
        CancellationToken cancellationToken = default
    ) => FitStructs<Vector3, float>(points, 3, 0, labels, workspace, cancellationToken);

    /// <summary>Finds the labels of structs from some adjacent fields, such as the coordinates of a coloured point, in the same way.</summary>
    /// <typeparam name="TPoint">The struct.</typeparam>
    /// <typeparam name="T">The fields' type: <see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="points">A struct for each row.</param>
    /// <param name="columns">The number of fields to take.</param>
    /// <param name="offset">The bytes in a struct before the first of them.</param>
    /// <param name="labels">Receives a label for each struct.</param>
    /// <param name="workspace">Threads and memory to use.</param>
    /// <param name="cancellationToken">Ends the fit early with <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">The data cannot be clustered with these options.</exception>
    public ClusterCounts FitStructs<TPoint, T>(
        ReadOnlySpan<TPoint> points,
        int columns,
        int offset,
        Span<int> labels,
        Workspace workspace,
        CancellationToken cancellationToken = default
    )
        where TPoint : unmanaged
        where T : unmanaged, IFloatingPointIeee754<T> =>
        FitRows(StridedRows<T>.OfFields(points, columns, offset), labels, workspace, cancellationToken);

    private protected ClusterCounts Count<T>(Dataset<T> data, Span<int> labels, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (labels.Length != data.RowCount)
            throw new ArgumentException($"There is room for {labels.Length} labels, but the data has {data.RowCount} rows.", nameof(labels));
        return ClusterCounts.Of(Label(Prepare(data, scheduler), labels, scheduler), labels, data);
    }

    /// <summary>Finds the labels and, if the algorithm has them and <paramref name="isCore"/> is not empty, the core rows.</summary>
    internal virtual ClusterCounts Count<T>(Dataset<T> data, Span<int> labels, Span<bool> isCore, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T> => Count(data, labels, scheduler);

    /// <summary>Fills <paramref name="labels"/>, and builds nothing else.</summary>
    internal abstract Labelling Label<T>(in FitInput<T> input, Span<int> labels, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>;

    /// <summary>Fills <paramref name="labels"/> and builds the whole result around them.</summary>
    private protected abstract ClusterResult Fit<T>(in FitInput<T> input, int[] labels, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>;

    private protected ClusterResult FitAny(Dataset data, Workspace? workspace, CancellationToken cancellationToken)
    {
        using var lease = Begin(data, workspace, cancellationToken);
        return data is Dataset<float> singles
            ? Fit(Prepare(singles, lease.Scheduler), new int[data.RowCount], lease.Scheduler)
            : Fit(Prepare((Dataset<double>)data, lease.Scheduler), new int[data.RowCount], lease.Scheduler);
    }

    private protected virtual FitInput<T> Prepare<T>(Dataset<T> data, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        data.Weights.IsEmpty || TakesWeights
            ? FitInput<T>.Prepare(data, Scaling, MetricInUse, scheduler)
            : throw new InvalidInputException($"The rows have weights, which {GetType().Name} does not take.");

    private ClusterCounts FitRows<T>(StridedRows<T> rows, Span<int> labels, Workspace workspace, CancellationToken cancellationToken)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(workspace);
        using var lease = Workspace.Enter(workspace, null, Progress, cancellationToken);
        return Count(lease.Inputs.FromRows(rows, weights: [], lease.Scheduler), labels, lease.Scheduler);
    }

    private Workspace.Lease Begin(Dataset data, Workspace? workspace, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(data);
        if (!TakesCategories)
            data.RequireNumeric();
        return Workspace.Enter(workspace, data, Progress, cancellationToken);
    }

    internal static class Shared
    {
        public const string MissingHelp = "What to do with rows that lack values.";
        public const string MetricHelp = "How far apart two rows are. Haversine takes degrees, latitude first, and distances in metres.";

        public static readonly Setting<Scaling> Scaling = Setting.Of(
            "scale", FastCluster.Scaling.None, Rule.OneOf<Scaling>(), "How to scale numeric columns first.",
            (Clusterer self, Scaling value) => self with { Scaling = value }
        );

        public static readonly Setting<int> Seed = Setting.Of(
            "seed", 0, Rule.AnyWhole, "The seed of every random choice.",
            (Clusterer self, int value) => self with { Seed = value }
        );
    }
}
