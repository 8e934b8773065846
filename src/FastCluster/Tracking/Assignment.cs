using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Tracking;

/// <summary>A cluster that could continue a track, and the gain of matching them, which is above 0.</summary>
internal readonly record struct Candidate(int Cluster, int Track, double Gain);

/// <summary>
/// The matching with the greatest total gain, in which any cluster or track may stay single. Each cluster in turn takes the shortest path
/// that makes room for it (Jonker and Volgenant 1987), and only the candidates that the path meets are looked at.
/// </summary>
internal readonly ref struct Assignment
{
    private readonly ReadOnlySpan<Candidate> candidates;

    /// <summary>Where each cluster's candidates start.</summary>
    private readonly Span<int> starts;

    /// <summary>For each cluster, the place of its chosen candidate, or −1; and for each track, its cluster, or −1.</summary>
    private readonly Span<int> chosen, owners;

    /// <summary>What a track costs beyond its gain, now that others want it too.</summary>
    private readonly Span<double> prices;

    /// <summary>During a search: the tracks that were reached, how far off each is, and the candidate that led there.</summary>
    private readonly Span<int> reached, predecessors;
    private readonly Span<double> distances;

    private Assignment(ReadOnlySpan<Candidate> given, int clusters, int tracks, Arena arena)
    {
        starts = arena.Rent(clusters + 2, 0);
        foreach (var candidate in given)
            starts[candidate.Cluster + 1]++;
        PrefixSum.Exclusive(starts);
        Span<Candidate> sorted = arena.Rent<Candidate>(given.Length);
        foreach (var candidate in given)
            sorted[starts[candidate.Cluster + 1]++] = candidate;

        candidates = sorted;
        chosen = arena.Rent(clusters, -1);
        owners = arena.Rent(tracks, -1);
        prices = arena.Rent(tracks, 0.0);
        reached = arena.Rent<int>(tracks);
        predecessors = arena.Rent<int>(tracks);
        distances = arena.Rent(tracks, double.PositiveInfinity);
    }

    /// <summary>Writes each matched pair into both lists, and leaves the rest of them alone.</summary>
    public static void Solve(ReadOnlySpan<Candidate> candidates, Span<int> trackOf, Span<int> clusterOf, ScratchArena arena)
    {
        using var scope = arena.Open();
        var assignment = new Assignment(candidates, trackOf.Length, clusterOf.Length, arena);
        for (int cluster = 0; cluster < trackOf.Length; cluster++)
            assignment.Place(cluster);
        foreach (int place in assignment.chosen)
        {
            if (place >= 0 && assignment.candidates[place] is var (cluster, track, _))
                (trackOf[cluster], clusterOf[track]) = (track, cluster);
        }
    }

    /// <summary>The path ends at a free track, or at a cluster that gives up its own.</summary>
    private void Place(int newcomer)
    {
        (int count, int settled, int free) = (0, 0, -1);
        (double Cost, int Cluster) end = (0, newcomer);
        for (var (cluster, offset) = (newcomer, 0.0); ;)
        {
            Relax(cluster, offset, settled > 0 ? distances[reached[settled - 1]] : double.NegativeInfinity, ref count);
            if (settled == count || Nearest(reached[settled..count]) is var track && distances[track] >= end.Cost)
                break;
            if ((cluster = owners[track]) < 0)
            {
                (end.Cost, free) = (distances[track], track);
                break;
            }
            settled++;
            offset = distances[track] + candidates[chosen[cluster]].Gain - prices[track];
            end = offset < end.Cost ? (offset, cluster) : end;
        }

        foreach (int track in reached[..settled])
            prices[track] += end.Cost - distances[track];
        foreach (int track in reached[..count])
            distances[track] = double.PositiveInfinity;
        Shift(free >= 0 ? free : Release(end.Cluster));
    }

    /// <summary>No distance falls below <paramref name="lowerBound"/>, which only rounding could bring about, so a settled track stays so.</summary>
    private void Relax(int cluster, double offset, double lowerBound, ref int count)
    {
        for (int place = starts[cluster]; place < starts[cluster + 1]; place++)
        {
            var (_, track, gain) = candidates[place];
            if (Math.Max(offset - gain + prices[track], lowerBound) is var distance && distance >= distances[track])
                continue;
            if (double.IsPositiveInfinity(distances[track]))
                reached[count++] = track;
            (distances[track], predecessors[track]) = (distance, place);
        }
    }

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
        int track = chosen[cluster] < 0 ? -1 : candidates[chosen[cluster]].Track;
        chosen[cluster] = -1;
        return track;
    }

    /// <summary>Gives each track on the path, from the last, to the cluster that reached it.</summary>
    private void Shift(int track)
    {
        while (track >= 0)
        {
            (int place, int cluster) = (predecessors[track], candidates[predecessors[track]].Cluster);
            (owners[track], track) = (cluster, Release(cluster));
            chosen[cluster] = place;
        }
    }
}
