using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>
/// Brute force by matrix products, over some adjacent leaves of a tree whose boxes would prune nothing. Queries may lack values. A
/// <see cref="DotPanel{T}"/> of the points and their squares gives a lower bound on each query's reduced distance to each leaf, so that
/// only the few nearest leaves are scanned.
/// </summary>
internal readonly struct FlatIndex<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Blocks<T> blocks;
    private readonly int firstLeaf;
    private readonly DotPanel<T> panel;
    private readonly Buffer<T> origin;

    /// <summary>The greatest squared distance from the origin in each leaf.</summary>
    private readonly Buffer<double> squares;

    /// <summary>The tree's leaves must be the size of a strip.</summary>
    public FlatIndex(in Blocks<T> blocks, int firstLeaf, int leaves, Scheduler scheduler)
    {
        var (arena, columns) = (scheduler.Scratch, blocks.Points.Count);
        (this.blocks, this.firstLeaf, origin, squares) = (blocks, firstLeaf, arena.Rent<T>(columns), arena.Rent(leaves, 0.0));
        blocks.PointsOf(firstLeaf + leaves / 2).ReadRow(0, origin);
        panel = new(leaves * DotPanel.StripPoints, 2 * columns, arena);
        scheduler.For(leaves, 1, this, static (ref self, chunk) => self.Load(chunk.Index, chunk.Scratch));
    }

    /// <summary>Takes queries one to a column, and returns a column of lower bounds for each.</summary>
    public Columns<double> LowerBoundsOf(Columns<T> queries, ScratchArena arena)
    {
        // Half a reduced distance, less half the query's square, is the sum of −x p + p² / 2 over the columns that it has.
        var rows = arena.RentColumns<T>(panel.Columns, queries.Count);
        var (own, lowerBounds) = (arena.Rent(queries.Count, 0.0), arena.RentPacked<double>(squares.Length, queries.Count));
        for (int query = 0; query < queries.Count; query++)
        {
            for (int column = 0; column < origin.Length; column++)
            {
                T value = queries[column, query] - origin[column];
                (rows[column, query], rows[origin.Length + column, query]) = T.IsNaN(value) ? default : (value, T.CreateTruncating(-0.5));
                own[query] += double.CreateTruncating(rows[column, query]) * double.CreateTruncating(rows[column, query]);
            }
        }

        // Derived in docs/exactness.md, "The flat index".
        double rounding = 3 * panel.RelativeError, underflow = 2 * panel.Columns * double.CreateTruncating(T.Epsilon);
        for (int leaf = 0; leaf < squares.Length; leaf++)
        {
            using var scope = arena.Open();
            var scores = panel.Strip(leaf).Of(rows, arena);
            for (int query = 0; query < queries.Count; query++)
            {
                double least = double.CreateTruncating(DotPanel.Least(scores.Column(query)));
                lowerBounds[leaf, query] = double.MaxNumber(2 * least + own[query] - rounding * (own[query] + squares[leaf]) - underflow, 0);
            }
        }
        return lowerBounds;
    }

    /// <summary>Offers the collector every point of these leaves that is within its limit. It overwrites the query's lower bounds.</summary>
    public void Search<TCollector>(ReadOnlySpan<T> query, Span<double> lowerBounds, ref TCollector collector)
        where TCollector : IPointCollector<T>
    {
        for (int turn = 0; turn < lowerBounds.Length; turn++)
        {
            int leaf = lowerBounds.IndexOf(TensorPrimitives.Min<double>(lowerBounds));
            if (lowerBounds[leaf] > double.CreateTruncating(collector.Limit))
                return;
            lowerBounds[leaf] = double.PositiveInfinity;
            blocks.Scan(blocks.Starts[firstLeaf + leaf], blocks.Starts[firstLeaf + leaf + 1], query, ref collector);
        }
    }

    private void Load(int leaf, Arena arena)
    {
        var points = blocks.PointsOf(firstLeaf + leaf);
        Span<T> values = arena.Rent<T>(panel.Columns), offsets = values[..origin.Length], squared = values[origin.Length..];
        for (int point = 0; point < points.Rows; point++)
        {
            points.ReadRow(point, offsets);
            TensorPrimitives.Subtract(offsets, origin, offsets);
            TensorPrimitives.Multiply<T>(offsets, offsets, squared);
            panel.SetAxis(leaf * DotPanel.StripPoints + point, values);
            squares[leaf] = Math.Max(squares[leaf], double.CreateTruncating(TensorPrimitives.Sum<T>(squared)));
        }
    }
}
