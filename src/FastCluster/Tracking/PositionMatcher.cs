using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Tracking;

/// <summary>Matches the clusters and tracks that are still unmatched, by predicted position and by size (global nearest neighbour).</summary>
internal sealed class PositionMatcher(double? maxStep)
{
    /// <summary>A cluster with a smaller share of a track's rows, or the other way round, is a different object.</summary>
    private const double LeastCountRatio = 1 / 25.0;

    /// <summary>
    /// A track's gate is this many of its own radii while its velocity is unknown, plus this share of the distance that it is expected to
    /// travel.
    /// </summary>
    private const double NewTrackRadii = 3, TravelShare = 0.5;

    /// <summary>What is left of a gain for each frame since the track was seen.</summary>
    private const double Decay = 0.9;

    private readonly List<Candidate> candidates = new(1 << 12);

    public void Match(Columns<double> clusters, TrackTable tracks, TrackSpace space, in Matches matches, ScratchArena arena)
    {
        using var scope = arena.Open();
        candidates.Clear();
        ListCandidates(clusters, tracks, space, matches, arena);
        Assignment.Solve(CollectionsMarshal.AsSpan(candidates), matches.TrackOf, matches.ClusterOf, arena);

        // A merge or a split shows as a centroid inside another's box, and as rows that the other has gained or lost.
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

    /// <summary>How well a cluster continues each of a track's two shapes, from 0 to 1.</summary>
    public (double Current, double Earlier) Gains(Shape cluster, TrackTable tracks, int track, TrackSpace space)
    {
        var state = tracks[track];
        return (
            Gain(cluster, tracks.Current(track), state, state.Missed, space),
            state.EarlierAge == 0 ? 0 : Gain(cluster, tracks.Earlier(track), state, state.EarlierAge, space)
        );
    }

    /// <summary>Sorting along the longest axis finds the pairs whose boxes meet (Baraff 1992), and only those are compared.</summary>
    private void ListCandidates(Columns<double> clusters, TrackTable tracks, TrackSpace space, in Matches matches, Arena arena)
    {
        ReadOnlySpan<Unmatched> unmatched = SortedUnmatched(clusters, tracks, space, matches, arena);
        for (int first = 0; first < unmatched.Length; first++)
        {
            ref readonly var own = ref unmatched[first];
            foreach (ref readonly var other in unmatched[(first + 1)..])
            {
                if (other.Box.First.Low > own.Box.First.High)
                    break;
                if (!own.MayMatch(other))
                    continue;
                var (cluster, track) = own.IsTrack ? (other.Number, own.Number) : (own.Number, other.Number);
                if (Gains(new(clusters[cluster]), tracks, track, space) is var (current, earlier) && Math.Max(current, earlier) is > 0 and var gain)
                    candidates.Add(new(cluster, track, gain));
            }
        }
    }

    private Span<Unmatched> SortedUnmatched(Columns<double> clusters, TrackTable tracks, TrackSpace space, in Matches matches, Arena arena)
    {
        Span<int> axes = stackalloc int[GateBox.Axes];
        GateBox.FindLongestAxes(clusters, space, axes, arena);
        Span<Unmatched> unmatched = arena.Rent<Unmatched>(clusters.Count + tracks.Count);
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
            var box = GateBox.Around(current, maxStep ?? GateRadius(current, state, state.Missed, space), axes, space);
            if (state.EarlierAge > 0)
                box = box.Union(GateBox.Around(earlier, maxStep ?? GateRadius(earlier, state, state.EarlierAge, space), axes, space));
            unmatched[count++] = new(box, Math.Min(current.Count, earlier.Count), Math.Max(current.Count, earlier.Count), track, IsTrack: true);
        }

        Span<double> starts = arena.Rent<double>(count);
        for (int at = 0; at < count; at++)
            starts[at] = unmatched[at].Box.First.Low;
        starts.Sort(unmatched[..count]);
        return unmatched[..count];
    }

    private static double GateRadius(Shape track, TrackState state, int unseen, TrackSpace space) =>
        (state.VelocitySamples == 0 ? NewTrackRadii : 1) * space.Radius(track) + TravelShare * space.Speed(track) * (unseen + 1);

    private double Gain(Shape cluster, Shape track, TrackState state, int unseen, TrackSpace space)
    {
        var (distance, sizeDifference) = space.Compare(track, cluster);
        double radius = space.Radius(cluster), gate = maxStep ?? GateRadius(track, state, unseen, space) + radius;
        if (distance > 0 && !(distance < gate * gate) || track.CountRatio(cluster) < LeastCountRatio)
            return 0;
        double near = distance == 0 ? 1 : 1 - distance / (gate * gate), both = radius + space.Radius(track);
        double similarity = Math.Sqrt(track.CountRatio(cluster)) / (sizeDifference == 0 ? 1 : 1 + 4 * sizeDifference / (both * both));
        return near * near * similarity * Math.Pow(Decay, Math.Min(unseen, 16));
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
