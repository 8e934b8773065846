using System.Diagnostics;
using System.Numerics;

namespace FastCluster.Benchmarks;

/// <summary>What a service would see.</summary>
internal static class Latency
{
    private const int Frames = 2000,
        Variations = 16;

    public static DepthCamera Kinect { get; } = new(640, 480, 525, 525, 319.5, 239.5);

    public static Dbscan ObjectsOnATable { get; } = new(0.015, 4) { PlaneDistance = 0.01, MinClusterSize = 50 };

    /// <summary>Frames made from a Kinect cloud, each with a different 1% of its pixels lost.</summary>
    public static ushort[][] FramesOf(Dataset cloud)
    {
        var random = new Random(0);
        ushort DepthAt(int pixel) => random.Next(100) == 0 ? default : (ushort)(1000 * Math.Abs(cloud[pixel, 2]));
        return [.. Enumerable.Range(0, Variations).Select(_ => Enumerable.Range(0, cloud.RowCount).Select(DepthAt).ToArray())];
    }

    public static object OfFrames(Dataset cloud, int threads)
    {
        ushort[][] frames = FramesOf(cloud);
        using var workspace = new Workspace(threads);
        int[] labels = new int[cloud.RowCount];
        double[] seconds = new double[Frames];
        void Run(int count)
        {
            for (int frame = 0; frame < count; frame++)
            {
                long start = Stopwatch.GetTimestamp();
                ObjectsOnATable.Fit<ushort>(frames[frame % Variations], Kinect, labels, workspace);
                seconds[frame] = Stopwatch.GetElapsedTime(start).TotalSeconds;
            }
        }
        Run(Frames / 10);
        var (memory, collections, bytes) = (Environment.WorkingSet, GC.CollectionCount(0), GC.GetTotalAllocatedBytes(precise: true));
        Run(Frames);
        (bytes, collections, memory) = (
            GC.GetTotalAllocatedBytes(precise: true) - bytes,
            GC.CollectionCount(0) - collections,
            Environment.WorkingSet - memory
        );
        Array.Sort(seconds);
        return new
        {
            frames = Frames,
            p50 = seconds[Frames / 2],
            p99 = seconds[Frames * 99 / 100],
            max = seconds[^1],
            collections,
            bytes,
            growth = memory,
        };
    }

    /// <summary>From a vehicle's sweep in memory to its ground, its clusters and their boxes.</summary>
    public static object OfSweep(Dataset sweep, int threads, double growth)
    {
        Vector3[] points =
        [
            .. Enumerable.Range(0, sweep.RowCount).Select(row => new Vector3((float)sweep[row, 0], (float)sweep[row, 1], (float)sweep[row, 2])),
        ];
        var dbscan = new Dbscan(0.5, 5) { RemoveGround = true, EpsilonGrowth = growth };
        using var workspace = new Workspace(threads);
        var (labels, boxes, clusters) = (new int[points.Length], new OrientedBox[points.Length], 0);
        void Box() => OrientedBox.Measure(points, labels, boxes.AsSpan(0, clusters), workspace, Vector3.UnitZ);
        void Run()
        {
            clusters = dbscan.FitPoints(points, labels, workspace).ClusterCount;
            Box();
        }
        Clock.Median(Run, runs: 200);
        return new { seconds = Clock.Median(Run, runs: 201), boxes = Clock.Median(Box, runs: 201) };
    }

    /// <summary>Seconds for one row of 16 columns, a quarter of them missing, against 64 centres.</summary>
    public static double OfPredict()
    {
        var random = new Random(0);
        var model = new KMeans(64) { Restarts = 1, MaxIterations = 5 }
            .Fit(Dataset.FromRows<double>([.. Enumerable.Range(0, 16 * 5000).Select(_ => random.NextDouble())], 16))
            .Model;
        double[][] rows =
        [
            .. Enumerable
                .Range(0, 100_000)
                .Select(_ => Enumerable.Range(0, 16).Select(_ => random.Next(4) == 0 ? double.NaN : random.NextDouble()).ToArray()),
        ];
        return Clock.Median(() => Array.ForEach(rows, row => model.Predict(row))) / rows.Length;
    }

    /// <summary>For each algorithm, the longest wait for a fit to end when it is cancelled at each of several moments.</summary>
    public static object OfCancellation(Dataset data)
    {
        Dictionary<string, Clusterer> algorithms = new()
        {
            ["DBSCAN"] = new Dbscan(0.2, 10),
            ["DBSCAN, `li`"] = new Dbscan(0.2, 10) { Missing = DbscanMissing.Li },
            ["k-means"] = new KMeans(20),
            ["mean shift"] = new MeanShift(1),
            ["FMLE"] = new FuzzyCMeans(20) { Variant = FuzzyVariant.Fmle },
            ["k-CMM"] = new Kcmm(20),
        };
        using var workspace = new Workspace();
        int[] labels = new int[data.RowCount];
        double Wait(Clusterer clusterer, int milliseconds)
        {
            using var source = new CancellationTokenSource();
            long asked = 0;
            using var registration = source.Token.Register(() => asked = Stopwatch.GetTimestamp());
            source.CancelAfter(milliseconds);
            try
            {
                clusterer.Fit(data, labels, workspace, source.Token);
            }
            catch (OperationCanceledException)
            {
                SpinWait.SpinUntil(() => Volatile.Read(ref asked) != 0);
            }
            return asked == 0 ? 0 : Stopwatch.GetElapsedTime(asked).TotalSeconds;
        }
        // The first run compiles the code, which cannot be interrupted.
        return algorithms.ToDictionary(
            entry => entry.Key,
            entry => Enumerable.Range(0, 14).Select(step => Wait(entry.Value, step == 0 ? 3000 : (int)(5 * Math.Pow(1.5, step)))).ToArray()[1..].Max()
        );
    }
}
