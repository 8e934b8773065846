using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>
/// Points packed so that many rows can be compared with them at nearly the processor's peak rate. A row x scores
/// |p|²/2 − x·p against a point p, which orders the points as their distances do. Cancellation makes that form inexact, so it only
/// ever screens: <see cref="Error"/> bounds how far off a score can be.
/// </summary>
internal readonly unsafe struct DotPanel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Rows = DotPanel.Rows, StripPoints = DotPanel.StripPoints;

    /// <summary>More than all the products of a score can lose by underflow.</summary>
    private const double Underflow = 1e-35;

    private readonly Columns<T> strips;

    /// <summary>Takes room for the points. Until one is set, its scores are infinite.</summary>
    public DotPanel(int points, int columns, Arena arena)
    {
        (Count, Columns) = (points, columns);
        strips = arena.RentPacked<T>(checked(StripPoints * (columns + 1)), (points + StripPoints - 1) / StripPoints);
        for (int strip = 0; strip < strips.Count; strip++)
        {
            strips[strip].Clear();
            strips[strip][..StripPoints].Fill(T.PositiveInfinity);
        }
    }

    private DotPanel(Columns<T> strip, int columns) => (strips, Count, Columns) = (strip, StripPoints, columns);

    public int Count { get; }

    public int Columns { get; }

    /// <summary>The scores that a row gets: one for each point, and infinite ones to fill the last strip.</summary>
    public int Width => strips.Count * StripPoints;

    /// <summary>A score's error as a share of |x||p| + |p|²/2, for inputs rounded up to five times. See docs/exactness.md, "Scores".</summary>
    public double RelativeError => (Columns + 12) * Roundoff.Of<T>();

    /// <summary>A bound on a score's error, underflow included, for a row and points of at most these lengths.</summary>
    public double Error(double rowLength, double pointLength) => RelativeError * pointLength * (rowLength + pointLength / 2) + Underflow;

    /// <summary>One strip as a panel of its own.</summary>
    public DotPanel<T> Strip(int strip) => new(strips.SliceColumns(strip, 1), Columns);

    public void Set(int point, ReadOnlySpan<T> values)
    {
        Debug.Assert(point < Count && values.Length >= Columns, "The point is a whole one, and not padding.");
        var lane = strips[point / StripPoints][(point % StripPoints)..];
        double squares = 0;
        for (int column = 0; column < Columns; column++)
        {
            double value = double.CreateTruncating(lane[(column + 1) * StripPoints] = values[column]);
            squares += value * value;
        }
        lane[0] = T.CreateTruncating(squares / 2);
    }

    /// <summary>Sets a direction instead of a point, so that a row's score is its product with that, negated.</summary>
    public void SetAxis(int point, ReadOnlySpan<T> values)
    {
        Set(point, values);
        strips[point / StripPoints][point % StripPoints] = T.Zero;
    }

    /// <summary>Scores rows that lie one to a column, in whole sets of <see cref="Rows"/>. Each gets a column of scores.</summary>
    public void Score(Columns<T> rows, Columns<T> scores)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(rows.Count % Rows, 0);
        Debug.Assert(rows.Count == 0 || !scores.SharesMemoryWith(rows), "The rows are read again for each strip.");
        Simd.Run<T, int, Kernel>(new(this, rows.Slice(0, Columns), scores.Slice(0, Width).SliceColumns(0, rows.Count)));
    }

    private readonly struct Kernel(DotPanel<T> panel, Columns<T> rows, Columns<T> scores) : IKernel<T, int>
    {
        public int Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, T>
        {
            // A strip stays in the cache while all the rows pass over it.
            for (int point = 0; point < panel.Width; point += (Simd.Has512Bits<TLanes>() ? 4 : 2) * TLanes.Count)
            {
                T* strip = panel.strips.Column(point / StripPoints).Pointer + point % StripPoints;
                for (int row = 0; row < rows.Count; row += Rows)
                    SixRows<TLanes>(strip, rows.Pointer + row * rows.Stride, scores.Pointer + row * scores.Stride + point);
            }
            return 0;
        }

        /// <summary>Against two vectors of points, or against four where there are 32 registers to hold the sums.</summary>
        [MethodImpl(MethodImplOptions.NoInlining)]
        private void SixRows<TLanes>(T* strip, T* row, T* target)
            where TLanes : struct, ILanes<TLanes, T>
        {
            // The compiler keeps only plain locals in registers.
            TLanes a0 = default, a1 = default, a2 = default, a3 = default, b0 = default, b1 = default, b2 = default, b3 = default;
            TLanes c0 = default, c1 = default, c2 = default, c3 = default, d0 = default, d1 = default, d2 = default, d3 = default;
            TLanes e0 = default, e1 = default, e2 = default, e3 = default, f0 = default, f1 = default, f2 = default, f3 = default;
            nint stride = rows.Stride, twice = 2 * stride;
            T* values = strip + StripPoints, end = row + rows.Rows, fourth = row + 3 * stride;
            for (; row < end; row++, fourth++, values += StripPoints)
            {
                TLanes p0 = TLanes.Load(values), p1 = TLanes.Load(values + TLanes.Count);
                TLanes p2 = Simd.Has512Bits<TLanes>() ? TLanes.Load(values + 2 * TLanes.Count) : default;
                TLanes p3 = Simd.Has512Bits<TLanes>() ? TLanes.Load(values + 3 * TLanes.Count) : default;
                AddProducts(TLanes.Of(*row), p0, p1, p2, p3, ref a0, ref a1, ref a2, ref a3);
                AddProducts(TLanes.Of(row[stride]), p0, p1, p2, p3, ref b0, ref b1, ref b2, ref b3);
                AddProducts(TLanes.Of(row[twice]), p0, p1, p2, p3, ref c0, ref c1, ref c2, ref c3);
                AddProducts(TLanes.Of(*fourth), p0, p1, p2, p3, ref d0, ref d1, ref d2, ref d3);
                AddProducts(TLanes.Of(fourth[stride]), p0, p1, p2, p3, ref e0, ref e1, ref e2, ref e3);
                AddProducts(TLanes.Of(fourth[twice]), p0, p1, p2, p3, ref f0, ref f1, ref f2, ref f3);
            }
            Store(strip, a0, a1, a2, a3, target);
            Store(strip, b0, b1, b2, b3, target + scores.Stride);
            Store(strip, c0, c1, c2, c3, target + 2 * scores.Stride);
            Store(strip, d0, d1, d2, d3, target + 3 * scores.Stride);
            Store(strip, e0, e1, e2, e3, target + 4 * scores.Stride);
            Store(strip, f0, f1, f2, f3, target + 5 * scores.Stride);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void AddProducts<TLanes>(
            TLanes x, TLanes p0, TLanes p1, TLanes p2, TLanes p3, ref TLanes s0, ref TLanes s1, ref TLanes s2, ref TLanes s3
        )
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes.AddProduct(ref s0, x, p0);
            TLanes.AddProduct(ref s1, x, p1);
            if (!Simd.Has512Bits<TLanes>())
                return;
            TLanes.AddProduct(ref s2, x, p2);
            TLanes.AddProduct(ref s3, x, p3);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Store<TLanes>(T* halfSquares, TLanes s0, TLanes s1, TLanes s2, TLanes s3, T* target)
            where TLanes : struct, ILanes<TLanes, T>
        {
            (TLanes.Load(halfSquares) - s0).Store(target);
            (TLanes.Load(halfSquares + TLanes.Count) - s1).Store(target + TLanes.Count);
            if (!Simd.Has512Bits<TLanes>())
                return;
            (TLanes.Load(halfSquares + 2 * TLanes.Count) - s2).Store(target + 2 * TLanes.Count);
            (TLanes.Load(halfSquares + 3 * TLanes.Count) - s3).Store(target + 3 * TLanes.Count);
        }
    }
}
