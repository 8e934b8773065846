using FastCluster.Data;
using FastCluster.Threading;
using FastCluster.Tracking;

namespace FastCluster;

/// <summary>
/// Gives the clusters of successive fits lasting ids. It matches them by the rows that they share, where rows have ids, and otherwise by
/// expected place and size. It serves one thread at a time, and once it is warm it allocates nothing.
/// </summary>
public sealed class Tracker
{
    internal const int UsualMaxMissed = 5;

    private readonly OverlapMatcher overlaps = new();
    private readonly PositionMatcher positions;
    private readonly TrackLifeCycle lifeCycle;
    private TrackTable tracks = new(), spare = new();

    /// <summary>Creates a tracker that has seen no frame.</summary>
    /// <param name="maxMissed">The most frames in a row that a track may be missed in and keep its id.</param>
    /// <param name="maxStep">How far a cluster may be from where its track is expected. By default it follows their sizes and the speed.</param>
    public Tracker(int maxMissed = UsualMaxMissed, double? maxStep = null)
        : this(new PositionMatcher(maxStep is { } given ? Rule.Positive.Check(given, nameof(maxStep)) : null), maxMissed) { }

    internal Tracker(PositionMatcher positions, int maxMissed) =>
        (this.positions, lifeCycle) = (positions, new(Rule.AtLeast0.Check(maxMissed, nameof(maxMissed)), positions));

    /// <summary>The last frame's clusters, in the order of their labels, and then the tracks that it missed.</summary>
    public ReadOnlySpan<Track> Tracks => tracks.Published;

    /// <summary>What happened in the last frame.</summary>
    public ReadOnlySpan<TrackEvent> Events => lifeCycle.Events;

    /// <summary>0 until the first frame.</summary>
    internal int ColumnCount { get; private set; }

    /// <summary>The id of a cluster of the last frame. A negative label, such as that of noise, is returned as it is.</summary>
    /// <param name="label">A label that the frame had.</param>
    public long IdOf(int label) =>
        label < 0 ? label
        : tracks.TrackOf(label) is >= 0 and var track ? tracks[track].Id
        : throw new ArgumentOutOfRangeException(nameof(label), $"No row of the last frame has the label {label}.");

    /// <summary>Takes the next frame.</summary>
    /// <param name="data">Its rows, with the same columns in every frame.</param>
    /// <param name="labels">What a fit gave them.</param>
    /// <param name="workspace">Threads and memory to use; by default, all processors.</param>
    /// <param name="rowIds">Empty, or a number for each row that stays the same from frame to frame.</param>
    /// <exception cref="InvalidInputException">The rows, the labels and the ids do not go together, or the columns have changed.</exception>
    public void Update(Dataset data, ReadOnlySpan<int> labels, Workspace? workspace = null, ReadOnlySpan<long> rowIds = default) =>
        Update(data, labels, rowIds, space: default, workspace);

    /// <summary>Takes the next frame as plain rows.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="rows">The rows, one after another. NaN marks a missing value.</param>
    /// <param name="columns">The number of values in a row.</param>
    /// <param name="labels">What a fit gave them.</param>
    /// <param name="workspace">Threads and memory to use.</param>
    /// <param name="rowIds">Empty, or a number for each row that stays the same from frame to frame.</param>
    /// <exception cref="InvalidInputException">The rows, the labels and the ids do not go together, or the columns have changed.</exception>
    public void UpdateRows<T>(ReadOnlySpan<T> rows, int columns, ReadOnlySpan<int> labels, Workspace workspace, ReadOnlySpan<long> rowIds = default)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(workspace);
        using var lease = Workspace.Enter(workspace, null, null, default);
        Update((StridedRows<T>)rows.AsRows(columns), labels, rowIds, lease.Scheduler);
    }

    /// <summary>Takes the next frame as a depth image.</summary>
    /// <typeparam name="TDepth">Any type of number; usually <see cref="ushort"/> or <see cref="float"/>.</typeparam>
    /// <param name="depth">The frame, row after row.</param>
    /// <param name="camera">The camera that took it.</param>
    /// <param name="labels">What a fit gave its pixels.</param>
    /// <param name="workspace">Threads and memory to use.</param>
    /// <exception cref="InvalidInputException">The frame or the labels are not of the camera's size.</exception>
    public void UpdateFrame<TDepth>(ReadOnlySpan<TDepth> depth, DepthCamera camera, ReadOnlySpan<int> labels, Workspace workspace)
        where TDepth : unmanaged, INumber<TDepth>
    {
        ArgumentNullException.ThrowIfNull(camera);
        ArgumentNullException.ThrowIfNull(workspace);
        using var lease = Workspace.Enter(workspace, null, null, default);
        UpdateFrame(depth, camera, labels, lease.Scheduler);
    }

    internal void Update(Dataset data, ReadOnlySpan<int> labels, ReadOnlySpan<long> rowIds, TrackSpace space, Workspace? workspace)
    {
        ArgumentNullException.ThrowIfNull(data);
        using var lease = Workspace.Enter(workspace, data, null, default);
        if (data is Dataset<float> singles)
            Update(new StoredRows<float>(singles.Values), labels, rowIds, lease.Scheduler, space);
        else
            Update(new StoredRows<double>(((Dataset<double>)data).Values), labels, rowIds, lease.Scheduler, space);
    }

    internal void UpdateFrame<TDepth>(ReadOnlySpan<TDepth> depth, DepthCamera camera, ReadOnlySpan<int> labels, Scheduler scheduler)
        where TDepth : unmanaged, INumber<TDepth> =>
        Update(new FrameRows<TDepth>(depth, camera), labels, rowIds: [], scheduler, rowsTogether: camera.Width);

    /// <summary>Everything that can be refused or cancelled comes before any change.</summary>
    internal void Update<TRows>(
        TRows rows, ReadOnlySpan<int> labels, ReadOnlySpan<long> rowIds, Scheduler scheduler, TrackSpace space = default, int rowsTogether = 1)
        where TRows : IRowSource, allows ref struct
    {
        if (ColumnCount != 0 && rows.ColumnCount != ColumnCount)
            throw new InvalidInputException($"This frame has {rows.ColumnCount} columns, but the earlier ones had {ColumnCount}.");
        if (!rowIds.IsEmpty && rowIds.Length != rows.RowCount)
            throw new InvalidInputException($"There are {rowIds.Length:N0} ids for {rows.RowCount:N0} rows.");
        using var scope = scheduler.Scratch.Open();
        var clusters = ClusterShapes.Measure(rows, rowsTogether, labels, space, scheduler);

        ColumnCount = rows.ColumnCount;
        tracks.Advance();
        var matches = new Matches(clusters.Count, tracks.Count, scheduler.Scratch);
        overlaps.Match(rowIds, labels, tracks, matches, scheduler.Scratch);
        positions.Match(clusters, tracks, space, matches, scheduler.Scratch);
        lifeCycle.Write(clusters, tracks, matches, space, next: spare);
        (tracks, spare) = (spare, tracks);
    }
}
