using FastCluster.Kernels;

namespace FastCluster.Mixtures;

/// <summary>Checks a caller's covariance matrices. The engine would read half of any other matrix, and inflate it until it was one.</summary>
internal static class GivenCovariances
{
    /// <summary>As a share of the variances. It leaves room for matrices that were kept as floats, or printed.</summary>
    private const double Rounding = 1e-4;

    /// <summary>Takes one square matrix after another, whose variances are known to be positive.</summary>
    public static void Check(ReadOnlySpan<double> matrices, int size)
    {
        for (int component = 0; component < matrices.Length / (size * size); component++)
        {
            var matrix = matrices.Slice(component * size * size, size * size);
            if (!IsSymmetric(matrix, size))
                throw new InvalidInputException($"The covariance of component {component} is not symmetric.");
            if (!IsSemidefinite(matrix, size))
                throw new InvalidInputException($"The covariance of component {component} gives some direction a negative variance.");
        }
    }

    private static bool IsSymmetric(ReadOnlySpan<double> matrix, int size)
    {
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column < row; column++)
            {
                double scale = Math.Sqrt(matrix[row * size + row]) * Math.Sqrt(matrix[column * size + column]);
                if (Math.Abs(matrix[row * size + column] - matrix[column * size + row]) > Rounding * scale)
                    return false;
            }
        }
        return true;
    }

    private static bool IsSemidefinite(ReadOnlySpan<double> matrix, int size)
    {
        double[] inflated = matrix.ToArray();
        for (int at = 0; at < inflated.Length; at += size + 1)
            inflated[at] *= 1 + Rounding;
        return Cholesky.Factor(inflated, size, minPivot: 1e-300);
    }
}
