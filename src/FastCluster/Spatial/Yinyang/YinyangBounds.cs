using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>What is known of a row. A bound is stored together with the drift so far, so that it needs no update while centres move.</summary>
internal struct RowState<T>
{
    /// <summary>An upper bound on the distance to its centre, less that centre's drift.</summary>
    public T UpperBound;

    /// <summary>Its squared length.</summary>
    public T SquaredNorm;
}

/// <summary>
/// Keeps each row's nearest centre as the centres move, by the bounds of Yinyang k-means (Ding et al. 2015): an upper bound on its distance to
/// its own centre, and a lower bound on that to any other in each of a few groups. It finds what <see cref="NearestCenter"/> would.
/// The bounds are kept here, the centres' drift in <see cref="CenterGroups{T}"/>, and the filters are in <see cref="YinyangPass{T}"/>.
/// A row's *slack* is its least lower bound less its upper bound. See docs/exactness.md, "Why Yinyang stays exact".
/// </summary>
internal struct YinyangBounds<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// A row has a lower bound for each group, so the limit on groups is its number of columns, kept between these.
    /// </summary>
    private const int MinGroupLimit = 16, MaxGroupLimit = 32;

    /// <summary>With fewer columns, the form of products saves too little to be worth its doubts.</summary>
    private const int MinProductColumns = 16;

    /// <summary>Settling a doubt costs about what the form of products saves on this many scans.</summary>
    private const int ScansPerDoubt = 48;

    /// <summary>The rows that a chunk scans should stay in the second-level cache.</summary>
    private const int CachedBytes = 384 * 1024;

    /// <summary>The most that <see cref="CenterStrips{T}.ErrorOfDistance"/> may be, which the derivation of the bounds assumes.</summary>
    private const double MaxError = 0.02;

    private CenterGroups<T> groups;

    /// <summary>The scans of a group for a row in the last pass.</summary>
    private long scans;

    private YinyangBounds(Columns<T> points, CenterGroups<T> groups, Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        (this.groups, scans) = (groups, (long)points.Rows * groups.Count);
        (Points, RowStates) = (arena.RentPacked<T>(points.Count, points.Rows), arena.Rent<RowState<T>>(points.Rows));
        (Slots, RecheckThresholds) = (arena.Rent<int>(points.Rows), arena.Rent<T>(points.Rows));
        LowerBounds = arena.RentPacked<T>(groups.Count, points.Rows);
        int grain = Math.Max(256, 16_384 / points.Count);
        var longest = arena.Rent<double>(Scheduler.ChunkCount(points.Rows, grain));
        scheduler.For(points.Rows, grain, (Self: this, From: points, Longest: longest), static (ref job, chunk) =>
            job.Longest[chunk.Index] = job.Self.Load(job.From, chunk)
        );
        IsUsable = DistanceBounds<T>.CanHold(TensorPrimitives.Max<double>(longest)) && groups.Strips.ErrorOfDistance < MaxError;
    }

    /// <summary>Whether every row can be squared.</summary>
    public bool IsUsable { get; }

    /// <summary>A copy of the rows, one to a column, since they are fetched one by one. So its Count is the number of rows.</summary>
    public Columns<T> Points { get; }

    /// <summary>The upper bounds, of shape (rows).</summary>
    public Buffer<RowState<T>> RowStates { get; }

    /// <summary>The slot of each row's centre.</summary>
    public Buffer<int> Slots { get; }

    /// <summary>
    /// Of shape (rows): a row's slack when it was last checked, plus its slot's <see cref="CenterGroups{T}.SlackLosses"/> at that time. The
    /// row cannot change its centre until the losses reach this.
    /// </summary>
    public Buffer<T> RecheckThresholds { get; }

    /// <summary>Of shape (groups, rows): a lower bound on the distance to a group's centres but the row's own, plus the group's drift.</summary>
    public Columns<T> LowerBounds { get; }

    public readonly CenterGroups<T> Groups => groups;

    public readonly int CenterOf(int row) => groups.CenterAt[Slots[row]];

    /// <summary>Asks for some of a row's values, which will soon be read.</summary>
    public readonly unsafe void Prefetch(int row, int firstColumn, int count) => Cache.Prefetch(Points.Column(row).Pointer + firstColumn, count);

    /// <summary>
    /// Bounds that know nothing yet, in scratch memory. They are not usable if a row or a centre is too far from the origin to square. With
    /// <paramref name="hasGaps"/>, a missing value adds nothing to a distance.
    /// </summary>
    public static YinyangBounds<T> For(Columns<T> points, bool hasGaps, Columns<double> centers, Scheduler scheduler)
    {
        var form =
            hasGaps ? DistanceForm.KnownDifferences
            : points.Count >= MinProductColumns ? DistanceForm.Products
            : DistanceForm.Differences;
        var groups = new CenterGroups<T>(centers.Count, points.Count, Math.Clamp(points.Count, MinGroupLimit, MaxGroupLimit), scheduler.Scratch);
        return groups.TryBegin(centers, form, scheduler) ? new(points, groups, scheduler) : default;
    }

    /// <summary>For a row whose label was changed from outside. Its upper bound becomes infinite, so the next pass rewrites all its bounds.</summary>
    public readonly void Forget(int row) => (Slots[row], RecheckThresholds[row]) = (groups.NoSlot, T.Zero);

    /// <summary>Lists, in order and in scratch memory, the rows whose nearest centre is not the one that their label names.</summary>
    public Buffer<int> FindMovers(Columns<double> centers, Buffer<int> labels, Scheduler scheduler)
    {
        Debug.Assert(IsUsable && labels.Length >= Points.Count && centers.Rows == Points.Rows, "The labels and the centres fit the rows.");

        // The distances between the centres are worth computing while they cost little beside the rows'. They say nothing of a row with
        // gaps, in whose columns two centres may be alike.
        bool updatesCenterDistances = groups.Strips.Form != DistanceForm.KnownDifferences && scans > 8L * centers.Count * groups.Count;
        groups.Follow(centers, updatesCenterDistances, scheduler);
        var movers = scheduler.Scratch.Rent<int>(Points.Count);
        int grain = Grain();
        var outcomes = scheduler.Scratch.Rent<YinyangOutcome>(Scheduler.ChunkCount(Points.Count, grain));
        scheduler.For(Points.Count, grain, (Self: this, Labels: labels, Movers: movers, Outcomes: outcomes), static (ref job, chunk) =>
            job.Outcomes[chunk.Index] = new YinyangPass<T>(job.Self, chunk).Run(job.Labels, job.Movers.Slice(chunk.Start, chunk.Length))
        );

        (int moved, long doubts, scans) = (0, 0, 0);
        for (int chunk = 0; chunk < outcomes.Length; chunk++)
        {
            movers.Slice(chunk * grain, outcomes[chunk].Moved).Span.CopyTo(movers.Span[moved..]);
            (moved, scans, doubts) = (moved + outcomes[chunk].Moved, scans + outcomes[chunk].Scans, doubts + outcomes[chunk].Doubts);
        }
        if (groups.Strips.Form == DistanceForm.Products && doubts * ScansPerDoubt > Math.Max(scans, Points.Count / 2))
            groups.ChangeForm(DistanceForm.Differences);
        return movers.Slice(0, moved);
    }

    /// <summary>Few rows while each is scanned many times; later more, so that each group still gets whole batches of them.</summary>
    private readonly int Grain()
    {
        double forBatches = 8.0 * CenterStrips<T>.Rows * groups.Count * Points.Count / Math.Max(scans, 1);
        double forCache = Math.Min(CachedBytes / Unsafe.SizeOf<T>() / Points.Rows, 2048);
        return 1 + (int)Math.Min(Math.Max(forCache, forBatches), Math.Min(8192, Points.Count / 8));
    }

    /// <summary>Returns the greatest squared length.</summary>
    private readonly double Load(Columns<T> source, Chunk chunk)
    {
        source.Slice(chunk.Start, chunk.Length).TransposeTo(Points.SliceColumns(chunk.Start, chunk.Length));
        LowerBounds.SliceColumns(chunk.Start, chunk.Length).Flat.Clear();
        var (origin, longest) = (chunk.Scratch.Rent(source.Count, 0.0), 0.0);
        for (int row = chunk.Start; row < chunk.End; row++)
        {
            double squaredNorm = PartialDistance.Squared(Points.Column(row), origin);
            Forget(row);
            (RowStates[row], longest) = (new() { SquaredNorm = T.CreateTruncating(squaredNorm) }, double.MaxNative(longest, squaredNorm));
        }
        return longest;
    }
}
