using FastCluster.Tests.Support;
using FastCluster.Threading;
using FastCluster.Tracking;

namespace FastCluster.Tests.Tracking;

public class TrackerTests
{
    [Fact]
    public void The_assignment_has_the_greatest_gain_of_any() => Sample.ForSeeds(300, random =>
    {
        (int clusters, int tracks, double share) = (random.Next(7), random.Next(7), random.NextDouble());
        double[][] gains = Sample.Rows(clusters, tracks, (_, _) => random.NextDouble() > share ? 0 : random.Pick(1, 2, 0.1 + random.NextDouble()));
        double Best(int cluster, int taken) =>
            cluster == clusters ? 0
            : Enumerable.Range(0, tracks).Where(track => (taken >> track & 1) == 0)
                .Select(track => gains[cluster][track] + Best(cluster + 1, taken | 1 << track)).Append(Best(cluster + 1, taken)).Max();

        Candidate[] candidates =
        [
            .. gains.SelectMany((row, cluster) => row.Select((gain, track) => new Candidate(cluster, track, gain))).Where(pair => pair.Gain > 0),
        ];
        random.Shuffle(candidates);
        using var arena = new ScratchArena();
        foreach (bool isOnDemand in new[] { false, true })
        {
            int[] trackOf = [.. Enumerable.Repeat(-1, clusters)], clusterOf = [.. Enumerable.Repeat(-1, tracks)];
            if (isOnDemand)
                Assignment.Solve(new OnDemand(candidates), storedEach: random.Next(4), trackOf, clusterOf, arena);
            else
                Assignment.Solve(candidates, trackOf, clusterOf, arena);
            Assert.All(trackOf.Index().Where(pair => pair.Item >= 0), pair => Assert.Equal(pair.Index, clusterOf[pair.Item]));
            Assert.Equal(Best(0, 0), trackOf.Select((track, cluster) => track < 0 ? 0 : gains[cluster][track]).Sum(), 9);
        }
    });

    [Fact]
    public void Candidates_on_demand_give_the_tracks_and_events_of_stored_ones() => Sample.ForSeeds(20, random =>
    {
        double? maxStep = random.Pick<double?>(null, 6, 12, 1000);
        Tracker stored = new(new PositionMatcher(maxStep), maxMissed: 2), onDemand = new(new PositionMatcher(maxStep, maxStored: 0), maxMissed: 2);
        for (int frame = 0; frame < 6; frame++)
        {
            // Clusters of many sizes overlap, and their number changes, so there are merges, splits and misses.
            int clusters = random.Next(80, 160);
            double[][] centers = Sample.Rows(clusters, 2, (_, axis) => random.NextDouble() * (axis == 0 ? 30 : 8));
            int[] labels = [.. Enumerable.Range(0, clusters).SelectMany(cluster => Enumerable.Repeat(cluster, random.Next(2, 30)))];
            var data = Sample.Rows(labels.Length, 2, (row, axis) => centers[labels[row]][axis] + 3 * random.NextDouble()).ToDataset();
            stored.Update(data, labels);
            onDemand.Update(data, labels);
            Assert.Equal(labels.Select(stored.IdOf), labels.Select(onDemand.IdOf));
            Assert.Equal(Describe(stored), Describe(onDemand));
        }
    });

    [Fact]
    [Trait("Category", "Vector")]
    public void Tracks_have_the_geometry_of_their_clusters() => Sample.ForSeeds(12, random =>
    {
        int run = random.Pick(1, 5, 40, 3000);
        double[][] rows = random.Blobs(random.Pick(1, 300, 40_000), random.Pick(1, 3, 7), 3).WithHoles(0.2, random);
        int[] labels = [.. Enumerable.Range(0, rows.Length).Select(row => row / run * 7 % 6 - 1)];
        var tracker = new Tracker();
        tracker.Update(rows.ToDataset(), labels);

        Assert.Equal(labels.Where(label => label >= 0).Distinct().Order(), tracker.Tracks.ToArray().Select(track => track.Cluster));
        foreach (var track in tracker.Tracks)
        {
            double[][] own = [.. rows.Where((_, row) => labels[row] == track.Cluster)];
            double[] Each(Func<IEnumerable<double>, double> of) =>
                [.. own[0].Select((_, column) => of(own.Select(row => row[column]).Where(double.IsFinite).DefaultIfEmpty(double.NaN)))];
            Assert.Equal(own.Length, track.Count);
            Sample.AssertClose(
                [Each(Enumerable.Average), Each(Enumerable.Min), Each(Enumerable.Max)],
                [track.Centroid.ToArray(), track.Min.ToArray(), track.Max.ToArray()],
                1e-9
            );
        }
    });

