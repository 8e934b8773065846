using System.Runtime.Intrinsics.X86;
using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>
/// Finds the nearest centre of rows as a caller holds them, wherever single precision proves it. Rows and centres are first moved to the
/// centres' mean and scaled to at most unit length, which keeps a <see cref="DotPanel{T}"/>'s error small. Its tolerance is derived in
/// docs/exactness.md, "The screen for predict".
/// </summary>
internal readonly unsafe struct CenterScreen<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int BatchRows = 4 * DotPanel.Rows;

    private readonly DotPanel<float> panel;

    /// <summary>A value in the input's units is screened as (value − origin) × factor.</summary>
    private readonly Buffer<T> origin, factors;

    private readonly double scalingError;

    /// <summary>Takes the centres one to a column, in scaled units.</summary>
    public CenterScreen(Columns<double> centers, ReadOnlySpan<ColumnScale> scales, Arena arena)
    {
        (origin, factors, panel) = (arena.Rent<T>(centers.Rows), arena.Rent<T>(centers.Rows), new(centers.Count, centers.Rows, arena));
        Span<double> mean = arena.Rent(centers.Rows, 0.0), offsets = arena.Rent<double>(centers.Rows);
        for (int center = 0; center < centers.Count; center++)
            TensorPrimitives.MultiplyAdd<double>(centers[center], 1.0 / centers.Count, mean, mean);
        for (int column = 0; column < mean.Length; column++)
        {
            // Centres must move by just what rows do, which is the origin as T holds it.
            origin[column] = T.CreateTruncating(scales[column].Undo(mean[column]));
            mean[column] = scales[column].Apply(double.CreateTruncating(origin[column]));
        }
        double unit = 0;
        for (int center = 0; center < centers.Count; center++)
            unit = Math.Max(unit, TensorPrimitives.Distance<double>(centers[center], mean));
        Span<float> rounded = arena.Rent<float>(centers.Rows);
        for (int center = 0; center < centers.Count; center++)
        {
            TensorPrimitives.Subtract(centers[center], mean, offsets);
            TensorPrimitives.Divide(offsets, unit, offsets);
            TensorPrimitives.ConvertTruncating<double, float>(offsets, rounded);
            panel.Set(center, rounded);
        }
        for (int column = 0; column < mean.Length; column++)
            factors[column] = T.CreateTruncating(1 / (unit * scales[column].Unit));

        // A model may round a scaled row to floats, about the scales' origin and not the centres' mean.
        scalingError = scales.ContainsAnyExcept(ColumnScale.Identity) ? 2 * Roundoff.OfFloat * TensorPrimitives.Norm<double>(mean) / unit : 0;
        IsUsable = unit is > 1e-140 and < 1e140 && TensorPrimitives.IsNormalAll<T>(factors);
    }

    /// <summary>Whether the centres are apart by distances that can be squared and scaled.</summary>
    public bool IsUsable { get; }

    /// <summary>With fewer columns, rows are better compared in blocks, a lane to each.</summary>
    public static int MinColumns => Math.Max(8, Vector<float>.Count);

    /// <summary>Labels the rows from <paramref name="firstRow"/> on. One that is in doubt, or has a value that is not finite, gets −1.</summary>
    public void Label(StridedRows<T> rows, int firstRow, Span<int> labels, Arena arena)
    {
        Debug.Assert(rows.ColumnCount == panel.Columns && panel.Columns >= MinColumns, "A row fills at least one vector.");
        Columns<float> batch = arena.RentColumns<float>(panel.Columns, BatchRows), scores = arena.RentColumns<float>(panel.Width, BatchRows);
        Span<float> squares = stackalloc float[BatchRows];

        // Two scores are compared, and a length is at most (its square + 1) / 2.
        float perSquare = (float)(2 * panel.RelativeError), tolerance = (float)(2 * (panel.RelativeError + scalingError));
        for (int start = 0; start < labels.Length; start += BatchRows)
        {
            int count = Math.Min(BatchRows, labels.Length - start);
            for (int at = 0; at < BatchRows; at++)
                squares[at] = Center(rows.Row(firstRow + start + Math.Min(at, count - 1)), batch.Column(at).Pointer);
            panel.Score(batch, scores);
            for (int at = 0; at < count; at++)
                labels[start + at] = DotPanel.ClearWinner(scores.Column(at), tolerance + perSquare * squares[at]);
        }
    }

    /// <summary>Returns at least the squared length. The last vector overlaps the one before, so nothing past the row is read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Center(ReadOnlySpan<T> row, float* target)
    {
        T* from = origin.Pointer, by = factors.Pointer;
        Vector<float> squares = default;
        fixed (T* first = row)
        {
            for (int next = 0, last = row.Length - Vector<float>.Count; next < row.Length; next += Vector<float>.Count)
            {
                int at = Math.Min(next, last);

                // The memory's delay for rows to come then passes while this batch is scored.
                if (Sse.IsSupported)
                    Sse.Prefetch1(first + at + BatchRows * row.Length);
                var low = Centered(first + at, from + at, by + at);
                var values =
                    typeof(T) == typeof(float)
                        ? low.As<T, float>()
                        : Vector.Narrow(
                            low.As<T, double>(),
                            Centered(first + at + Vector<T>.Count, from + at + Vector<T>.Count, by + at + Vector<T>.Count).As<T, double>()
                        );
                values.Store(target + at);
                squares += values * values;
            }
        }
        return Vector.Sum(squares);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> Centered(T* values, T* origin, T* factors) => (Vector.Load(values) - Vector.Load(origin)) * Vector.Load(factors);
}
