using System.Numerics.Tensors;
using BenchmarkDotNet.Attributes;
using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Benchmarks;

/// <summary>The distance kernels beside <see cref="TensorPrimitives"/>, which takes one pair of rows a call. Times are for one pair.</summary>
public class KernelBenchmarks
{
    private const int Rows = PartialDistance.RunLength;

    private float[] rows = [];
    private Dataset<float> data = null!;
    private RadiusPredicate<float> reach;

    [Params(3, 16, 128)]
    public int Columns { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        rows = Synthetic.Uniform(Rows, Columns);
        data = (Dataset<float>)Dataset.FromRows<float>(rows, Columns);
        // Everything is within reach, so no sum ends early.
        reach = new RadiusPredicate<float>(Columns, Columns);
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Rows)]
    public float OnePairAtATime()
    {
        float sum = 0;
        for (int row = 0; row < Rows; row++)
            sum += TensorPrimitives.Distance(rows.AsSpan(0, Columns), rows.AsSpan(row * Columns, Columns));
        return sum;
    }

    [Benchmark(OperationsPerInvoke = Rows)]
    public ulong PointToRun()
    {
        var distances = new RunValues<float>();
        return PartialDistance.ToRun(data.Values, rows, reach.OuterLimit, ref distances);
    }

    [Benchmark(OperationsPerInvoke = Tile.Size * Tile.Size)]
    public uint TileToTile()
    {
        var masks = new TileMasks();
        return Tile.Neighbors(data.Values, 0, Tile.Bits(Tile.Size), Tile.Size, Tile.Bits(Tile.Size), reach, ref masks);
    }
}
