using FastCluster.Data;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Gaps;

/// <summary>For each of some incomplete rows, its donors: the sixteen rows nearest to it in the columns that it has (a hot deck).</summary>
internal readonly struct NearestDonors<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A donor's odds fall by a factor e with this share of eps² beyond the nearest's distance, and with this many ranks.</summary>
    private const double DistanceScale = 0.3, RankScale = 8;

    private readonly Columns<int> found;
    private readonly Columns<byte> odds;
    private readonly Buffer<(byte Found, byte InRadius, byte Exact)> counts;
    private readonly DonorMetric donorMetric;

    /// <param name="queries">The incomplete rows.</param>
    /// <param name="origins">The row of <paramref name="points"/> that each query came from, which is never its own donor.</param>
    /// <param name="points">The rows that donors are numbered by.</param>
    /// <param name="donors">Rows with no gap, in ascending order.</param>
    /// <param name="donorMetric">How they are compared.</param>
    /// <param name="scheduler">Threads and memory.</param>
    /// <param name="forced">An index to use whatever its speed. It is for tests.</param>
    public NearestDonors(
        Columns<T> queries,
        Buffer<int> origins,
        Columns<T> points,
        Buffer<int> donors,
        DonorMetric donorMetric,
        Scheduler scheduler,
        IndexKind? forced = null
    )
    {
        var arena = scheduler.Scratch;
        (Queries, Origins, this.donorMetric) = (queries, origins, donorMetric);
        found = arena.RentPacked<int>(NearestSixteen.Count, queries.Rows);
        odds = arena.RentPacked<byte>(NearestSixteen.Count, queries.Rows);
        counts = arena.Rent<(byte, byte, byte)>(queries.Rows);
        new DonorSearch<T>(this, points, donors, donorMetric.Norm).Run(scheduler, forced);
    }

    public Columns<T> Queries { get; }

    public Buffer<int> Origins { get; }

    /// <summary>The query's donors, nearest first.</summary>
    public ReadOnlySpan<int> Of(int query) => found[query][..counts[query].Found];

    /// <summary>Their chances of being drawn.</summary>
    public ReadOnlySpan<byte> OddsOf(int query) => odds[query];

    /// <summary>Those within eps, which could be its neighbours.</summary>
    public ReadOnlySpan<int> InRadiusOf(int query) => found[query][..counts[query].InRadius];

    public WeightedVote VoteOn(int query, ReadOnlySpan<int> labels, Span<int> ballots)
    {
        var voters = InRadiusOf(query);
        for (int rank = 0; rank < voters.Length; rank++)
            ballots[rank] = labels[voters[rank]];
        return new(ballots[..voters.Length], counts[query].Exact);
    }

    /// <summary>Takes what the search found for a query.</summary>
    public void Keep(int query, in NearestSixteen<T> nearest)
    {
        Span<int> rows = found[query];
        Span<byte> own = odds[query];
        Span<float> powers = stackalloc float[NearestSixteen.Count];
        double least = donorMetric.Squared(nearest.DistanceAt(0)), scale = DistanceScale * (donorMetric.Radius * donorMetric.Radius);
        for (int rank = 0; rank < rows.Length; rank++)
        {
            rows[rank] = nearest.RowAt(rank);
            double excess = (donorMetric.Squared(nearest.DistanceAt(rank)) - least) / scale;

            // Odds of zero are soon reached, and a larger power only slows the next step.
            powers[rank] = excess < 16 ? (float)(-excess - rank / RankScale) : -16;
        }
        TensorPrimitives.Exp(powers, powers);
        for (int rank = 0; rank < own.Length; rank++)
            own[rank] = (byte)float.ConvertToIntegerNative<int>(byte.MaxValue * powers[rank]);
        counts[query] = ((byte)nearest.CountWithin(double.MaxValue), (byte)nearest.CountWithin(donorMetric.Limit), (byte)nearest.CountWithin(0));
    }
}
