using FastCluster.Data;
using FastCluster.Gaps;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>Numeric rows to seed from. A row that becomes a centre has its gaps filled from <paramref name="middle"/>.</summary>
internal readonly struct NumericSeeds<T>(Columns<T> points, bool hasGaps, Buffer<double> middle) : ISeedRows<T, NumericSeeds<T>>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int Count => points.Rows;

    public int ColumnCount => points.Count;

    public NumericSeeds<T> Take(Buffer<int> rows, Scheduler scheduler) => new(scheduler.Gather(points, rows), hasGaps, middle);

    /// <summary>A mean may lie between clusters, so rows that would need many are seldom drawn.</summary>
    public T Fitness(int row)
    {
        int known = points.Count;
        for (int column = 0; hasGaps && column < points.Count; column++)
            known -= T.IsNaN(points[row, column]) ? 1 : 0;
        return known == points.Count ? T.One : T.CreateTruncating(Math.Pow((double)known / points.Count, 6));
    }

    public void Measure(ReadOnlySpan<int> candidates, int start, Columns<T> distances, Arena arena)
    {
        var centers = arena.RentPacked<T>(points.Count, candidates.Length);
        ReadCenters(candidates, centers);
        var reader = new BlockReader<T>(points, arena);
        for (int first = 0; first < distances.Rows; first += CenterDistance.BlockRows)
            CenterDistance.Squared(reader.At(start + first), centers, hasGaps, distances.Slice(first, CenterDistance.BlockRows));
    }

    public void ReadCenters<TValue>(ReadOnlySpan<int> rows, Columns<TValue> centers)
        where TValue : unmanaged, IFloatingPointIeee754<TValue>
    {
        for (int center = 0; center < rows.Length; center++)
        {
            for (int column = 0; column < points.Count; column++)
                centers[column, center] = TValue.CreateTruncating(points[rows[center], column]);
            SimpleFill.Fill(centers[center], middle);
        }
    }
}