    [Fact]
    public void An_id_survives_so_many_missed_frames_and_never_comes_again()
    {
        var tracker = new Tracker(maxMissed: 2);
        Assert.Equal("Birth 0", See(tracker, 0));
        Assert.Equal(["", "", "", ""], [See(tracker, 1.5), See(tracker), See(tracker), See(tracker, 6)]);
        Assert.Equal((0, 4, 1.5), (tracker.Tracks[0].Id, tracker.Tracks[0].Age, Math.Round(tracker.Tracks[0].Velocity.Span[0], 9)));

        Assert.Equal(["", "", "Death 0", "Birth 1"], [See(tracker), See(tracker), See(tracker), See(tracker, 12)]);
        Assert.Equal("Birth 2", See(tracker, 100));
        Assert.Equal([(2, 0, 0), (1, -1, 1)], tracker.Tracks.ToArray().Select(track => ((int)track.Id, track.Cluster, track.Missed)));
    }

    [Fact]
    public void A_given_step_replaces_the_gate_of_the_sizes()
    {
        (Tracker far, Tracker near) = (new(maxStep: 50), new(maxStep: 0.1));
        Assert.Equal(["Birth 0", ""], [See(far, 0), See(far, 40)]);
        Assert.Equal(["Birth 0", "Birth 1"], [See(near, 0), See(near, 0.2)]);
    }

    [Fact]
    public void Two_that_cross_merge_split_and_keep_their_ids()
    {
        var tracker = new Tracker();
        string[] events = [.. Enumerable.Range(-6, 13).Select(step => See(tracker, 0.5 * step, -0.5 * step)).Where(text => text != "")];
        Assert.Matches(@"^Birth 0, Birth 1; (Merge 0 1; Split 0 1|Merge 1 0; Split 1 0)$", string.Join("; ", events));
        Assert.Equal([(0, 3.5), (1, -2.5)], tracker.Tracks.ToArray().Select(track => ((int)track.Id, Math.Round(track.Centroid.Span[0], 9))));
    }

    [Fact]
    public void One_that_falls_apart_splits()
    {
        var tracker = new Tracker();
        See(tracker, 0, 1.1);
        Assert.Matches("^Birth 1, Split 1 0$", See(tracker, -0.2, 1.3));
    }

    [Fact]
    public void Shared_rows_outweigh_places()
    {
        // The rows come in another order, and their clusters have changed places. Then they join, and then they part.
        var tracker = new Tracker();
        string Next(double[] places, int[] labels, long[] ids)
        {
            tracker.Update(Dataset.FromRows<double>(places, 1), labels, rowIds: ids);
            return $"{string.Join(' ', labels.Select(tracker.IdOf))}: {Describe(tracker)}";
        }
        Assert.Equal("0 0 0 1 1: Birth 0, Birth 1", Next([0, 1, 2, 50, 51], [0, 0, 0, 1, 1], [1, 2, 3, 4, 5]));
        Assert.Equal("1 1 0 0 0: ", Next([0, 1, 50, 51, 52], [0, 0, 1, 1, 1], [5, 4, 3, 1, 9]));
        Assert.Equal("0 0 0 0 0: Merge 1 0", Next([70, 71, 72, 73, 74], [0, 0, 0, 0, 0], [1, 3, 4, 5, 9]));
        Assert.Equal("2 0 0 0 -1: Birth 2, Split 2 0", Next([200, 71, 72, 73, 74], [0, 1, 1, 1, -1], [1, 3, 4, 5, 9]));
    }

    [Fact]
    public void Fifty_objects_keep_their_ids_through_near_misses_occlusions_and_gaps()
    {
        var (traffic, tracker, lastIds) = (new Traffic(seed: 1, objects: 50, passing: 3), new Tracker(), new Dictionary<int, long>());
        var (dbscan, right, all) = (new Dbscan(Traffic.Epsilon, 5), 0, 0);
        for (int frame = 0; frame < 60; frame++)
        {
            var (values, objects) = traffic.Next();
            var data = Dataset.FromRows<double>(values, 3);
            var labels = dbscan.Fit(data).Labels;
            tracker.Update(data, labels.AsSpan());
            foreach (var own in objects.Index().GroupBy(row => row.Item, row => tracker.IdOf(labels[row.Index])))
            {
                long id = own.CountBy(id => id).MaxBy(count => count.Value).Key;
                (right, all) = lastIds.TryGetValue(own.Key, out long last) ? (right + (id == last ? 1 : 0), all + 1) : (right, all);
                lastIds[own.Key] = id;
            }
        }
        Assert.InRange((double)right / all, 0.99, 1);
    }

