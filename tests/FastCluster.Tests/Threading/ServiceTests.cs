using System.Diagnostics;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Threading;

/// <summary>These count the whole process's processor time and threads, so nothing else may run beside them.</summary>
[CollectionDefinition(nameof(ServiceTests), DisableParallelization = true)]
[Collection(nameof(ServiceTests))]
public class ServiceTests
{
    private static readonly double[][] Complete = new Random(1).Blobs(20_000, 3, 5),
        Wide = new Random(2).Blobs(3000, 9, 5).WithHoles(0.1, new Random(3));
    private static readonly double[][] Holed = Complete.WithHoles(0.1, new Random(4));

    private static readonly Dictionary<string, Clusterer> Algorithms = new()
    {
        ["dbscan"] = new Dbscan(1.5),
        ["hdbscan"] = new Hdbscan(),
        ["mixture"] = new GaussianMixture(3),
        ["li"] = new Dbscan(1.5) { Missing = DbscanMissing.Li },
        ["ci in order"] = new Dbscan(1.5) { Missing = DbscanMissing.Ci, Sequential = true },
        ["kmeans"] = new KMeans(5) { Restarts = 2 },
        ["meanshift"] = new MeanShift(6),
        ["fuzzy"] = new FuzzyCMeans(5)
        {
            Variant = FuzzyVariant.Fmle,
            Restarts = 1,
            MaxIterations = 5,
        },
        ["mixed"] = new Kcmm(5) { Restarts = 1 },
    };

    public static TheoryData<string> Names => [.. Algorithms.Keys];

