using System.Runtime.InteropServices;
using FastCluster.Data;

namespace FastCluster.Tracking;

/// <summary>Writes the next frame's tracks from the last one's and their matches, and lists what happened.</summary>
internal sealed class Succession(int maxMissed, ExpectedPlaces places)
{
    /// <summary>Below this ratio of two counts, the centroid has moved because rows came or went, and says nothing of the velocity.</summary>
    private const double SteadyRatio = 0.7;

    /// <summary>The velocity is the mean of its measurements, until there are so many; from then on each new one has that share.</summary>
    private const int Memory = 3;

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
                Miss(last, track, matches.MergedInto[track] is >= 0 and var into ? next[next.PlaceOf(into)].Id : -1, next);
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
        var life = last[track];
        if (life.Within >= 0)
            events.Add(new(TrackEventKind.Split, life.Id, life.Within));

        bool isAsEarlier = life.EarlierAge > 0 && places.Gains(seen, last, track, space) is var gains && gains.Earlier > gains.Current;
        var expected = isAsEarlier ? last.Earlier(track) : last.Current(track);
        int frames = 1 + (isAsEarlier ? life.EarlierAge : life.Missed);
        bool isSteady = seen.CountRatio(expected) >= SteadyRatio;
        life.Measured = Math.Min(life.Measured + (isSteady ? 1 : 0), Memory);
        for (int column = 0; column < seen.Columns; column++)
        {
            double surprise = isSteady ? space.Difference(column, expected.Centroid[column], seen.Centroid[column]) : double.NaN;
            seen.Velocity[column] = expected.Velocity[column] + (double.IsNaN(surprise) ? 0 : surprise / frames / life.Measured);
        }

        bool keepsEarlier = life.EarlierAge > 0 && !(isAsEarlier && isSteady);
        int earlierAge = keepsEarlier ? life.EarlierAge + 1 : isSteady ? 0 : frames;
        life = life with { Cluster = cluster, Age = life.Age + 1, Missed = 0, Within = -1, EarlierAge = earlierAge > maxMissed ? 0 : earlierAge };
        int place = next.Add(life);
        seen.Values.CopyTo(next.Current(place).Values);
        (keepsEarlier ? last.Earlier(track) : expected).Values.CopyTo(next.Earlier(place).Values);
    }

    private void Miss(TrackTable last, int track, long mergedInto, TrackTable next)
    {
        var life = last[track];
        if (mergedInto >= 0)
            events.Add(new(TrackEventKind.Merge, life.Id, life.Within = mergedInto));
        if (life.Missed == maxMissed)
        {
            events.Add(new(TrackEventKind.Death, life.Id));
            return;
        }

        int earlierAge = life.EarlierAge == 0 || life.EarlierAge >= maxMissed ? 0 : life.EarlierAge + 1;
        int place = next.Add(life with { Cluster = -1, Age = life.Age + 1, Missed = life.Missed + 1, EarlierAge = earlierAge });
        last.Current(track).Values.CopyTo(next.Current(place).Values);
        last.Earlier(track).Values.CopyTo(next.Earlier(place).Values);
    }
}
