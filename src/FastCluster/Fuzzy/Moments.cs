using CommunityToolkit.HighPerformance;
using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Fuzzy;

/// <summary>
/// The sums that one pass gathers, and the prototypes that follow from them. They are dot products with a batch's terms: its
/// offsets with gaps as zeros, a column of ones, and, if there are gaps, a column of ones and zeros for each that says what is known.
/// </summary>
internal readonly struct Moments(Prototypes prototypes, bool gaps)
{
    /// <summary>Of the columns' variance, and of a cluster's longest direction: the least that it may have in any direction.</summary>
    private const double LeastVariance = 1e-9,
        LeastAspect = 1e-6;

    public int Terms => (gaps ? 2 : 1) * Columns + 1;

    /// <summary>The sums by weight, by membership and of products, and then the objective and the squared memberships.</summary>
    public int Length => checked(2 * ByCluster + (HasCovariances ? ByCluster * Terms : 0) + 2);

    private int Columns => prototypes.Columns;

    private int ByCluster => prototypes.Clusters * Terms;

    private bool HasCovariances => !prototypes.AreBalls;

    public static ref double Objective(Span<double> sums) => ref sums[^2];

    public static ref double SquaredMemberships(Span<double> sums) => ref sums[^1];

    public void WriteTerms(Columns<double> values, ReadOnlySpan<double> origin, Columns<double> terms)
    {
        for (int column = 0; column < Columns; column++)
            KnownValues.Split(values.Column(column), origin[column], terms.Column(column), terms.Column(KnownTerm(column)));
        terms[Columns].Fill(1);
    }

    public static void AddWeights(in Batch batch, Columns<double> terms, Span<double> sums) => Gram.Add(batch.Weights, terms, sums);

    public void AddMemberships(in Batch batch, Columns<double> terms, Span<double> sums) => Gram.Add(batch.Memberships, terms, sums[ByCluster..]);

    /// <summary>Products are taken about each cluster's old centre, which is near enough to the new one for nothing to cancel.</summary>
    public void AddProducts(in Batch batch, Columns<double> terms, Columns<double> weighted, Span<double> sums)
    {
        for (int cluster = 0; HasCovariances && cluster < prototypes.Clusters; cluster++)
        {
            WriteTerms(batch.Values, prototypes.Centers[cluster], terms);
            for (int term = 0; term < Terms; term++)
                TensorPrimitives.Multiply(terms[term], batch.Weights[cluster], weighted[term]);
            Gram.Add(weighted, terms, sums[(2 * ByCluster + cluster * Terms * Terms)..]);
        }
    }

    /// <summary>Eqs. 1 and 2 of Timm, Döring and Kruse. Returns the sum of the centres' squared moves.</summary>
    /// <param name="sums">What a pass gathered.</param>
    /// <param name="middle">What the sums by weight are about.</param>
    /// <param name="units">Each column's deviation.</param>
    /// <param name="imputed">Whether the sums by weight had guesses in their gaps.</param>
    /// <param name="arena">Scratch memory.</param>
    public double Update(Span<double> sums, ReadOnlySpan<double> middle, ReadOnlySpan<double> units, bool imputed, Arena arena)
    {
        Span<double> move = arena.Rent<double>(Columns),
            work = arena.Rent<double>(prototypes.Covariances.Rows),
            vectors = arena.Rent<double>(work.Length);
        double shift = 0;
        for (int cluster = 0; cluster < prototypes.Clusters; cluster++)
        {
            Span<double> own = sums.Slice(cluster * Terms, Terms),
                center = prototypes.Centers[cluster];
            for (int column = 0; column < Columns; column++)
            {
                // The centre is set and not moved, since a move from far away would round it.
                double weight = own[imputed ? Columns : KnownTerm(column)];
                double mean = weight > 1e-290 ? middle[column] + own[column] / weight : center[column];
                (move[column], center[column]) = (mean - center[column], mean);
                shift += move[column] * move[column];
            }
            if (!HasCovariances)
                continue;
            var products = sums[(2 * ByCluster + cluster * Terms * Terms)..].AsSpan2D(Terms, Terms);
            Estimate(products, move, prototypes.Covariances[cluster].AsSpan2D(Columns, Columns));
            Repair(prototypes.Covariances[cluster], units, work, vectors);
        }
        return shift;
    }

    /// <summary>Each cluster's share of the memberships, and the share of those that lack each column.</summary>
    public void UpdateShares(Span<double> sums, double totalWeight)
    {
        for (int cluster = 0; cluster < prototypes.Clusters; cluster++)
        {
            var own = sums.Slice(ByCluster + cluster * Terms, Terms);
            prototypes.Priors[cluster] = own[Columns] / totalWeight;
            for (int column = 0; column < Columns; column++)
                prototypes.MissingRates[column, cluster] = own[Columns] > 0 ? Math.Clamp(1 - own[KnownTerm(column)] / own[Columns], 0, 1) : 0;
        }
    }

    private int KnownTerm(int column) => gaps ? Columns + 1 + column : Columns;

    private void Estimate(Span2D<double> products, ReadOnlySpan<double> move, Span2D<double> covariance)
    {
        for (int a = 0; a < Columns; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                double weight = products[KnownTerm(a), KnownTerm(b)];
                double sum = products[a, b] - move[b] * products[a, KnownTerm(b)] - move[a] * products[b, KnownTerm(a)];
                covariance[a, b] = covariance[b, a] = weight > 1e-290 ? sum / weight + move[a] * move[b] : 0;
            }
        }
    }

    /// <summary>
    /// Pairwise estimates need not be positive definite. A negative eigenvalue shows how noisy they are, so it keeps its size and
    /// loses its sign; one near zero is raised to a minimum.
    /// </summary>
    private void Repair(Span<double> covariance, ReadOnlySpan<double> units, Span<double> work, Span<double> vectors)
    {
        double trace = 0;
        for (int at = 0; at < work.Length; at++)
            vectors[at] = work[at] = covariance[at] / (units[at / Columns] * units[at % Columns]);
        for (int at = 0; at < work.Length; at += Columns + 1)
            trace += work[at];
        double leastEigenvalue = Math.Max(LeastVariance, LeastAspect * trace);
        for (int at = 0; at < work.Length; at += Columns + 1)
            vectors[at] -= leastEigenvalue;
        if (Cholesky.Factor(vectors, Columns, 1e-300))
            return;
        SymmetricEigen.Decompose(work, Columns, vectors);
        covariance.Clear();
        for (int direction = 0; direction < Columns; direction++)
        {
            var vector = vectors.Slice(direction * Columns, Columns);
            TensorPrimitives.Multiply(vector, units, vector);
            for (int row = 0; row < Columns; row++)
            {
                TensorPrimitives.MultiplyAdd(
                    vector,
                    Math.Max(Math.Abs(work[direction * (Columns + 1)]), leastEigenvalue) * vector[row],
                    covariance.Slice(row * Columns, Columns),
                    covariance.Slice(row * Columns, Columns)
                );
            }
        }
    }
}
