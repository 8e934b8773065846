using FastCluster.Data;

namespace FastCluster.Kernels;

internal static unsafe class Gram
{
    /// <summary>
    /// Adds the dot product of each left column with each right one to <paramref name="sums"/>, a row for each left one. Rows come in
    /// whole blocks. With <paramref name="lowerOnly"/>, what lies above the diagonal is left undefined.
    /// </summary>
    public static void Add(Columns<double> left, Columns<double> right, Span<double> sums, bool lowerOnly = false)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(left.Rows % CenterDistance.BlockRows, 0);
        Simd.Run<double, int, Kernel>(new(left, right.Slice(0, left.Rows), sums[..(left.Count * right.Count)], lowerOnly));
    }

    private readonly ref struct Kernel(Columns<double> left, Columns<double> right, Span<double> sums, bool lowerOnly) : IKernel<double, int>
    {
        private readonly Span<double> sums = sums;

        public int Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, double>
        {
            double* products = stackalloc double[8];
            for (int column = 0; column < right.Count; column += 4)
            {
                int count = Math.Min(4, right.Count - column);
                for (int line = lowerOnly ? column : 0; line < left.Count; line += 2)
                {
                    bool isPair = line + 1 < left.Count;
                    double* upper = left.Pointer + line * left.Stride;
                    TwoByFour<TLanes>(upper, isPair ? upper + left.Stride : upper, right.Pointer + column * right.Stride, count, products);
                    var target = sums[(line * right.Count + column)..];
                    for (int at = 0; at < count; at++)
                        target[at] += products[at];
                    for (int at = 0; isPair && at < count; at++)
                        target[right.Count + at] += products[4 + at];
                }
            }
            return 0;
        }

        /// <summary>Eight sums are enough to keep the multipliers busy. Right columns past <paramref name="count"/> repeat the first.</summary>
        [MethodImpl(MethodImplOptions.NoInlining)]
        private void TwoByFour<TLanes>(double* upper, double* lower, double* a, int count, double* products)
            where TLanes : struct, ILanes<TLanes, double>
        {
            double* b = count > 1 ? a + right.Stride : a, c = count > 2 ? b + right.Stride : a, d = count > 3 ? c + right.Stride : a;
            TLanes upperA = default, upperB = default, upperC = default, upperD = default;
            TLanes lowerA = default, lowerB = default, lowerC = default, lowerD = default;
            for (nint row = 0, rows = left.Rows; row < rows; row += TLanes.Count)
            {
                TLanes first = TLanes.Load(upper + row), second = TLanes.Load(lower + row);
                AddBoth(ref upperA, ref lowerA, first, second, TLanes.Load(a + row));
                AddBoth(ref upperB, ref lowerB, first, second, TLanes.Load(b + row));
                AddBoth(ref upperC, ref lowerC, first, second, TLanes.Load(c + row));
                AddBoth(ref upperD, ref lowerD, first, second, TLanes.Load(d + row));
            }
            (products[0], products[1], products[2], products[3]) = (TLanes.Sum(upperA), TLanes.Sum(upperB), TLanes.Sum(upperC), TLanes.Sum(upperD));
            (products[4], products[5], products[6], products[7]) = (TLanes.Sum(lowerA), TLanes.Sum(lowerB), TLanes.Sum(lowerC), TLanes.Sum(lowerD));
        }
    }

    /// <summary>Adds the products of one vector with two others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddBoth<TLanes>(ref TLanes firstSum, ref TLanes secondSum, TLanes first, TLanes second, TLanes shared)
        where TLanes : struct, ILanes<TLanes, double>
    {
        TLanes.AddProduct(ref firstSum, first, shared);
        TLanes.AddProduct(ref secondSum, second, shared);
    }
}
