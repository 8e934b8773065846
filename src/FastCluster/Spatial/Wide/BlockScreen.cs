using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Spatial;

/// <summary>
/// Compares up to 64 points of a <see cref="WideIndex"/>, each with a radius and a bit of its own, with whole blocks at a time. It lets
/// through every pair that is within the radius, and few others. Its limits are derived in docs/exactness.md, "The block screen".
/// </summary>
internal readonly unsafe struct BlockScreen
{
    /// <summary>(r + e)² is at most r² (1 + this) + e² (1 + 1 / this), which lets a pair's limit be the sum of a part for each point.</summary>
    private const double Split = 1.0 / 256;

    private readonly QuantizedRows rows;
    private readonly DotPanel<float> panel;
    private readonly Columns<float> targets, scores;
    private readonly Buffer<float> limits;
    private readonly Buffer<int> points;

    /// <summary>A score's error is at most this share of the two squared lengths.</summary>
    private readonly float rounding;

    public BlockScreen(QuantizedRows rows, ReadOnlySpan<int> queries, Arena arena)
    {
        Debug.Assert(queries.Length <= BlockOrder.MaxSize, "One mask covers the queries.");
        (this.rows, points) = (rows, arena.Copy(queries));
        panel = new(BlockOrder.MaxSize, rows.Columns, arena);
        targets = arena.RentColumns<float>(rows.Width, DotPanel.WholeSets(BlockOrder.MaxSize));
        scores = arena.RentPacked<float>(BlockOrder.MaxSize, targets.Count);
        limits = arena.Rent(BlockOrder.MaxSize, float.NegativeInfinity);
        rounding = (float)(1.5 * panel.RelativeError);
        for (int target = 0; target < targets.Count; target++)
            targets[target].Clear();
        for (int query = 0; query < queries.Length; query++)
        {
            rows.Read(queries[query], targets.Pointer);
            panel.Set(query, targets[0]);
        }
    }

    /// <summary>Until this is called, a query has no neighbour.</summary>
    public void SetRadius(int query, double radius)
    {
        double padded = radius + rows.ErrorOf(points[query]), ofScore = rounding * rows.SquaredNormOf(points[query]);
        limits[query] = radius < 0 ? float.NegativeInfinity : (float)(padded * padded * (1 + 2 * Split) / 2 + ofScore);
    }

    /// <summary>
    /// For the chosen points of the block at <paramref name="start"/>, writes the queries that may have them within their radius. Returns
    /// the points that have any.
    /// </summary>
    public ulong Run(int start, ulong chosen, Buffer<ulong> near)
    {
        Debug.Assert(targets.Count >= BlockOrder.MaxSize && targets.Rows >= rows.Width, "There is room for a block's padded rows.");
        float* target = targets.Pointer;
        foreach (int at in new SetBits(chosen))
        {
            rows.Read(start + at, target);
            target += targets.Stride;
        }
        panel.Score(targets.SliceColumns(0, DotPanel.WholeSets(BitOperations.PopCount(chosen))), scores);

        ulong touched = 0;
        float* own = scores.Pointer;
        foreach (int at in new SetBits(chosen))
        {
            float error = rows.ErrorOf(start + at), addend = error * error * (float)(1 / Split) + (rounding - 0.5f) * rows.SquaredNormOf(start + at);
            touched |= ((near[at] = DotPanel.AtMost(own, limits.Pointer, addend)) == 0 ? 0 : 1UL) << at;
            own += scores.Stride;
        }
        return touched;
    }
}
