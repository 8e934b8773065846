using System.Diagnostics;
using FastCluster.Data;

namespace FastCluster.Benchmarks;

/// <summary>Where a fit's time and memory go.</summary>
internal static class Costs
{
    /// <summary>On one thread: each phase's seconds, and the part of them outside any loop that threads would share.</summary>
    public static object OfPhases(Dataset data, Dbscan dbscan)
    {
        const int Runs = 20;
        using var workspace = new Workspace(1);
        int[] labels = new int[data.RowCount];
        Clock.Median(() => dbscan.Fit(data, labels, workspace), 1);
        var clock = new PhaseClock(workspace);
        for (int run = 0; run < Runs; run++)
        {
            (dbscan with { Progress = clock }).Fit(data, labels, workspace);
            clock.Report(new("", 0));
        }
        return clock
            .Totals.Where(phase => phase.Key != "")
            .ToDictionary(phase => phase.Key, phase => new[] { phase.Value.All / Runs, (phase.Value.All - phase.Value.Shared) / Runs });
    }

    /// <summary>The seconds and scratch bytes of a fixed amount of work for each row.</summary>
    public static object OfFit(Dataset data, string algorithm)
    {
        Clusterer clusterer = algorithm switch
        {
            "dbscan" or "li" or "ci" => new Dbscan(0.5, 10)
            {
                Missing = algorithm == "dbscan" ? DbscanMissing.Auto : Enum.Parse<DbscanMissing>(algorithm, ignoreCase: true),
            },
            "kmeans" => new KMeans(8)
            {
                Restarts = 1,
                MaxIterations = 20,
                Tolerance = 0,
            },
            "meanshift" => new MeanShift(1) { Seeding = MeanShiftSeeding.Bins },
            "mixed" => new Kcmm(8)
            {
                Restarts = 1,
                MaxIterations = 20,
                Tolerance = 0,
            },
            _ => new FuzzyCMeans(8)
            {
                Variant = Enum.Parse<FuzzyVariant>(algorithm, ignoreCase: true),
                Restarts = 1,
                MaxIterations = 20,
                Tolerance = 0,
            },
        };
        using var workspace = new Workspace();
        int[] labels = new int[data.RowCount];
        return new { seconds = Clock.Median(() => clusterer.Fit(data, labels, workspace), 3), bytes = workspace.PeakBytes };
    }

    /// <summary>The scratch bytes of one fit.</summary>
    public static object OfMemory(Dataset data, Clusterer clusterer)
    {
        using var workspace = new Workspace();
        clusterer.Fit(data, new int[data.RowCount], workspace);
        return new { bytes = workspace.PeakBytes };
    }

    /// <summary>Rolling ground with ten points to a unit of area, built in place so that nothing but the input is held.</summary>
    public static object OfHugeCloud(int rows)
    {
        var (data, rng, side) = (new Dataset<float>(rows, 3, null), new Rng(0), Math.Sqrt(rows / 10.0));
        for (int row = 0; row < rows; row++)
        {
            double x = side * rng.NextDouble(),
                y = side * rng.NextDouble();
            data.Values.WriteRow(row, [(float)x, (float)y, (float)(20 * Math.Sin(x / 90) * Math.Cos(y / 70) + 0.3 * rng.NextDouble())]);
        }
        long before = Process.GetCurrentProcess().PeakWorkingSet64;
        using var workspace = new Workspace();
        ClusterCounts counts = default;
        double seconds = Clock.Seconds(() => counts = new Dbscan(0.5, 5).Fit(data.Seal(), new int[rows], workspace));
        return new
        {
            seconds,
            bytes = Process.GetCurrentProcess().PeakWorkingSet64 - before,
            clusters = counts.ClusterCount,
        };
    }

    private sealed class PhaseClock(Workspace workspace) : IProgress<FitProgress>
    {
        private (string Phase, long Start, long Shared) current = ("", 0, 0);

        public Dictionary<string, (double All, double Shared)> Totals { get; } = [];

        public void Report(FitProgress value)
        {
            if (value.Phase == current.Phase)
                return;
            var (all, shared) = Totals.GetValueOrDefault(current.Phase);
            Totals[current.Phase] = (
                all + Stopwatch.GetElapsedTime(current.Start).TotalSeconds,
                shared + (double)(workspace.SharedTicks - current.Shared) / Stopwatch.Frequency
            );
            current = (value.Phase, Stopwatch.GetTimestamp(), workspace.SharedTicks);
        }
    }
}
