using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Fuzzy;

/// <summary>Everything that describes the clusters, in one block of memory, and the distances that follow from it.</summary>
internal readonly struct Prototypes(Buffer<double> values, int clusters, int columns, FuzzyVariant variant)
{
    /// <summary>A missing rate of 0 or 1 would forbid a row outright.</summary>
    private const double LeastRate = 1e-3;

    public Buffer<double> Values => values;

    public int Clusters => clusters;

    public int Columns => columns;

    public FuzzyVariant Variant => variant;

    /// <summary>One to a column.</summary>
    public Columns<double> Centers => values.AsColumns(0, columns, clusters);

    public Columns<double> MissingRates => values.AsColumns(clusters * columns, columns, clusters);

    public Span<double> Priors => values.Slice(2 * clusters * columns, clusters);

    public Columns<double> Covariances =>
        values.AsColumns((2 * columns + 1) * clusters, variant == FuzzyVariant.Fcm ? 0 : columns * columns, clusters);

    public static Prototypes Create(int clusters, int columns, FuzzyVariant variant, Arena arena) =>
        new(arena.Rent(Length(clusters, columns, variant), 0.0), clusters, columns, variant);

    public static int Length(int clusters, int columns, FuzzyVariant variant) =>
        clusters * (2L * columns + 1 + (variant == FuzzyVariant.Fcm ? 0 : (long)columns * columns)) is <= int.MaxValue / 8 and var length
            ? (int)length
            : throw new InvalidInputException($"{clusters:N0} clusters of {columns:N0} columns are too many for this model.");

    /// <summary>The same centres, as balls.</summary>
    public Prototypes AsBalls() => new(values, clusters, columns, FuzzyVariant.Fcm);

    /// <summary>
    /// Factors a cluster's covariance of the <paramref name="known"/> columns. Returns the map from a Mahalanobis distance to the
    /// model's squared distance, or for FMLE to its logarithm.
    /// </summary>
    public (double Scale, double Offset) Factor(int cluster, ReadOnlySpan<int> known, bool classSpecific, Span<double> factor)
    {
        ReadOnlySpan<double> covariance = Covariances[cluster];
        for (int row = 0; row < known.Length; row++)
        {
            for (int column = 0; column <= row; column++)
                factor[row * known.Length + column] = covariance[known[row] * columns + known[column]];
        }
        Cholesky.Factor(factor, known.Length, 1e-300);
        double logDeterminant = Cholesky.LogDeterminant(factor, known.Length);
        if (variant == FuzzyVariant.Gk)
            return (Math.Exp(logDeterminant / known.Length), 0);
        double offset = (logDeterminant + known.Length * Math.Log(2 * Math.PI)) / 2 - Math.Log(Math.Max(Priors[cluster], 1e-300));
        return (0.5, classSpecific ? WithMissingRates(offset, cluster, known) : offset);
    }

    /// <summary>Class-specific probabilities (Eq. 4): that a row has or lacks each value is one more factor of its likelihood.</summary>
    private double WithMissingRates(double logDistance, int cluster, ReadOnlySpan<int> known)
    {
        for (int column = 0; column < columns; column++)
        {
            double rate = Math.Clamp(MissingRates[column, cluster], LeastRate, 1 - LeastRate);
            logDistance -= Math.Log(known.Contains(column) ? 1 - rate : rate);
        }
        return logDistance;
    }
}
