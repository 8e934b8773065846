using System.Runtime.InteropServices;
using FastCluster.Data;

namespace FastCluster.Tracking;

/// <summary>Starts, continues and ends tracks: writes the next frame's from the last one's and their matches, and lists the events.</summary>
internal sealed class TrackLifeCycle(int maxMissed, PositionMatcher positions)
{
    /// <summary>Below this ratio of two counts, the centroid has moved because rows came or went, and says nothing of the velocity.</summary>
    private const double SteadyRatio = 0.7;

    /// <summary>The velocity is the mean of up to this many measurements, and from then on their exponential moving average.</summary>
    private const int SmoothedFrames = 3;

    private readonly List<TrackEvent> events = new(1 << 10);
    private long nextId;

    public ReadOnlySpan<TrackEvent> Events => CollectionsMarshal.AsSpan(events);

    public void Write(Columns<double> clusters, TrackTable last, in Matches matches, TrackSpace space, TrackTable next)
    {
        events.Clear();
        next.Reset(clusters.Count + last.Count, clusters.Count, Shape.ColumnsIn(clusters.Rows));
        for (int cluster = 0; cluster < clusters.Count; cluster++)
        {
            if (matches.TrackOf[cluster] is >= 0 and var track)
                Continue(last, track, cluster, new(clusters[cluster]), space, next);
            else if (new Shape(clusters[cluster]).Count > 0)
                Begin(cluster, new(clusters[cluster]), matches.SplitFrom[cluster] is >= 0 and var origin ? last[origin].Id : -1, next);
        }
        for (int track = 0; track < last.Count; track++)
        {
            if (matches.ClusterOf[track] < 0)
                Miss(last, track, matches.MergedInto[track] is >= 0 and var into ? next[next.TrackOf(into)].Id : -1, next);
        }
        next.Publish();
    }

    private void Begin(int cluster, Shape seen, long splitFrom, TrackTable next)
    {
        long id = nextId++;
        seen.Values.CopyTo(next.Current(next.Add(new(id, cluster))).Values);
        events.Add(new(TrackEventKind.Birth, id));
        if (splitFrom >= 0)
            events.Add(new(TrackEventKind.Split, id, splitFrom));
    }

    private void Continue(TrackTable last, int track, int cluster, Shape seen, TrackSpace space, TrackTable next)
    {
        var state = last[track];
        if (state.MergedInto >= 0)
            events.Add(new(TrackEventKind.Split, state.Id, state.MergedInto));

        bool isAsEarlier = state.EarlierAge > 0 && positions.Gains(seen, track) is var gains && gains.Earlier > gains.Current;
        var expected = isAsEarlier ? last.Earlier(track) : last.Current(track);
        int frames = 1 + (isAsEarlier ? state.EarlierAge : state.Missed);
        bool isSteady = seen.CountRatio(expected) >= SteadyRatio;
        state.VelocitySamples = Math.Min(state.VelocitySamples + (isSteady ? 1 : 0), SmoothedFrames);
        for (int column = 0; column < seen.Columns; column++)
        {
            double residual = isSteady ? space.Difference(column, expected.Centroid[column], seen.Centroid[column]) : double.NaN;
            seen.Velocity[column] = expected.Velocity[column] + (double.IsNaN(residual) ? 0 : residual / frames / state.VelocitySamples);
        }

        bool keepsEarlier = state.EarlierAge > 0 && !(isAsEarlier && isSteady);
        int earlierAge = keepsEarlier ? state.EarlierAge + 1 : isSteady ? 0 : frames;
        earlierAge = earlierAge > maxMissed ? 0 : earlierAge;
        int added = next.Add(state with { Cluster = cluster, Age = state.Age + 1, Missed = 0, MergedInto = -1, EarlierAge = earlierAge });
        seen.Values.CopyTo(next.Current(added).Values);
        (keepsEarlier ? last.Earlier(track) : expected).Values.CopyTo(next.Earlier(added).Values);
    }

    private void Miss(TrackTable last, int track, long mergedInto, TrackTable next)
    {
        var state = last[track];
        if (mergedInto >= 0)
            events.Add(new(TrackEventKind.Merge, state.Id, state.MergedInto = mergedInto));
        if (state.Missed == maxMissed)
        {
            events.Add(new(TrackEventKind.Death, state.Id));
            return;
        }

        int earlierAge = state.EarlierAge == 0 || state.EarlierAge >= maxMissed ? 0 : state.EarlierAge + 1;
        int added = next.Add(state with { Cluster = -1, Age = state.Age + 1, Missed = state.Missed + 1, EarlierAge = earlierAge });
        last.Current(track).Values.CopyTo(next.Current(added).Values);
        last.Earlier(track).Values.CopyTo(next.Earlier(added).Values);
    }
}
