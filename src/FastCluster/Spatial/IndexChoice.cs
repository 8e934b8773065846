using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>
/// The one place that chooses an index. It takes the first <see cref="IndexKind"/> that supports the search, is expected to be the
/// quickest, and can be built on the points. The thresholds were measured.
/// </summary>
internal readonly record struct IndexChoice<T>(SearchKind Search, Columns<T> Points, Metric Metric)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Up to this many rows, building any index takes longer than trying every pair.</summary>
    private const int MaxAllPairsRows = 128;

    /// <summary>With gaps in more columns than this, nearly every box of a tree is unbounded in nearly all of them.</summary>
    private const int MaxPartialTreeColumns = 12;

    /// <summary>With fewer rows, building a self-join or a wide index takes longer than it saves.</summary>
    private const int MinRows = 512;

    /// <summary>From this many columns on, a radius crosses so many tiles that finding them costs more than comparing them.</summary>
    private const int MinJoinColumns = 5;

    /// <summary>A self-join counts neighbours singly, and tiles count 16 at once. Tiles win when min-points is over this for each column.</summary>
    private const int MaxJoinMinPointsPerColumn = 24;

    /// <summary>With fewer columns, a kd-tree always prunes well enough.</summary>
    private const int MinWideColumns = 24;

    /// <summary>For a radius search: the radius, in the metric's unit.</summary>
    public double Radius { get; init; }

    /// <summary>For a radius search: what makes a point core.</summary>
    public CoreCriterion Criterion { get; init; }

    /// <summary>For a radius search: whether the points have gaps, and are compared on the columns that they share.</summary>
    public bool IsPartial { get; init; }

    /// <summary>For a radius search: whether the radius grows with a point's range.</summary>
    public bool Grows { get; init; }

    /// <summary>If set, this index is used whatever its speed, and no other. It is for tests.</summary>
    public IndexKind? Forced { get; init; }

    private int Columns => Metric.SearchedColumns(Points.Count);

    /// <summary>Has the user do its work over the chosen index, whose memory is then freed. Returns which that was.</summary>
    public IndexKind Run<TUser>(ref TUser user, Scheduler scheduler)
        where TUser : IIndexUser, allows ref struct
    {
        for (var kind = IndexKind.AllPairs; kind <= IndexKind.Tree; kind++)
        {
            using var scope = scheduler.Scratch.Open();
            if (Supports(kind) && (Forced is null ? IsQuickest(kind, scheduler) : kind == Forced) && user.TryRun(kind, scheduler))
                return kind;
        }
        throw new InvalidOperationException($"The index {Forced} cannot serve this search.");
    }

    private bool Supports(IndexKind kind)
    {
        bool isRadius = Search == SearchKind.Radius, isEuclidean = Metric.Norm() == Norm.Euclidean && !Metric.IsGeographic();
        bool allowsJoin = isRadius && !IsPartial && Criterion.NeverCore.IsEmpty;
        return kind switch
        {
            IndexKind.AllPairs => isRadius && !Grows,
            IndexKind.Grid => isRadius && !IsPartial && !Grows && !Metric.IsGeographic() && Columns <= CellGrid.MaxDimensions,
            IndexKind.SphereGrid => isRadius && Metric.IsGeographic(),
            IndexKind.Wide => isEuclidean && (Search == SearchKind.Nearest || allowsJoin && !Grows),
            IndexKind.Flat => isEuclidean && Search == SearchKind.NearestWithGaps,
            IndexKind.TreeJoin => allowsJoin,
            _ => !Grows,
        };
    }

    /// <summary>Whether an index is expected to be quicker than all those after it.</summary>
    private bool IsQuickest(IndexKind kind, Scheduler scheduler)
    {
        bool suitsJoin = Points.Rows >= MinRows && Columns >= MinJoinColumns && Criterion.MinRows <= (long)MaxJoinMinPointsPerColumn * Columns;
        return (kind, Search) switch
        {
            (IndexKind.AllPairs, _) => Points.Rows <= MaxAllPairsRows || IsPartial && Columns > MaxPartialTreeColumns,
            (IndexKind.Wide, SearchKind.Radius) => suitsJoin && DefeatsTree(alwaysFromColumns: 64, maxCrossedShare: 0.4, scheduler),
            (IndexKind.Wide, _) => Points.Rows >= MinRows && DefeatsTree(alwaysFromColumns: 128, maxCrossedShare: 0.7, scheduler),
            (IndexKind.Flat, _) => DefeatsTree(alwaysFromColumns: int.MaxValue, maxCrossedShare: 0.7, scheduler),
            (IndexKind.TreeJoin, _) => suitsJoin || Grows,
            _ => true,
        };
    }

    /// <summary>Whether a kd-tree would prune too little: the columns are too many, or trial searches cross too many of its leaves.</summary>
    private bool DefeatsTree(int alwaysFromColumns, double maxCrossedShare, Scheduler scheduler)
    {
        if (Columns < MinWideColumns || Columns >= alwaysFromColumns)
            return Columns >= alwaysFromColumns;
        double? radius = Search == SearchKind.Radius ? Metric.SearchedRadius(Radius) : null;

        // Copies cost either index little, so they must not hide what the other points would cost.
        return TreeTrial.CrossedShare(Points, Metric, radius, skipsCopies: Search == SearchKind.Nearest, scheduler) > maxCrossedShare;
    }
}