    [Fact]
    public void Plain_rows_are_tracked_as_a_data_set_is_even_after_a_refused_frame_of_places()
    {
        using var workspace = new Workspace(threads: 1);
        var (tracker, places) = (new Tracker(), new SlidingWindow(new(1, 1) { Metric = Metric.Haversine }, columns: 2, maxRows: 9));
        tracker.UpdateRows<float>([0, 2, 500, 502], columns: 1, [0, 0, 1, 1], workspace);
        places.Add<double>([10, 20]);
        Assert.Throws<InvalidInputException>(() => places.Cluster(workspace, tracker));

        tracker.UpdateRows<double>([501, 503, 1, double.NaN], columns: 1, [0, 0, 1, 1], workspace);
        Assert.Equal([(1, 502), (0, 1)], tracker.Tracks.ToArray().Select(track => (track.Id, track.Centroid.Span[0])));
    }

    [Fact]
    public void A_depth_frame_is_tracked_as_its_points_are_and_allocates_nothing()
    {
        using var workspace = new Workspace(threads: 1);
        (ushort[] depth, Tracker byFrame, Tracker byPoints) = (Scene.Depth(), new(), new());
        int[] labels = new int[depth.Length];
        new Dbscan(0.03, 4).Fit<ushort>(depth, Scene.Camera, labels, workspace);
        byPoints.Update(Dataset.FromDepth<ushort>(depth, Scene.Camera), labels);

        long before = 0;
        for (int frame = 0; frame < 20; frame++)
        {
            before = frame == 4 ? GC.GetAllocatedBytesForCurrentThread() : before;
            byFrame.UpdateFrame<ushort>(depth, Scene.Camera, labels, workspace);
        }
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        double[][] Centroids(Tracker tracker) => [.. tracker.Tracks.ToArray().Select(track => (double[])[track.Id, .. track.Centroid.Span])];
        Sample.AssertClose(Centroids(byPoints), Centroids(byFrame), 1e-9);
    }

    [Fact]
    public void A_step_that_spans_the_whole_frame_takes_little_memory_and_keeps_every_id()
    {
        const int Clusters = 3000;
        using var workspace = new Workspace(threads: 1);
        var (tracker, random) = (new Tracker(maxStep: 1e4), new Random(1));
        int[] labels = [.. Enumerable.Range(0, Clusters)];
        Dataset Frame() => Sample.Rows(Clusters, 2, (row, axis) => (axis == 0 ? row % 50 : row / 50) + 0.3 * random.NextDouble()).ToDataset();
        tracker.Update(Frame(), labels, workspace);

        random.Shuffle(labels);
        long before = GC.GetAllocatedBytesForCurrentThread();
        tracker.Update(Frame(), labels, workspace);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before + workspace.PeakBytes, 0, 120_000_000);
        Assert.Equal(Enumerable.Range(0, Clusters), labels.Select(label => (int)tracker.IdOf(label)));
    }

    [Fact]
    public void A_frame_that_is_refused_changes_nothing()
    {
        var tracker = new Tracker();
        See(tracker, 0);
        var row = Dataset.FromRows<double>([0, 0], 2);
        Assert.Contains("2 labels for 1 rows", Assert.Throws<InvalidInputException>(() => tracker.Update(row, [0, 0])).Message);
        Assert.Contains("from 0 up", Assert.Throws<InvalidInputException>(() => tracker.Update(row, [int.MaxValue])).Message);
        Assert.Contains("had 2", Assert.Throws<InvalidInputException>(() => tracker.Update(Dataset.FromRows<double>([0], 1), [0])).Message);
        Assert.Equal((0, 0), (tracker.IdOf(0), tracker.Tracks[0].Age));
    }

    /// <summary>A frame of unit squares whose left sides are at these places. Returns what happened.</summary>
    private static string See(Tracker tracker, params double[] places)
    {
        double[] values =
        [
            .. places.SelectMany(place => Enumerable.Range(0, 36).SelectMany(point => new[] { place + point % 6 / 5.0, point / 6 / 5.0 })),
        ];
        var data = Dataset.FromRows<double>(values, 2);
        tracker.Update(data, new Dbscan(0.25, 3).Fit(data).Labels.AsSpan());
        return Describe(tracker);
    }

    private static string Describe(Tracker tracker) =>
        string.Join(
            ", ",
            tracker.Events.ToArray().Select(happened => $"{happened.Kind} {happened.Id}{(happened.Other < 0 ? "" : $" {happened.Other}")}")
        );

    private sealed class OnDemand(Candidate[] all) : ICandidateSource
    {
        public ReadOnlySpan<Candidate> CandidatesOf(int cluster) => Array.FindAll(all, candidate => candidate.Cluster == cluster);
    }
}
