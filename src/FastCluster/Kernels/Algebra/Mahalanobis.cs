using FastCluster.Data;

namespace FastCluster.Kernels;

internal static unsafe class Mahalanobis
{
    /// <summary>
    /// Writes each row's squared length after whitening: by a lower triangular matrix with zeros above its diagonal, or by one number for
    /// each column. Rows come in whole blocks.
    /// </summary>
    public static void Squared(Columns<double> deviations, Buffer<double> whitening, Buffer<double> lengths)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(deviations.Rows % CenterDistance.BlockRows, 0);
        bool isDiagonal = whitening.Length == deviations.Count;
        double* matrix = whitening.Slice(0, deviations.Count * (isDiagonal ? 1 : deviations.Count)).Pointer;
        Simd.Run<double, int, Kernel>(new(deviations, matrix, isDiagonal, lengths.Slice(0, deviations.Rows).Pointer));
    }

    private readonly struct Kernel(Columns<double> deviations, double* whitening, bool isDiagonal, double* lengths) : IKernel<double, int>
    {
        public int Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, double>
        {
            for (int row = 0; row < deviations.Rows; row += 4 * TLanes.Count)
            {
                if (isDiagonal)
                    ByColumn<TLanes>(deviations.Pointer + row, lengths + row);
                else
                    ByMatrix<TLanes>(deviations.Pointer + row, lengths + row);
            }
            return 0;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void ByColumn<TLanes>(double* values, double* target)
            where TLanes : struct, ILanes<TLanes, double>
        {
            TLanes a = default, b = default, c = default, d = default;
            for (int column = 0; column < deviations.Count; column++, values += deviations.Stride)
            {
                var factor = TLanes.Of(whitening[column]);
                TLanes.AddSquare(ref a, factor * TLanes.Load(values));
                TLanes.AddSquare(ref b, factor * TLanes.Load(values + TLanes.Count));
                TLanes.AddSquare(ref c, factor * TLanes.Load(values + 2 * TLanes.Count));
                TLanes.AddSquare(ref d, factor * TLanes.Load(values + 3 * TLanes.Count));
            }
            a.Store(target);
            b.Store(target + TLanes.Count);
            c.Store(target + 2 * TLanes.Count);
            d.Store(target + 3 * TLanes.Count);
        }

        /// <summary>Two lines of the matrix at a time, from the last. If the first is left alone, it is paired with itself and counts once.</summary>
        [MethodImpl(MethodImplOptions.NoInlining)]
        private void ByMatrix<TLanes>(double* first, double* target)
            where TLanes : struct, ILanes<TLanes, double>
        {
            nint size = deviations.Count, stride = deviations.Stride;
            TLanes a = default, b = default, c = default, d = default;
            for (nint line = size - 1; line >= 0; line -= 2)
            {
                double* lower = whitening + line * size, upper = line > 0 ? lower - size : lower, values = first;
                TLanes upperA = default, upperB = default, upperC = default, upperD = default;
                TLanes lowerA = default, lowerB = default, lowerC = default, lowerD = default;
                for (nint column = 0; column <= line; column++, values += stride)
                {
                    TLanes above = TLanes.Of(upper[column]), below = TLanes.Of(lower[column]);
                    Gram.AddBoth(ref upperA, ref lowerA, above, below, TLanes.Load(values));
                    Gram.AddBoth(ref upperB, ref lowerB, above, below, TLanes.Load(values + TLanes.Count));
                    Gram.AddBoth(ref upperC, ref lowerC, above, below, TLanes.Load(values + 2 * TLanes.Count));
                    Gram.AddBoth(ref upperD, ref lowerD, above, below, TLanes.Load(values + 3 * TLanes.Count));
                }
                AddSquares(ref a, ref b, lowerA, lowerB);
                AddSquares(ref c, ref d, lowerC, lowerD);
                if (line == 0)
                    break;
                AddSquares(ref a, ref b, upperA, upperB);
                AddSquares(ref c, ref d, upperC, upperD);
            }
            a.Store(target);
            b.Store(target + TLanes.Count);
            c.Store(target + 2 * TLanes.Count);
            d.Store(target + 3 * TLanes.Count);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void AddSquares<TLanes>(ref TLanes firstSum, ref TLanes secondSum, TLanes first, TLanes second)
            where TLanes : struct, ILanes<TLanes, double>
        {
            TLanes.AddSquare(ref firstSum, first);
            TLanes.AddSquare(ref secondSum, second);
        }
    }
}
