namespace FastCluster.Kernels;

internal static class SymmetricEigen
{
    private const int MaxCycles = 30;

    /// <summary>
    /// Jacobi's cyclic method. It leaves the eigenvalues on the matrix's diagonal, and an eigenvector in each row of the other.
    /// </summary>
    public static void Decompose(Span<double> matrix, int size, Span<double> vectors)
    {
        vectors[..(size * size)].Clear();
        for (int row = 0; row < size; row++)
            vectors[row * size + row] = 1;
        for (int cycle = 0, rotations = 1; cycle < MaxCycles && rotations > 0; cycle++)
        {
            rotations = 0;
            for (int p = 0; p < size; p++)
            {
                for (int q = p + 1; q < size; q++)
                {
                    double pp = matrix[p * size + p], qq = matrix[q * size + q], pq = matrix[p * size + q];
                    if (Math.Abs(pq) <= 1e-15 * (Math.Abs(pp) + Math.Abs(qq)))
                        continue;
                    rotations++;
                    var (sine, cosine) = Math.SinCos(Math.Atan(2 * pq / (qq - pp)) / 2);
                    Rotate(matrix[(p * size)..], matrix[(q * size)..], size, 1, sine, cosine);
                    Rotate(matrix[p..], matrix[q..], size, size, sine, cosine);
                    Rotate(vectors[(p * size)..], vectors[(q * size)..], size, 1, sine, cosine);
                }
            }
        }
    }

    private static void Rotate(Span<double> first, Span<double> second, int count, int stride, double sine, double cosine)
    {
        for (int at = 0; at < count * stride; at += stride)
            (first[at], second[at]) = (cosine * first[at] - sine * second[at], sine * first[at] + cosine * second[at]);
    }
}
