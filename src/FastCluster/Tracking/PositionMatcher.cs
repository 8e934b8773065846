using System.Runtime.InteropServices;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Tracking;

/// <summary>Matches the clusters and tracks that are still unmatched, by predicted position and by size (global nearest neighbour).</summary>
/// <param name="maxStep">The radius of every gate; null if it follows from sizes and speeds.</param>
/// <param name="maxStored">Past this many candidates, and <see cref="StoredPerShape"/>, they are computed again as they are needed.</param>
internal sealed class PositionMatcher(double? maxStep, int maxStored = 2_000_000) : ICandidateSource
{
    /// <summary>A cluster with a smaller share of a track's rows, or the other way round, is a different object.</summary>
    private const double LeastCountRatio = 1 / 25.0;

    /// <summary>A track's gate is this many of its radii while its velocity is unknown, plus this share of its expected travel.</summary>
    private const double NewTrackRadii = 3, TravelShare = 0.5;

    /// <summary>What is left of a gain for each frame since the track was seen.</summary>
    private const double Decay = 0.9;

    private const int StoredPerShape = 16;

    private readonly List<Candidate> candidates = new(1 << 12);

    // These describe the frame that is being matched, and last only as long as that.
    private Columns<double> clusters;
    private TrackTable tracks = null!;
    private TrackSpace space;
    private Matches matches;

    /// <summary>In the order in which their boxes start along the first axis.</summary>
    private Buffer<Unmatched> unmatched;

    /// <summary>
    /// For each cluster, its position in <see cref="unmatched"/> and that of the first box that can meet it; −1 if it is not there.
    /// </summary>
    private Buffer<(int Own, int First)> positionsOf;

    public void Match(Columns<double> clusters, TrackTable tracks, TrackSpace space, in Matches matches, ScratchArena arena)
    {
        using var scope = arena.Open();
        (this.clusters, this.tracks, this.space, this.matches) = (clusters, tracks, space, matches);
        unmatched = SortedUnmatched(arena);
        int limit = Math.Max(maxStored, int.CreateSaturating((long)StoredPerShape * unmatched.Length));
        if (ListCandidates(start: 0, limit) == unmatched.Length)
        {
            Assignment.Solve(CollectionsMarshal.AsSpan(candidates), matches.TrackOf, matches.ClusterOf, arena);
            NoteMergesAndSplits();
            return;
        }

        FindPositions(arena);
        Assignment.Solve(this, limit / clusters.Count, matches.TrackOf, matches.ClusterOf, arena);
        for (int start = 0; start < unmatched.Length; NoteMergesAndSplits())
            start = ListCandidates(start, limit);
    }

    public ReadOnlySpan<Candidate> CandidatesOf(int cluster)
    {
        candidates.Clear();
        if (positionsOf[cluster] is var (own, first) && own >= 0)
            AddCandidates(unmatched[own], unmatched.Span[first..]);
        return CollectionsMarshal.AsSpan(candidates);
    }

    /// <summary>How well a cluster continues each of a track's two shapes, from 0 to 1, in the frame that was last matched.</summary>
    public (double Current, double Earlier) Gains(Shape cluster, int track)
    {
        var state = tracks[track];
        return (
            Gain(cluster, tracks.Current(track), state, state.Missed),
            state.EarlierAge == 0 ? 0 : Gain(cluster, tracks.Earlier(track), state, state.EarlierAge)
        );
    }

    /// <summary>A merge or a split shows as a centroid inside another's box, and as rows that the other has gained or lost.</summary>
    private void NoteMergesAndSplits()
    {
        foreach (var (cluster, track, _) in candidates)
        {
            Shape seen = new(clusters[cluster]), expected = tracks.Current(track);
            if (matches.ClusterOf[track] < 0 && tracks[track].Missed == 0 && matches.TrackOf[cluster] is >= 0 and var keeper)
            {
                if (seen.Count - tracks.Current(keeper).Count >= expected.Count / 2 && space.Holds(seen, expected))
                    matches.MergedInto[track] = cluster;
            }
            else if (matches.TrackOf[cluster] < 0 && matches.ClusterOf[track] is >= 0 and var rest)
            {
                if (expected.Count - new Shape(clusters[rest]).Count >= seen.Count / 2 && space.Holds(expected, seen))
                    matches.SplitFrom[cluster] = track;
            }
        }
    }

    /// <summary>
    /// Sorting along the longest axis finds the pairs whose boxes meet (Baraff 1992), and only those are compared. It stops once it has listed
    /// <paramref name="limit"/> candidates, and returns where to go on.
    /// </summary>
    private int ListCandidates(int start, int limit)
    {
        candidates.Clear();
        for (; start < unmatched.Length && candidates.Count < limit; start++)
            AddCandidates(unmatched[start], unmatched.Span[(start + 1)..]);
        return start;
    }

