using FastCluster.Collections;
using FastCluster.Threading;

namespace FastCluster.Tracking;

/// <summary>A cluster that could continue a track, and the gain of matching them, which is above 0.</summary>
internal readonly record struct Candidate(int Cluster, int Track, double Gain);

/// <summary>Computes candidates on demand, where they are too many to store.</summary>
internal interface ICandidateSource
{
    /// <summary>All of one cluster's. They last until the next call.</summary>
    ReadOnlySpan<Candidate> CandidatesOf(int cluster);
}

/// <summary>
/// The matching with the greatest total gain, in which any cluster or track may stay unmatched. Each cluster in turn takes the shortest
/// augmenting path (Jonker and Volgenant 1987), which Dijkstra's search finds. A candidate's profit is its gain less its track's price.
/// </summary>
/// <remarks>
/// With an <see cref="ICandidateSource"/>, a cluster stores only its most profitable candidates, and an upper bound on the profit of the rest.
/// Prices only rise, so the bound stays true. The search asks for the rest whenever one could be on the shortest path, and so stays exact.
/// </remarks>
internal readonly ref struct Assignment
{
    /// <summary>Each cluster's stored candidates run from its start to its end.</summary>
    private readonly Span<Candidate> stored;
    private readonly Span<int> starts, ends;

    /// <summary>For each cluster, the bound on its other candidates; empty if all are stored.</summary>
    private readonly Span<double> profitBounds;

    /// <summary>For each cluster, its match, whose track is −1 if it has none; and for each track, its cluster, or −1.</summary>
    private readonly Span<Candidate> chosen;
    private readonly Span<int> owners;

    /// <summary>The dual variable of each track. It is 0 while the track is free.</summary>
    private readonly Span<double> prices;

    /// <summary>During a search: the tracks that were reached, the settled ones first; their distances; and the candidates that led there.</summary>
    private readonly Span<int> reached;
    private readonly Span<double> distances;
    private readonly Span<Candidate> predecessors;

    /// <summary>During a search: the visited clusters that have candidates which are not stored, with their distances.</summary>
    private readonly Span<(int Cluster, double Offset)> deferred;
    private readonly ICandidateSource? source;
    private readonly ScratchArena arena;

    private Assignment(Span<Candidate> stored, Span<int> starts, int tracks, ICandidateSource? source, ScratchArena arena)
    {
        int clusters = starts.Length - 1;
        this.stored = stored;
        this.starts = starts;
        (this.source, this.arena) = (source, arena);
        ends = source is null ? starts[1..] : arena.Copy(starts);
        profitBounds = arena.Rent(source is null ? 0 : clusters, double.PositiveInfinity);
        deferred = arena.Rent<(int, double)>(profitBounds.Length);
        chosen = arena.Rent(clusters, new Candidate(-1, -1, 0));
        owners = arena.Rent(tracks, -1);
        prices = arena.Rent(tracks, 0.0);
        reached = arena.Rent<int>(tracks);
        predecessors = arena.Rent<Candidate>(tracks);
        distances = arena.Rent(tracks, double.PositiveInfinity);
    }

    /// <summary>Writes each matched pair into both lists, and leaves the rest of them alone.</summary>
    public static void Solve(ReadOnlySpan<Candidate> candidates, Span<int> trackOf, Span<int> clusterOf, ScratchArena arena)
    {
        using var scope = arena.Open();
        Span<int> starts = arena.Rent(trackOf.Length + 2, 0);
        foreach (var candidate in candidates)
            starts[candidate.Cluster + 1]++;
        PrefixSum.Exclusive(starts);
        Span<Candidate> sorted = arena.Rent<Candidate>(candidates.Length);
        foreach (var candidate in candidates)
            sorted[starts[candidate.Cluster + 1]++] = candidate;
        new Assignment(sorted, starts[..^1], clusterOf.Length, source: null, arena).PlaceAll(trackOf, clusterOf);
    }

    /// <summary>The same, storing at most <paramref name="storedEach"/> candidates for each cluster.</summary>
    public static void Solve(ICandidateSource source, int storedEach, Span<int> trackOf, Span<int> clusterOf, ScratchArena arena)
    {
        using var scope = arena.Open();
        Span<int> starts = arena.Rent<int>(trackOf.Length + 1);
        for (int cluster = 0; cluster < starts.Length; cluster++)
            starts[cluster] = cluster * storedEach;
        new Assignment(arena.Rent<Candidate>(starts[^1]), starts, clusterOf.Length, source, arena).PlaceAll(trackOf, clusterOf);
    }

    private void PlaceAll(Span<int> trackOf, Span<int> clusterOf)
    {
        for (int cluster = 0; cluster < chosen.Length; cluster++)
            Place(cluster);
        foreach (var (cluster, track, _) in chosen)
        {
            if (track >= 0)
                (trackOf[cluster], clusterOf[track]) = (track, cluster);
        }
    }

    /// <summary>The path ends at a free track, or at a cluster that gives up its own.</summary>
    private void Place(int newcomer)
    {
        (Search search, int free) = (default, -1);
        (double Cost, int Cluster) end = (0, newcomer);
        for (var (cluster, offset) = (newcomer, 0.0); ;)
        {
            foreach (var candidate in stored[starts[cluster]..ends[cluster]])
                Relax(candidate, offset, ref search);
            if (source is not null && profitBounds[cluster] > 0)
                deferred[search.Deferred++] = (cluster, offset);
            double nearest;
            do
                nearest = search.Settled == search.Reached ? end.Cost : distances[Nearest(reached[search.Settled..search.Reached])];
            while (TryRelaxDeferred(Math.Min(nearest, end.Cost), ref search));
            if (nearest >= end.Cost)
                break;

            int track = reached[search.Settled];
            if ((cluster = owners[track]) < 0)
            {
                (end.Cost, free) = (nearest, track);
                break;
            }
            search.Settled++;
            offset = nearest + chosen[cluster].Gain - prices[track];
            end = offset < end.Cost ? (offset, cluster) : end;
        }

        foreach (int track in reached[..search.Settled])
            prices[track] += end.Cost - distances[track];
        foreach (int track in reached[..search.Reached])
            distances[track] = double.PositiveInfinity;
        Augment(free >= 0 ? free : Release(end.Cluster));
    }

    /// <summary>No distance falls below the last settled one, which only rounding could bring about, so a settled track stays so.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Relax(Candidate candidate, double offset, ref Search search)
    {
        int track = candidate.Track;
        double least = search.Settled > 0 ? distances[reached[search.Settled - 1]] : double.NegativeInfinity;
        if (double.MaxNative(offset - candidate.Gain + prices[track], least) is var distance && distance >= distances[track])
            return;
        if (double.IsPositiveInfinity(distances[track]))
            reached[search.Reached++] = track;
        (distances[track], predecessors[track]) = (distance, candidate);
    }

    /// <summary>Relaxes all the candidates of the deferred cluster with the least bound on their distances, if that is under the limit.</summary>
    private bool TryRelaxDeferred(double limit, ref Search search)
    {
        int best = -1;
        for (int at = 0; at < search.Deferred; at++)
        {
            if (deferred[at].Offset - profitBounds[deferred[at].Cluster] is var bound && bound < limit)
                (best, limit) = (at, bound);
        }
        if (best < 0)
            return false;
        var (cluster, offset) = deferred[best];
        deferred[best] = deferred[--search.Deferred];
        var all = source!.CandidatesOf(cluster);
        StoreBest(cluster, all);

        // The search ends at the first free track, so it needs none that is as far.
        Candidate bestFree = default;
        foreach (var candidate in all)
            bestFree = owners[candidate.Track] < 0 && candidate.Gain > bestFree.Gain ? candidate : bestFree;
        foreach (var candidate in all)
        {
            if (Profit(candidate) > bestFree.Gain || candidate == bestFree)
                Relax(candidate, offset, ref search);
        }
        return true;
    }

    private void StoreBest(int cluster, ReadOnlySpan<Candidate> all)
    {
        using var scope = arena.Open();
        Span<double> profits = arena.Rent<double>(all.Length);
        for (int at = 0; at < all.Length; at++)
            profits[at] = Math.Max(Profit(all[at]), 0);
        int excess = all.Length - (starts[cluster + 1] - starts[cluster]);
        (profitBounds[cluster], ends[cluster]) = (excess > 0 ? Selection.KeepSmallest(profits, excess) : 0, starts[cluster]);
        foreach (var candidate in all)
        {
            if (Profit(candidate) > profitBounds[cluster])
                stored[ends[cluster]++] = candidate;
        }
    }

    private double Profit(Candidate candidate) => candidate.Gain - prices[candidate.Track];

    /// <summary>Moves the nearest of the tracks to the front, and returns it.</summary>
    private int Nearest(Span<int> tracks)
    {
        for (int at = 1; at < tracks.Length; at++)
        {
            if (distances[tracks[at]] < distances[tracks[0]])
                (tracks[0], tracks[at]) = (tracks[at], tracks[0]);
        }
        return tracks[0];
    }

    /// <summary>Returns the track that the cluster had, or −1.</summary>
    private int Release(int cluster)
    {
        int track = chosen[cluster].Track;
        chosen[cluster] = new(cluster, -1, 0);
        return track;
    }

    /// <summary>Gives each track on the path, from the last, to the cluster that reached it.</summary>
    private void Augment(int track)
    {
        while (track >= 0)
        {
            var match = predecessors[track];
            (owners[track], track) = (match.Cluster, Release(match.Cluster));
            chosen[match.Cluster] = match;
        }
    }

    /// <summary>How many tracks a search has reached and settled, and how many clusters it has deferred.</summary>
    private record struct Search(int Reached, int Settled, int Deferred);
}
