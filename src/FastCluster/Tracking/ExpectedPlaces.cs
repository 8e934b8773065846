using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Tracking;

/// <summary>Matches the clusters and tracks that are still single, by where each track is expected and how large it is.</summary>
internal sealed class ExpectedPlaces(double? maxStep)
{
    /// <summary>A cluster with a smaller share of a track's rows, or the other way round, is something else.</summary>
    private const double LeastCountRatio = 1 / 25.0;

    /// <summary>A track reaches so many times its own radius while its velocity is unknown, and this share of its expected way besides.</summary>
    private const double UnknownReach = 3, WayShare = 0.5;

    /// <summary>What is left of a gain for each frame since the track was seen.</summary>
    private const double Fading = 0.9;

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
        var life = tracks[track];
        return (
            Gain(cluster, tracks.Current(track), life, life.Missed, space),
            life.EarlierAge == 0 ? 0 : Gain(cluster, tracks.Earlier(track), life, life.EarlierAge, space)
        );
    }

    /// <summary>A sweep along the widest axis finds the pairs whose boxes meet, and only those are compared.</summary>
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
        Span<int> axes = stackalloc int[ReachBox.Axes];
        ReachBox.FindWidestAxes(clusters, space, axes, arena);
        Span<Unmatched> unmatched = arena.Rent<Unmatched>(clusters.Count + tracks.Count);
        int count = 0;
        for (int cluster = 0; cluster < clusters.Count; cluster++)
        {
            var shape = new Shape(clusters[cluster]);
            if (shape.Count == 0 || matches.TrackOf[cluster] >= 0)
                continue;
            var box = ReachBox.Around(shape, maxStep is null ? space.Radius(shape) : 0, axes, space);
            unmatched[count++] = new(box, shape.Count, shape.Count, cluster, IsTrack: false);
        }
        for (int track = 0; track < tracks.Count; track++)
        {
            if (matches.ClusterOf[track] >= 0 || matches.MergedInto[track] >= 0)
                continue;
            var life = tracks[track];
            Shape current = tracks.Current(track), earlier = life.EarlierAge == 0 ? current : tracks.Earlier(track);
            var box = ReachBox.Around(current, maxStep ?? Reach(current, life, life.Missed, space), axes, space);
            if (life.EarlierAge > 0)
                box = box.Union(ReachBox.Around(earlier, maxStep ?? Reach(earlier, life, life.EarlierAge, space), axes, space));
            unmatched[count++] = new(box, Math.Min(current.Count, earlier.Count), Math.Max(current.Count, earlier.Count), track, IsTrack: true);
        }

        Span<double> starts = arena.Rent<double>(count);
        for (int at = 0; at < count; at++)
            starts[at] = unmatched[at].Box.First.Low;
        starts.Sort(unmatched[..count]);
        return unmatched[..count];
    }

    private static double Reach(Shape track, Life life, int unseen, TrackSpace space) =>
        (life.Measured == 0 ? UnknownReach : 1) * space.Radius(track) + WayShare * space.Speed(track) * (unseen + 1);

    private double Gain(Shape cluster, Shape track, Life life, int unseen, TrackSpace space)
    {
        var (apart, unlike) = space.Compare(track, cluster);
        double radius = space.Radius(cluster), gate = maxStep ?? Reach(track, life, unseen, space) + radius;
        if (apart > 0 && !(apart < gate * gate) || track.CountRatio(cluster) < LeastCountRatio)
            return 0;
        double near = apart == 0 ? 1 : 1 - apart / (gate * gate), both = radius + space.Radius(track);
        double alike = Math.Sqrt(track.CountRatio(cluster)) / (unlike == 0 ? 1 : 1 + 4 * unlike / (both * both));
        return near * near * alike * Math.Pow(Fading, Math.Min(unseen, 16));
    }

    /// <summary>A cluster or a track that has no match yet, with the least and the most rows that it stands for.</summary>
    private readonly record struct Unmatched(ReachBox Box, double Least, double Most, int Number, bool IsTrack)
    {
        /// <summary>The sweep has seen to the first axis.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MayMatch(in Unmatched other) =>
            IsTrack != other.IsTrack & Box.Second.Meets(other.Box.Second) & Box.Third.Meets(other.Box.Third)
            && Most >= LeastCountRatio * other.Least
            && other.Most >= LeastCountRatio * Least;
    }
}
