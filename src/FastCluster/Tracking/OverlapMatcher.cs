using System.Runtime.InteropServices;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Tracking;

/// <summary>Matches clusters by the rows that they have in common with the last frame's. It keeps each row's id and label for that.</summary>
internal sealed class OverlapMatcher
{
    private readonly List<Candidate> candidates = [];

    /// <summary>The rows that a cluster shares with any but the first earlier cluster that it met.</summary>
    private readonly Dictionary<(int Cluster, int Earlier), int> others = [];
    private LabelledIds earlier = new(), later = new();

    /// <summary>The ids may be empty. <paramref name="tracks"/> are those of the last frame.</summary>
    public void Match(ReadOnlySpan<long> ids, ReadOnlySpan<int> labels, TrackTable tracks, in Matches matches, ScratchArena arena)
    {
        (earlier, later) = (later, earlier);
        later.Set(ids, labels[..ids.Length]);
        if (earlier.Count == 0 || later.Count == 0)
            return;

        using var scope = arena.Open();
        Span<int> rowsOfCluster = arena.Rent(matches.TrackOf.Length, 0), rowsOfTrack = arena.Rent(tracks.Count, 0);
        ListCandidates(tracks, rowsOfCluster, rowsOfTrack, arena);
        Assignment.Solve(CollectionsMarshal.AsSpan(candidates), matches.TrackOf, matches.ClusterOf, arena);
        foreach (var (cluster, track, shared) in candidates)
        {
            if (matches.ClusterOf[track] < 0 && 2 * shared >= rowsOfTrack[track])
                matches.MergedInto[track] = cluster;
            if (matches.TrackOf[cluster] < 0 && 2 * shared >= rowsOfCluster[cluster])
                matches.SplitFrom[cluster] = track;
        }
    }

    /// <summary>It also counts each cluster's and each track's rows that are in both frames.</summary>
    private void ListCandidates(TrackTable tracks, Span<int> rowsOfCluster, Span<int> rowsOfTrack, Arena arena)
    {
        Span<(int Track, int Rows)> first = arena.Rent<(int, int)>(rowsOfCluster.Length, (-1, 0));
        ReadOnlySpan<long> earlierIds = earlier.Ids, laterIds = later.Ids;
        ReadOnlySpan<int> earlierLabels = earlier.Labels, laterLabels = later.Labels;
        others.Clear();
        for (int before = 0, after = 0; before < earlierIds.Length && after < laterIds.Length;)
        {
            if (earlierIds[before] != laterIds[after])
            {
                _ = earlierIds[before] < laterIds[after] ? before++ : after++;
                continue;
            }
            (int track, int cluster) = (tracks.TrackOf(earlierLabels[before++]), laterLabels[after++]);
            if (track >= 0)
                rowsOfTrack[track]++;
            if (cluster >= 0)
                rowsOfCluster[cluster]++;
            if ((track | cluster) < 0)
                continue;
            if (first[cluster].Track == track || first[cluster].Track < 0)
                first[cluster] = (track, first[cluster].Rows + 1);
            else
                CollectionsMarshal.GetValueRefOrAddDefault(others, (cluster, track), out _)++;
        }

        candidates.Clear();
        for (int cluster = 0; cluster < first.Length; cluster++)
        {
            if (first[cluster].Track >= 0)
                candidates.Add(new(cluster, first[cluster].Track, first[cluster].Rows));
        }
        foreach (var ((cluster, track), rows) in others)
            candidates.Add(new(cluster, track, rows));
    }

    /// <summary>A frame's rows in the order of their ids.</summary>
    private sealed class LabelledIds
    {
        private long[] ids = [];
        private int[] labels = [];

        public int Count { get; private set; }

        public Span<long> Ids => ids.AsSpan(0, Count);

        public Span<int> Labels => labels.AsSpan(0, Count);

        public void Set(ReadOnlySpan<long> givenIds, ReadOnlySpan<int> givenLabels)
        {
            Count = givenIds.Length;
            if (Count > ids.Length)
            {
                int capacity = int.CreateSaturating(Count * 5L / 4);
                (ids, labels) = (new long[capacity], new int[capacity]);
            }
            givenIds.CopyTo(ids);
            givenLabels.CopyTo(labels);
            if (!Ascend(givenIds))
                Ids.Sort(Labels);
        }

        private static bool Ascend(ReadOnlySpan<long> ids)
        {
            for (int at = 1; at < ids.Length; at++)
            {
                if (ids[at] < ids[at - 1])
                    return false;
            }
            return true;
        }
    }
}
