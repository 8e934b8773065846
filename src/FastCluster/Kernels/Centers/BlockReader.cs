using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>Hands out a table in blocks of exactly 64 rows, and finds their nearest centres.</summary>
internal readonly unsafe struct BlockReader<T>(Columns<T> points, Arena arena)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Rows = CenterDistance.BlockRows;

    /// <summary>Centres whose distances are held at once, which keeps them in the first-level cache.</summary>
    private const int CenterGroup = 32;

    private readonly Columns<T> padded = arena.RentPacked<T>(Rows, points.Count);
    private readonly Columns<T> distances = arena.RentPacked<T>(Rows, CenterGroup);
    private readonly Buffer<double> oneRow = arena.Rent<double>(points.Count);

    /// <summary>The block at <paramref name="start"/>. Past the end of the table, its last row is repeated.</summary>
    public Columns<T> At(int start)
    {
        int rows = Math.Min(Rows, points.Rows - start);
        if (rows == Rows)
            return points.Slice(start, Rows);
        points.Slice(start, rows).CopyTo(padded);
        for (int column = 0; column < points.Count; column++)
            padded[column][rows..].Fill(padded[rows - 1, column]);
        return padded;
    }

    /// <summary>Finds the nearest centres as far as arithmetic in T can tell.</summary>
    public void FindNearest(Columns<T> block, Columns<T> centers, bool gaps, ref RunValues<T> least, ref RunValues<T> nearest) =>
        Compare(block, centers, gaps, ref least, ref nearest, second: ref Unsafe.NullRef<RunValues<T>>());

    /// <summary>Finds the centres that <see cref="NearestCenter"/> would.</summary>
    public void FindNearest(Columns<T> block, in ExactCenters<T> centers, bool gaps, ref RunValues<T> least, ref RunValues<T> nearest)
    {
        Unsafe.SkipInit(out RunValues<T> second);
        ((Span<T>)second).Fill(T.PositiveInfinity);
        Compare(block, centers.Rounded, gaps, ref least, ref nearest, ref second);
        foreach (int row in new SetBits(centers.InDoubt(least, second)))
            nearest[row] = T.CreateTruncating(centers.NearestTo(block, row, oneRow));
    }

    /// <summary>The processor follows only so many columns by itself, so a loop asks for its next block while it works on this one.</summary>
    public void Prefetch(int start)
    {
        for (int column = 0; column < points.Count; column++)
            Cache.Prefetch(points.Pointer + column * points.Stride + start, Rows);
    }

    private void Compare(Columns<T> block, Columns<T> centers, bool gaps, ref RunValues<T> least, ref RunValues<T> nearest, ref RunValues<T> second)
    {
        Debug.Assert(centers.Count <= CenterDistance.MaxCenters, "A lane can number the centres.");
        ((Span<T>)least).Fill(T.PositiveInfinity);
        ((Span<T>)nearest).Clear();
        for (int first = 0; first < centers.Count; first += CenterGroup)
        {
            var group = centers.SliceColumns(first, Math.Min(CenterGroup, centers.Count - first));
            var own = distances.SliceColumns(0, group.Count);
            CenterDistance.Squared(block, group, gaps, own);
            if (!Unsafe.IsNullRef(ref second))
                CenterDistance.KeepSecond(own, least, ref second);
            CenterDistance.KeepNearest(own, first, ref least, ref nearest);
        }
    }
}
