using FastCluster.Data;
using FastCluster.Normals;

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

    public bool AreBalls => variant == FuzzyVariant.Fcm;

    /// <summary>The side of a covariance, which balls do not have.</summary>
    public int CorrelatedColumns => AreBalls ? 0 : columns;

    /// <summary>One to a column.</summary>
    public Columns<double> Centers => values.AsColumns(0, columns, clusters);

    public Columns<double> MissingRates => values.AsColumns(clusters * columns, columns, clusters);

    public Span<double> Priors => values.Slice(2 * clusters * columns, clusters);

    public Columns<double> Covariances => values.AsColumns((2 * columns + 1) * clusters, CorrelatedColumns * columns, clusters);

    /// <summary>What measures rows by the covariances, in a copy from <see cref="WithNormals"/>.</summary>
    public NormalSet Normals { get; private init; }

    public static Prototypes Create(int clusters, int columns, FuzzyVariant variant, Arena arena) =>
        new(arena.Rent(Length(clusters, columns, variant), 0.0), clusters, columns, variant);

    public static int Length(int clusters, int columns, FuzzyVariant variant) =>
        clusters * (2L * columns + 1 + (variant == FuzzyVariant.Fcm ? 0 : (long)columns * columns)) is <= int.MaxValue / 8 and var length
            ? (int)length
            : throw new InvalidInputException($"{clusters:N0} clusters of {columns:N0} columns are too many for this model.");

    /// <summary>The same centres, as balls.</summary>
    public Prototypes AsBalls() => new(values, clusters, columns, FuzzyVariant.Fcm);

    /// <summary>A copy that can measure rows, until the covariances change.</summary>
    public Prototypes WithNormals(Arena arena)
    {
        if (AreBalls)
            return this;
        var normals = new NormalSet(Centers, areDiagonal: false, arena);
        for (int cluster = 0; cluster < clusters; cluster++)
            normals[cluster].SetCovariance(Covariances[cluster]);
        return this with { Normals = normals };
    }

    /// <summary>
    /// The map from a squared Mahalanobis distance to the model's squared distance, or for FMLE to its logarithm, for a row with these
    /// gaps, whose known columns have this log-determinant.
    /// </summary>
    public (double Scale, double Offset) Map(int cluster, ReadOnlySpan<int> gaps, double logDeterminant, bool classSpecific)
    {
        int known = columns - gaps.Length;
        if (variant == FuzzyVariant.Gk)
            return (Math.Exp(logDeterminant / known), 0);
        double offset = (logDeterminant + known * Normal.LogTwoPi) / 2 - Math.Log(Math.Max(Priors[cluster], 1e-300));
        return (0.5, classSpecific ? WithMissingRates(offset, cluster, gaps) : offset);
    }

    /// <summary>Class-specific probabilities (Eq. 4): that a row has or lacks each value is one more factor of its likelihood.</summary>
    private double WithMissingRates(double logDistance, int cluster, ReadOnlySpan<int> gaps)
    {
        for (int column = 0; column < columns; column++)
        {
            double rate = Math.Clamp(MissingRates[column, cluster], LeastRate, 1 - LeastRate);
            logDistance -= Math.Log(gaps.Contains(column) ? rate : 1 - rate);
        }
        return logDistance;
    }
}
