using FastCluster.Metrics;

namespace FastCluster;

/// <summary>
/// How well labels agree with known classes. Every distinct number is a group, −1 included, as in scikit-learn, whose
/// values these equal where it has them. For all but <see cref="Misclassified"/>, 1 is perfect.
/// </summary>
public sealed class Agreement
{
    /// <summary>Compares two labellings of the same rows, in time linear in their number.</summary>
    /// <param name="truth">The known class of each row.</param>
    /// <param name="labels">The cluster of each row.</param>
    public Agreement(ReadOnlySpan<int> truth, ReadOnlySpan<int> labels)
    {
        if (truth.Length != labels.Length)
            throw new InvalidInputException($"There are {labels.Length:N0} labels for {truth.Length:N0} known classes.");
        var table = new Contingency(truth, labels);
        double rows = truth.Length;

        long together = Pairs(table.Cells.Select(cell => cell.Count)),
            sameClass = Pairs(table.ClassSizes),
            sameCluster = Pairs(table.ClusterSizes),
            all = Pairs([truth.Length]);
        Int128 split = sameClass - together,
            joined = sameCluster - together,
            apart = all - together - split - joined;
        Rand = Ratio((double)(together + apart), all);
        AdjustedRand =
            split + joined == 0
                ? 1
                : 2 * (double)(together * apart - split * joined) / (double)(sameClass * (split + apart) + sameCluster * (joined + apart));
        PairF1 = Ratio(2.0 * together, (double)sameClass + sameCluster);

        double classEntropy = Entropy(table.ClassSizes, rows),
            clusterEntropy = Entropy(table.ClusterSizes, rows),
            meanEntropy = (classEntropy + clusterEntropy) / 2;
        double information = Math.Max(0, table.Information());
        Homogeneity = Ratio(information, classEntropy);
        Completeness = Ratio(information, clusterEntropy);
        VMeasure = NormalizedMutualInformation = Ratio(information, meanEntropy);
        GeometricMutualInformation = information == 0 ? VMeasure : information / Math.Sqrt(classEntropy * clusterEntropy);
        double expected = table.ExpectedInformation();
        AdjustedMutualInformation = split + joined == 0 ? 1 : (information - expected) / (meanEntropy - expected);

        Misclassified = truth.Length - table.Cells.GroupBy(cell => cell.Cluster).Sum(cluster => cluster.Max(cell => cell.Count));
        Purity = Ratio(rows - Misclassified, rows);
        double F1((int Class, int Cluster, int Count) cell) =>
            2.0 * cell.Count / ((double)table.ClassSizes[cell.Class] + table.ClusterSizes[cell.Cluster]);
        BestMatchF1 = Ratio(table.Cells.GroupBy(cell => cell.Class).Sum(group => table.ClassSizes[group.Key] * group.Max(F1)), rows);
    }

    /// <summary>The share of pairs of rows that both labellings put together, or both apart.</summary>
    public double Rand { get; }

    /// <summary>The Rand index adjusted so that chance scores 0 (ARI).</summary>
    public double AdjustedRand { get; }

    /// <summary>Mutual information over the arithmetic mean of the two entropies (NMI).</summary>
    public double NormalizedMutualInformation { get; }

    /// <summary>Mutual information over the geometric mean of the two entropies, which some papers call NMI.</summary>
    public double GeometricMutualInformation { get; }

    /// <summary>NMI adjusted so that chance scores 0 (AMI).</summary>
    public double AdjustedMutualInformation { get; }

    /// <summary>How far each cluster holds only one class.</summary>
    public double Homogeneity { get; }

    /// <summary>How far each class lies in only one cluster.</summary>
    public double Completeness { get; }

    /// <summary>The harmonic mean of homogeneity and completeness.</summary>
    public double VMeasure { get; }

    /// <summary>The share of rows that belong to their cluster's commonest class.</summary>
    public double Purity { get; }

    /// <summary>The F1 score of the pairs of rows that share a cluster, against those that share a class.</summary>
    public double PairF1 { get; }

    /// <summary>Each class's F1 score against the cluster that suits it best, averaged by the classes' sizes.</summary>
    public double BestMatchF1 { get; }

    /// <summary>The number of rows that do not belong to their cluster's commonest class.</summary>
    public int Misclassified { get; }

    private static long Pairs(IEnumerable<int> sizes) => sizes.Sum(size => size * (size - 1L) / 2);

    private static double Entropy(IEnumerable<int> sizes, double rows) => sizes.Sum(size => size / rows * Math.Log(rows / size));

    /// <summary>With nothing to get wrong, the score is perfect.</summary>
    private static double Ratio(double part, double whole) => whole == 0 ? 1 : part / whole;
}
