using FastCluster.Centroid;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Mixed;

/// <summary>Filled rows to seed from. Each category that differs adds <paramref name="mismatch"/> to their squared distance.</summary>
internal readonly struct MixedSeeds(Columns<double> numbers, Columns<int> codes, double mismatch) : ISeedRows<double, MixedSeeds>
{
    public int Count => codes.Rows;

    public int ColumnCount => numbers.Count + codes.Count;

    public MixedSeeds Take(Buffer<int> rows, Scheduler scheduler) => new(scheduler.Gather(numbers, rows), scheduler.Gather(codes, rows), mismatch);

    public double Fitness(int row) => 1;

    public void Measure(ReadOnlySpan<int> candidates, int start, Columns<double> distances, Arena arena)
    {
        new NumericSeeds<double>(numbers, hasGaps: false, default).Measure(candidates, start, distances, arena);
        int rows = Math.Min(distances.Rows, Count - start);
        for (int candidate = 0; candidate < candidates.Length; candidate++)
        {
            for (int column = 0; column < codes.Count; column++)
                CodeMatch.AddWhereDifferent(codes[column].Slice(start, rows), codes[candidates[candidate], column], mismatch, distances[candidate]);
        }
    }
}
