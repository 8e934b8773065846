using System.Diagnostics;
using FastCluster.Tests.Support;

namespace FastCluster.Benchmarks;

/// <summary>Tracking and the sliding window.</summary>
internal static class Following
{
    private const int SceneFrames = 300, TimedFrames = 400, CountedFrames = 10_000, WindowRows = 100_000, StepRows = 5000;

    /// <summary>
    /// For each frame of a scene: each object's cluster and that cluster's id, and the clusters' centroids, for a baseline to follow.
    /// </summary>
    public static object OfScene(int seed, double passing)
    {
        var (traffic, tracker, dbscan) = (new Traffic(seed, objects: 50, passing), new Tracker(), new Dbscan(Traffic.Epsilon, 5));
        return Enumerable.Range(0, SceneFrames).Select(_ =>
        {
            var (values, objects) = traffic.Next();
            var data = Dataset.FromRows<double>(values, 3);
            var labels = dbscan.Fit(data).Labels;
            tracker.Update(data, labels.AsSpan());
            var seen = tracker.Tracks.ToArray().Where(track => track.Missed == 0).ToArray();
            return new
            {
                clusters = objects.Index().GroupBy(row => row.Item, row => labels[row.Index])
                    .ToDictionary(own => own.Key, own => own.CountBy(label => label).MaxBy(count => count.Value).Key),
                ids = seen.Select(track => track.Id),
                centroids = Array.ConvertAll(seen, track => track.Centroid.ToArray().Select(value => double.IsNaN(value) ? 0 : value)),
            };
        }).ToArray();
    }

    /// <summary>The median seconds of a frame's fit and of its tracking; and if asked, what very many frames of both allocate.</summary>
    public static object OfFrames(Dataset cloud, int threads, bool removesPlane, bool countsBytes)
    {
        var (frames, dbscan) = (Latency.FramesOf(cloud), removesPlane ? Latency.ObjectsOnATable : new Dbscan(0.015, 4));
        using var workspace = new Workspace(threads);
        var (tracker, labels) = (new Tracker(), new int[cloud.RowCount]);
        double[] fits = new double[TimedFrames], updates = new double[TimedFrames];
        void Run(int count)
        {
            for (int frame = 0; frame < count; frame++)
            {
                long start = Stopwatch.GetTimestamp();
                dbscan.Fit<ushort>(frames[frame % frames.Length], Latency.Kinect, labels, workspace);
                long fitted = Stopwatch.GetTimestamp();
                tracker.UpdateFrame<ushort>(frames[frame % frames.Length], Latency.Kinect, labels, workspace);
                fits[frame % TimedFrames] = Stopwatch.GetElapsedTime(start, fitted).TotalSeconds;
                updates[frame % TimedFrames] = Stopwatch.GetElapsedTime(fitted).TotalSeconds;
            }
        }
        Run(3 * frames.Length);
        long before = GC.GetTotalAllocatedBytes(precise: true);
        Run(countsBytes ? CountedFrames : TimedFrames);
        long bytes = GC.GetTotalAllocatedBytes(precise: true) - before;
        return new
        {
            fit = fits.Order().ElementAt(TimedFrames / 2),
            update = updates.Order().ElementAt(TimedFrames / 2),
            tracks = tracker.Tracks.Length,
            bytes,
        };
    }

    /// <summary>Seconds for each step of a full window, with its tracker; and for a plain fit of as many rows.</summary>
    public static object OfWindow(Dataset data, Dbscan dbscan, int threads)
    {
        float[] values = new float[data.RowCount * data.ColumnCount];
        data.CopyTo<float>(values);
        using var workspace = new Workspace(threads);
        var (window, tracker, step) = (new SlidingWindow(dbscan, data.ColumnCount, WindowRows), new Tracker(), StepRows * data.ColumnCount);
        int[] labels = new int[WindowRows];
        double[] seconds =
        [
            .. Enumerable.Range(0, data.RowCount / StepRows).Select(at => Clock.Seconds(() =>
            {
                window.Add<float>(values.AsSpan(at * step, step));
                window.Cluster(workspace, tracker);
            })),
        ];
        double fit = Clock.Median(
            () => dbscan.Fit<float>(values.AsSpan(^(WindowRows * data.ColumnCount)), data.ColumnCount, labels, workspace),
            runs: 31
        );
        return new
        {
            step = seconds.Skip(2 * WindowRows / StepRows).Average(),
            fit,
            clusters = labels.Max() + 1,
            agrees = window.Labels.SequenceEqual(labels),
        };
    }
}
