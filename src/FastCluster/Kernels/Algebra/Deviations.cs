using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>Rows' differences from a mean, a vector of rows at a time.</summary>
internal static unsafe class Deviations
{
    /// <summary>Room for <see cref="Regress"/>.</summary>
    public static int ScratchLength(int columns) => 8 * columns;

    /// <summary>The deviation in a gap is zero. Rows come in whole blocks.</summary>
    public static void Write(Columns<double> values, ReadOnlySpan<double> mean, Columns<double> deviations)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Rows % CenterDistance.BlockRows, 0);
        Simd.Run<double, int, Subtraction>(new(values, mean, deviations.Slice(0, values.Rows).SliceColumns(0, values.Count)));
    }

    /// <summary>
    /// Replaces the zeros in the gaps of some rows, which all lack the same columns, with their expected values given the rest.
    /// <paramref name="factor"/> is the <see cref="Cholesky"/> factor of the gaps' block of the precision matrix. It rewrites up to a
    /// vector's worth past the last row, unchanged.
    /// </summary>
    public static void Regress(
        Columns<double> rows, ReadOnlySpan<double> precision, ReadOnlySpan<int> gaps, ReadOnlySpan<double> factor, Buffer<double> scratch
    ) => Simd.Run<double, int, Regression>(new(rows, precision, gaps, factor, scratch.Slice(0, ScratchLength(gaps.Length)).Pointer));

    /// <summary>Writes each deviation times its row's weight. Adds up those by column, and also their products with the deviations.</summary>
    public static void Weigh(Columns<double> deviations, Buffer<double> weights, Columns<double> weighted, Span<double> sums, Span<double> squares)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(deviations.Rows % CenterDistance.BlockRows, 0);
        var target = weighted.Slice(0, deviations.Rows).SliceColumns(0, deviations.Count);
        Simd.Run<double, int, Weighing>(new(deviations, weights.Slice(0, deviations.Rows).Pointer, target, sums, squares));
    }

    private readonly ref struct Subtraction(Columns<double> values, ReadOnlySpan<double> mean, Columns<double> deviations) : IKernel<double, int>
    {
        private readonly ReadOnlySpan<double> mean = mean;

        public int Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, double>
        {
            for (int column = 0; column < values.Count; column++)
            {
                double* from = values.Pointer + column * values.Stride, to = deviations.Pointer + column * deviations.Stride;
                var middle = TLanes.Of(mean[column]);
                for (double* end = from + values.Rows; from < end; from += 2 * TLanes.Count, to += 2 * TLanes.Count)
                {
                    TLanes first = TLanes.Load(from) - middle, second = TLanes.Load(from + TLanes.Count) - middle;
                    (first & TLanes.Known(first)).Store(to);
                    (second & TLanes.Known(second)).Store(to + TLanes.Count);
                }
            }
            return 0;
        }
    }

    private readonly ref struct Regression(
        Columns<double> rows, ReadOnlySpan<double> precision, ReadOnlySpan<int> gaps, ReadOnlySpan<double> factor, double* solved
    ) : IKernel<double, int>
    {
        private readonly ReadOnlySpan<double> precision = precision, factor = factor;
        private readonly ReadOnlySpan<int> gaps = gaps;

        public int Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, double>
        {
            int count = gaps.Length;
            for (int row = 0; row < rows.Rows; row += TLanes.Count)
            {
                for (int gap = 0; gap < count; gap++)
                {
                    TLanes sum = default;
                    double* values = rows.Pointer + row;
                    foreach (double entry in precision.Slice(gaps[gap] * rows.Count, rows.Count))
                    {
                        TLanes.AddProduct(ref sum, TLanes.Of(entry), TLanes.Load(values));
                        values += rows.Stride;
                    }
                    for (int earlier = 0; earlier < gap; earlier++)
                        TLanes.AddProduct(ref sum, TLanes.Of(factor[gap * count + earlier]), TLanes.Load(solved + earlier * TLanes.Count));
                    (sum * TLanes.Of(-1 / factor[gap * count + gap])).Store(solved + gap * TLanes.Count);
                }

                var isOwn = TLanes.OfBits((1u << Math.Min(rows.Rows - row, TLanes.Count)) - 1);
                for (int gap = count - 1; gap >= 0; gap--)
                {
                    var value = TLanes.Load(solved + gap * TLanes.Count);
                    for (int later = gap + 1; later < count; later++)
                        value -= TLanes.Of(factor[later * count + gap]) * TLanes.Load(solved + later * TLanes.Count);
                    value *= TLanes.Of(1 / factor[gap * count + gap]);
                    value.Store(solved + gap * TLanes.Count);
                    double* target = rows.Pointer + gaps[gap] * rows.Stride + row;
                    TLanes.Select(isOwn, value, TLanes.Load(target)).Store(target);
                }
            }
            return 0;
        }
    }

    private readonly ref struct Weighing(
        Columns<double> deviations, double* weights, Columns<double> weighted, Span<double> sums, Span<double> squares
    ) : IKernel<double, int>
    {
        private readonly Span<double> sums = sums, squares = squares;

        public int Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, double>
        {
            for (int column = 0; column < deviations.Count; column++)
            {
                double* from = deviations.Pointer + column * deviations.Stride,
                    to = weighted.Pointer + column * weighted.Stride,
                    factors = weights;
                TLanes sum = default, square = default;
                for (nint row = 0, rows = deviations.Rows; row < rows; row += 2 * TLanes.Count)
                {
                    TLanes first = TLanes.Load(from + row),
                        second = TLanes.Load(from + row + TLanes.Count),
                        firstWeighted = first * TLanes.Load(factors + row),
                        secondWeighted = second * TLanes.Load(factors + row + TLanes.Count);
                    firstWeighted.Store(to + row);
                    secondWeighted.Store(to + row + TLanes.Count);
                    sum += firstWeighted + secondWeighted;
                    square += TLanes.MultiplyAdd(first, firstWeighted, second * secondWeighted);
                }
                sums[column] += TLanes.Sum(sum);
                if (!squares.IsEmpty)
                    squares[column] += TLanes.Sum(square);
            }
            return 0;
        }
    }
}
