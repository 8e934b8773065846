using FastCluster.Tests.Support;

namespace FastCluster.Tests.Tracking;

public class SlidingWindowTests
{
    [Fact]
    public void Its_labels_are_those_of_a_fit_on_the_rows_that_it_should_hold() => Sample.ForSeeds(30, random =>
    {
        bool single = random.Next(2) == 0;
        double[][] rows = random.Awkward(4000, random.Pick(1, 2, 3)).WithHoles(random.Pick(0, 0, 0.1), random);
        rows = single ? rows.AsSingles() : rows;
        (int most, double? duration, int lateness) = (random.Pick(30, 700, 3000), random.Pick<double?>(null, 100, 500), random.Pick(0, 150));
        double[] times = [.. rows.Select((_, row) => row / 2 - random.Next(lateness + 1))];
        var dbscan = new Dbscan(random.TiedRadius(rows), 4);
        var window = new SlidingWindow(dbscan, rows[0].Length, most, duration);

        for (int added = 0, end; added < rows.Length; added = end)
        {
            end = Math.Min(added + random.Pick(0, 20, 300, 1100), rows.Length);
            double[] values = [.. rows[added..end].SelectMany(row => row)], own = duration is null ? [] : times[added..end];
            if (single)
                window.Add<float>([.. values.Select(value => (float)value)], own);
            else
                window.Add<double>(values, own);

            window.Cluster();
            double limit = times[..end].DefaultIfEmpty().Max() - duration ?? double.NegativeInfinity;
            double[][] held = [.. Enumerable.Range(0, end).TakeLast(most).Where(row => times[row] > limit).Select(row => rows[row])];
            Assert.Equal(held is [] ? [] : dbscan.Fit(held.ToDataset(single)).Labels.ToArray(), window.Labels.ToArray());
            Assert.Equal(end, window.RowsAdded);
        }
    });

    [Fact]
    public void Clusters_keep_their_ids_while_all_their_rows_are_replaced_and_nothing_is_allocated()
    {
        var random = new Random(1);
        using var workspace = new Workspace(threads: 1);
        var (window, tracker) = (new SlidingWindow(new(1, 5), 2, 600), new Tracker());
        long allocated = 0;
        for (int step = 0; step < 60; step++)
        {
            // Three blobs drift, and take turns to come first.
            double[] values =
            [
                .. Sample.Rows(100, 2, (row, column) => 20 * ((row + step) % 3) + 0.2 * step * column + 0.3 * random.Normal()).SelectMany(row => row),
            ];
            long before = GC.GetAllocatedBytesForCurrentThread();
            window.Add<double>(values);
            window.Cluster(workspace, tracker);
            allocated += step < 30 ? 0 : GC.GetAllocatedBytesForCurrentThread() - before;
            Assert.All(tracker.Tracks.ToArray(), track => Assert.Equal(20 * track.Id, track.Centroid.Span[0], 0.3));
        }
        Assert.Equal((0, 3), (allocated, tracker.Tracks.Length));
        Assert.Equal(0.2, tracker.Tracks[0].Velocity.Span[1], 0.03);
    }

    [Fact]
    public void A_cluster_of_places_may_cross_the_date_line()
    {
        var (window, tracker) = (new SlidingWindow(new(50_000, 2) { Metric = Metric.Haversine }, 2, 3), new Tracker());
        foreach (double middle in new[] { 179.7, 179.85, 180.05 })
        {
            window.Add<double>([.. new[] { -0.2, 0, 0.2 }.SelectMany(offset => new[] { 10, Math.IEEERemainder(middle + offset, 360) })]);
            window.Cluster(tracker: tracker);
        }
        var track = Assert.Single(tracker.Tracks.ToArray());
        Assert.Equal((0, -179.95, 0.175), (track.Id, Math.Round(track.Centroid.Span[1], 9), Math.Round(track.Velocity.Span[1], 9)));
    }

    [Fact]
    public void Bad_rows_are_refused_whole_and_an_empty_column_is_noise()
    {
        var window = new SlidingWindow(new(1, 1), 2, 10);
        Assert.Contains("Row 2 has an infinite", Assert.Throws<InvalidInputException>(() => window.Add([0, 0, 0, double.PositiveInfinity])).Message);
        window.Add([0, double.NaN, 1, double.NaN]);
        Assert.Equal((new ClusterCounts(0, 2, 0), 2), (window.Cluster(), window.RowsAdded));
    }
}
