using System.Globalization;
using System.Text.Json;
using BenchmarkDotNet.Running;
using FastCluster;
using FastCluster.Benchmarks;
using FastCluster.IO;

// The named measurements print JSON for bench/run.py. Any other arguments are BenchmarkDotNet's.
object? measured = args switch
{
    ["mlnet", var path, var clusters, var iterations, var threads] => MlNetKMeans.Seconds(
        DataFile.Read(path),
        (int)Number(clusters),
        (int)Number(iterations),
        (int)Number(threads)
    ),
    ["frames", var path, var threads] => Latency.OfFrames(DataFile.Read(path), (int)Number(threads)),
    ["sweep", var path, var threads, var growth] => Latency.OfSweep(DataFile.Read(path), (int)Number(threads), Number(growth)),
    ["predict"] => Latency.OfPredict(),
    ["cancel", var path] => Latency.OfCancellation(DataFile.Read(path)),
    ["phases", var path, var epsilon, var minPoints] => Costs.OfPhases(DataFile.Read(path), new Dbscan(Number(epsilon), (int)Number(minPoints))),
    ["growth", var path, var algorithm] => Costs.OfFit(DataFile.Read(path), algorithm),
    ["memory", var path, "haversine", var epsilon, var minPoints] => Costs.OfMemory(
        DataFile.Read(path),
        new Dbscan(Number(epsilon), (int)Number(minPoints)) { Metric = Metric.Haversine }
    ),
    ["huge", var rows] => Costs.OfHugeCloud((int)Number(rows)),
    ["partitions", var path, var epsilon, var partitions] => PartitionCosts.Of(DataFile.Read(path), new(Number(epsilon)), (int)Number(partitions)),
    ["scene", var seed, var passing] => Following.OfScene((int)Number(seed), Number(passing)),
    ["tracked", var path, var threads, .. var flags] =>
        Following.OfFrames(DataFile.Read(path), (int)Number(threads), flags.Contains("plane"), flags.Contains("bytes")),
    ["window", var path, var epsilon, var minPoints, var threads] =>
        Following.OfWindow(DataFile.Read(path), new(Number(epsilon), (int)Number(minPoints)), (int)Number(threads)),
    ["kernels"] => KernelRates.Measure(),
    _ => null,
};
if (measured is null)
    BenchmarkSwitcher.FromAssembly(typeof(Latency).Assembly).Run(args);
else
    Console.WriteLine(JsonSerializer.Serialize(measured));

static double Number(string word) => double.Parse(word, CultureInfo.InvariantCulture);
