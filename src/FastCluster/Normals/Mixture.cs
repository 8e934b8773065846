using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Normals;

/// <summary>The parameters of a mixture of normal distributions, in one block of memory.</summary>
internal readonly struct Mixture
{
    public Mixture(int components, int columns, CovarianceKind kind, Arena arena)
    {
        Kind = kind;
        Values = arena.Rent(Length(components, columns, kind), 0.0);
        Priors = Values.Slice(0, components);
        Means = Values.AsColumns(components, columns, components);
        Covariances = Values.AsColumns(components * (1 + columns), CovarianceLength(columns, kind), components);
        Normals = new(Means, IsDiagonal, arena);
    }

    public CovarianceKind Kind { get; }

    /// <summary>The priors, the means and the covariances.</summary>
    public Buffer<double> Values { get; }

    public Buffer<double> Priors { get; }

    /// <summary>One to a column.</summary>
    public Columns<double> Means { get; }

    /// <summary>One to a column: a whole matrix, or just its diagonal. Tied ones are repeated, as is a ball's one variance.</summary>
    public Columns<double> Covariances { get; }

    /// <summary>These follow the covariances only through <see cref="Refresh()"/>.</summary>
    public NormalSet Normals { get; }

    public int Components => Priors.Length;

    public int Columns => Means.Rows;

    public bool IsDiagonal => Kind is CovarianceKind.Diagonal or CovarianceKind.Spherical;

    /// <summary>The distance between a covariance's variances.</summary>
    public int DiagonalStep => IsDiagonal ? 1 : Columns + 1;

    public double FreeParameters =>
        Components * (Columns + 1.0) - 1
        + Kind switch
        {
            CovarianceKind.Full => Components * (Columns + 1.0) * Columns / 2,
            CovarianceKind.Tied => (Columns + 1.0) * Columns / 2,
            CovarianceKind.Diagonal => (double)Components * Columns,
            _ => Components,
        };

    public static int Length(int components, int columns, CovarianceKind kind) =>
        components * (1.0 + columns + columns * (kind is CovarianceKind.Full or CovarianceKind.Tied ? columns : 1.0)) is <= 1 << 26 and var length
            ? (int)length
            : throw new InvalidInputException(
                $"{components:N0} components of {columns:N0} columns are too many for {kind} covariances. Try fewer, or diagonal ones."
            );

    /// <summary>The logarithm of a component's prior times its density, but for the part that comes of a row's distance.</summary>
    public double LogPeak(int component, int knownColumns, double logDeterminant) =>
        Math.Log(Math.Max(Priors[component], 1e-300)) - (knownColumns * Normal.LogTwoPi + logDeterminant) / 2;

    /// <summary>The first column in which some component's variance is not positive and finite, or −1.</summary>
    public int FirstCollapsedColumn()
    {
        for (int column = 0; column < Columns; column++)
        {
            for (int component = 0; component < Components; component++)
            {
                if (Covariances[column * DiagonalStep, component] is not (> 1e-290 and < 1e305))
                    return column;
            }
        }
        return -1;
    }

    public void Refresh()
    {
        for (int component = 0; component < Components; component++)
            Normals[component].SetCovariance(Covariances[component]);
    }

    public void Refresh(Scheduler scheduler) =>
        scheduler.For(Components, Math.Max(1, (1 << 16) / Columns / Covariances.Rows), this, static (ref self, chunk) =>
        {
            for (int component = chunk.Start; component < chunk.End; component++)
                self.Normals[component].SetCovariance(self.Covariances[component]);
        });

    private static int CovarianceLength(int columns, CovarianceKind kind) =>
        columns * (kind is CovarianceKind.Full or CovarianceKind.Tied ? columns : 1);
}
