namespace FastCluster.Kernels;

/// <summary>Small symmetric positive-definite systems. A matrix is row-major, and only its lower triangle is read or written.</summary>
internal static class Cholesky
{
    private const int ShortDot = 8;

    /// <summary>
    /// Replaces the matrix with L such that it was L Lᵀ. A pivot below <paramref name="minPivot"/> is raised to it, which repairs a
    /// matrix that rounding left not quite positive definite. Returns whether none had to be.
    /// </summary>
    public static bool Factor(Span<double> matrix, int size, double minPivot)
    {
        bool definite = true;
        for (int row = 0; row < size; row++)
        {
            var lower = matrix.Slice(row * size, row + 1);
            for (int column = 0; column < row; column++)
                lower[column] = (lower[column] - Dot(lower[..column], matrix.Slice(column * size, column))) / matrix[column * size + column];
            double pivot = lower[row] - Dot(lower[..row], lower[..row]);
            definite &= pivot >= minPivot;
            lower[row] = Math.Sqrt(pivot >= minPivot ? pivot : minPivot);
        }
        return definite;
    }

    /// <summary>Replaces x with L⁻¹ x, whose squared length is x's Mahalanobis distance.</summary>
    public static void Whiten(ReadOnlySpan<double> factor, Span<double> x)
    {
        for (int row = 0; row < x.Length; row++)
            x[row] = (x[row] - Dot(factor.Slice(row * x.Length, row), x[..row])) / factor[row * x.Length + row];
    }

    /// <summary>Replaces x with L⁻ᵀ x. After <see cref="Whiten"/>, that solves the system.</summary>
    public static void BackSubstitute(ReadOnlySpan<double> factor, Span<double> x)
    {
        for (int row = x.Length - 1; row >= 0; row--)
        {
            double solved = x[row] /= factor[row * x.Length + row];
            var lower = factor.Slice(row * x.Length, row);
            for (int column = 0; column < lower.Length; column++)
                x[column] -= lower[column] * solved;
        }
    }

    public static void Solve(ReadOnlySpan<double> factor, Span<double> x)
    {
        Whiten(factor, x);
        BackSubstitute(factor, x);
    }

    /// <summary>Writes the whole inverse of the matrix that was factored, with no room needed for L⁻¹.</summary>
    public static void Invert(ReadOnlySpan<double> factor, int size, Span<double> inverse)
    {
        inverse[..(size * size)].Clear();
        for (int row = 0; row < size; row++)
        {
            inverse[row * size + row] = 1;
            Solve(factor, inverse.Slice(row * size, size));
        }
    }

    /// <summary>Writes L⁻¹, with zeros above its diagonal.</summary>
    public static void InvertFactor(ReadOnlySpan<double> factor, int size, Span<double> inverse)
    {
        inverse[..(size * size)].Clear();
        for (int row = 0; row < size; row++)
        {
            var line = inverse.Slice(row * size, row + 1);
            line[row] = 1;
            for (int earlier = 0; earlier < row; earlier++)
                AddMultiple(inverse.Slice(earlier * size, earlier + 1), -factor[row * size + earlier], line);
            TensorPrimitives.Divide(line, factor[row * size + row], line);
        }
    }

    /// <summary>Writes the whole inverse of the matrix, from what <see cref="InvertFactor"/> wrote.</summary>
    public static void MultiplyInverses(ReadOnlySpan<double> inverseFactor, int size, Span<double> inverse)
    {
        inverse[..(size * size)].Clear();
        for (int row = 0; row < size; row++)
        {
            for (int later = row; later < size; later++)
                AddMultiple(inverseFactor.Slice(later * size, row + 1), inverseFactor[later * size + row], inverse[(row * size)..]);
            for (int column = 0; column < row; column++)
                inverse[column * size + row] = inverse[row * size + column];
        }
    }

    private static void AddMultiple(ReadOnlySpan<double> values, double factor, Span<double> sums)
    {
        sums = sums[..values.Length];
        if (values.Length > ShortDot)
        {
            TensorPrimitives.MultiplyAdd(values, factor, sums, sums);
            return;
        }
        for (int at = 0; at < values.Length; at++)
            sums[at] += values[at] * factor;
    }

    /// <summary>The logarithm of the determinant of the matrix that was factored.</summary>
    public static double LogDeterminant(ReadOnlySpan<double> factor, int size)
    {
        double sum = 0;
        for (int row = 0; row < size; row++)
            sum += Math.Log(factor[row * size + row]);
        return 2 * sum;
    }

    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        if (left.Length > ShortDot)
            return TensorPrimitives.Dot(left, right);
        double sum = 0;
        for (int i = 0; i < left.Length; i++)
            sum += left[i] * right[i];
        return sum;
    }
}