    /// <summary>The test host allocates on threads of its own, so only the workers count. The least of several runs is a warm one.</summary>
    private static long WarmBytes(Workspace workspace, Action work)
    {
        using var together = new Barrier(workspace.Threads);
        long[] bytes = new long[workspace.Threads];
        long Allocated()
        {
            // No chunk ends before all have begun, so each is on a worker of its own.
            using var lease = Workspace.Enter(workspace, null, null, default);
            lease.Scheduler.For(bytes.Length, 1, (Bytes: bytes, Together: together), static (ref job, chunk) =>
            {
                job.Together.SignalAndWait();
                job.Bytes[chunk.Index] = GC.GetAllocatedBytesForCurrentThread();
            });
            return bytes.Sum();
        }

        long least = long.MaxValue;
        for (int run = 0; run < 8 && least > 0; run++)
        {
            long before = Allocated();
            work();
            least = Math.Min(least, Allocated() - before);
        }
        return least;
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Warm_fits_allocate_nothing(int threads)
    {
        using var workspace = new Workspace(threads);
        foreach (
            var clusterer in new[]
            {
                Algorithms["dbscan"],
                new Dbscan(0.1) { Scaling = Scaling.ZScore },
                new Hdbscan { Missing = HdbscanMissing.Drop },
                Algorithms["kmeans"],
                new KMeans(5) { Missing = KMeansMissing.Mm, Restarts = 1 },
            }
        )
        {
            foreach (double[][] rows in new[] { Complete, Holed, Wide })
            {
                var (data, values, labels) = (rows.ToDataset(), rows.SelectMany(row => row).ToArray(), new int[rows.Length]);
                Assert.Equal(0, WarmBytes(workspace, () => clusterer.Fit(data, labels, workspace)));
                Assert.Equal(0, WarmBytes(workspace, () => clusterer.Fit<double>(values, data.ColumnCount, labels, workspace)));
                Assert.Equal(clusterer.Fit(data).Labels.ToArray(), labels);
            }
        }
        var (depth, pixels) = (Scene.Depth(), new int[160 * 120]);
        var pipeline = new Dbscan(0.03)
        {
            PlaneDistance = 0.01,
            VoxelSize = 0.01,
            FillDepth = true,
            MinClusterSize = 10,
        };
        Assert.Equal(0, WarmBytes(workspace, () => pipeline.Fit<ushort>(depth, Scene.Camera, pixels, workspace)));
    }

    [Fact]
    public void Nor_do_the_steps_for_a_sweep()
    {
        using var workspace = new Workspace(2);
        var sweep = Street.Scan(new(1)).ToDataset(single: true);
        var (labels, boxes, low) = (new int[sweep.RowCount], new OrientedBox[3], new RowCondition(2, Comparison.Less, 9));
        var dbscan = new Dbscan(0.9) { Where = [low], MaxRange = 30, RemoveGround = true, PlaneDistance = 0.001, Planes = 2, EpsilonGrowth = 0.05 };
        var hdbscan = new Hdbscan { Where = [low], MinRange = 1, RemoveGround = true, PlaneDistance = 0.001, PlaneNormal = new(0, 0, 1) };
        Assert.Equal(0, WarmBytes(workspace, () => hdbscan.Fit(sweep, labels, workspace)));
        Assert.Equal(0, WarmBytes(workspace, () => dbscan.Fit(sweep, labels, workspace)));
        Assert.Equal(0, WarmBytes(workspace, () => OrientedBox.Measure(sweep, labels, boxes, workspace, up: default)));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Predict_allocates_nothing_and_is_thread_safe(string name)
    {
        var result = Algorithms[name].Fit(Wide.ToDataset());
        int[] together = [.. Wide.AsParallel().AsOrdered().WithDegreeOfParallelism(4).Select(row => result.Predict(row))],
            alone = new int[Wide.Length];
        Assert.Equal(
            0,
            WarmBytes(new Workspace(1), () =>
            {
                for (int row = 0; row < Wide.Length; row++)
                    alone[row] = result.Predict(Wide[row]);
            })
        );
        Assert.Equal(alone, together);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Cancelling_in_any_phase_leaves_the_workspace_usable(string name)
    {
        var data = Wide.ToDataset();
        using var workspace = new Workspace(3);
        var phases = new List<string>();
        int[] expected = [.. (Algorithms[name] with { Progress = new Listener(progress => phases.Add(progress.Phase)) }).Fit(data, workspace).Labels];
        Assert.True(phases.Distinct().Count() >= 2);
        foreach (string phase in phases.Distinct())
        {
            using var source = new CancellationTokenSource();
            var cancelling = Algorithms[name] with { Progress = new Listener(progress => (progress.Phase == phase ? source : null)?.Cancel()) };
            Assert.ThrowsAny<OperationCanceledException>(() => cancelling.Fit(data, workspace, source.Token));
        }
        Assert.Equal(expected, Algorithms[name].Fit(data, workspace).Labels);
    }

    [Fact]
    public void One_thread_means_the_callers_and_a_busy_workspace_refuses_a_second_fit()
    {
        using var workspace = new Workspace(1);
        using (var lease = Workspace.Enter(workspace, null, null, default))
        {
            lease.Scheduler.For(1000, 1, Environment.CurrentManagedThreadId, static (ref caller, _) =>
                Assert.Equal(caller, Environment.CurrentManagedThreadId)
            );
            Assert.Contains("in use", Assert.Throws<InvalidOperationException>(() => new KMeans(2).Fit(Wide.ToDataset(), workspace)).Message);
        }
        Assert.Equal(Environment.ProcessorCount, new Workspace().Threads);
    }

    [Fact]
    public async Task Many_fits_at_once_all_finish_alike()
    {
        var data = Holed.ToDataset();
        var results = await Task.WhenAll(Enumerable.Range(0, 48).Select(_ => Task.Run(() => new Dbscan(0.3).Fit(data))))
            .WaitAsync(TimeSpan.FromMinutes(2));
        Assert.All(results, result => Assert.Equal(results[0].Labels.AsSpan(), result.Labels.AsSpan()));
    }

    [Fact]
    public void Idle_workers_sleep()
    {
        using var workspace = new Workspace(4);
        new Dbscan(0.3).Fit(Complete.ToDataset(), workspace);
        Thread.Sleep(100);
        var before = Process.GetCurrentProcess().TotalProcessorTime;
        Thread.Sleep(500);
        Assert.InRange((Process.GetCurrentProcess().TotalProcessorTime - before).TotalMilliseconds, 0, 250);
    }

    [Fact]
    public void Memory_that_cannot_be_had_is_refused_with_its_size()
    {
        using var lease = Workspace.Enter(new Workspace(1), null, null, default);
        Assert.Contains(
            "at least 16,000,000,064,000,128 bytes",
            Assert.Throws<InsufficientMemoryException>(() => lease.Scheduler.Scratch.RentColumns<double>(2_000_000_000, 1_000_000)).Message
        );
    }

    private sealed class Listener(Action<FitProgress> listen) : IProgress<FitProgress>
    {
        public void Report(FitProgress value) => listen(value);
    }
}