    /// <summary>Once the assignment is made, a pair of which both are matched can show no merge or split, and is passed over.</summary>
    private void AddCandidates(in Unmatched own, ReadOnlySpan<Unmatched> others)
    {
        foreach (ref readonly var other in others)
        {
            if (other.Box.First.Low > own.Box.First.High)
                break;
            if (!own.MayMatch(other) || other.Box.First.High < own.Box.First.Low)
                continue;
            var (cluster, track) = own.IsTrack ? (other.Number, own.Number) : (own.Number, other.Number);
            if (matches.TrackOf[cluster] >= 0 && matches.ClusterOf[track] >= 0)
                continue;
            if (Gains(new(clusters[cluster]), track) is var (current, earlier) && Math.Max(current, earlier) is > 0 and var gain)
                candidates.Add(new(cluster, track, gain));
        }
    }

    /// <summary>A box that ends before this one starts also ends before every later one starts.</summary>
    private void FindPositions(Arena arena)
    {
        positionsOf = arena.Rent(clusters.Count, (-1, -1));
        for (int own = 0, first = 0; own < unmatched.Length; own++)
        {
            while (first < own && unmatched[first].Box.First.High < unmatched[own].Box.First.Low)
                first++;
            if (!unmatched[own].IsTrack)
                positionsOf[unmatched[own].Number] = (own, first);
        }
    }

    private Buffer<Unmatched> SortedUnmatched(Arena arena)
    {
        Span<int> axes = stackalloc int[GateBox.Axes];
        GateBox.FindLongestAxes(clusters, space, axes, arena);
        var unmatched = arena.Rent<Unmatched>(clusters.Count + tracks.Count);
        int count = 0;
        for (int cluster = 0; cluster < clusters.Count; cluster++)
        {
            var shape = new Shape(clusters[cluster]);
            if (shape.Count == 0 || matches.TrackOf[cluster] >= 0)
                continue;
            var box = GateBox.Around(shape, maxStep is null ? space.Radius(shape) : 0, axes, space);
            unmatched[count++] = new(box, shape.Count, shape.Count, cluster, IsTrack: false);
        }
        for (int track = 0; track < tracks.Count; track++)
        {
            if (matches.ClusterOf[track] >= 0 || matches.MergedInto[track] >= 0)
                continue;
            var state = tracks[track];
            Shape current = tracks.Current(track), earlier = state.EarlierAge == 0 ? current : tracks.Earlier(track);
            var box = GateBox.Around(current, maxStep ?? GateRadius(current, state, state.Missed), axes, space);
            if (state.EarlierAge > 0)
                box = box.Union(GateBox.Around(earlier, maxStep ?? GateRadius(earlier, state, state.EarlierAge), axes, space));
            unmatched[count++] = new(box, Math.Min(current.Count, earlier.Count), Math.Max(current.Count, earlier.Count), track, IsTrack: true);
        }

        Span<double> starts = arena.Rent<double>(count);
        for (int at = 0; at < count; at++)
            starts[at] = unmatched[at].Box.First.Low;
        starts.Sort(unmatched.Span[..count]);
        return unmatched.Slice(0, count);
    }

    private double GateRadius(Shape track, TrackState state, int unseen) =>
        (state.VelocitySamples == 0 ? NewTrackRadii : 1) * space.Radius(track) + TravelShare * space.Speed(track) * (unseen + 1);

    private double Gain(Shape cluster, Shape track, TrackState state, int unseen)
    {
        var (distance, sizeDifference) = space.Compare(track, cluster);
        double ratio = track.CountRatio(cluster), radius = space.Radius(cluster), gate = maxStep ?? GateRadius(track, state, unseen) + radius;
        if (distance > 0 && !(distance < gate * gate) || ratio < LeastCountRatio)
            return 0;
        double near = distance == 0 ? 1 : 1 - distance / (gate * gate), both = radius + space.Radius(track);
        double similarity = Math.Sqrt(ratio) / (sizeDifference == 0 ? 1 : 1 + 4 * sizeDifference / (both * both));
        return near * near * similarity * (unseen == 0 ? 1 : Math.Pow(Decay, Math.Min(unseen, 16)));
    }

    /// <summary>A cluster or a track that has no match yet, with the least and the most rows that it stands for.</summary>
    private readonly record struct Unmatched(GateBox Box, double Least, double Most, int Number, bool IsTrack)
    {
        /// <summary>The caller has tested the first axis.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MayMatch(in Unmatched other) =>
            IsTrack != other.IsTrack & Box.Second.Meets(other.Box.Second) & Box.Third.Meets(other.Box.Third)
            && Most >= LeastCountRatio * other.Least
            && other.Most >= LeastCountRatio * Least;
    }
}
