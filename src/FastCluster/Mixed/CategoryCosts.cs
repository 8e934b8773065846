namespace FastCluster.Mixed;

/// <summary>
/// One categorical column's part of the dissimilarity. Between different categories it depends only on their frequencies, of which
/// at most √(2n) differ, so sums over categories become sums over frequencies and no table is quadratic in the categories.
/// </summary>
internal sealed class CategoryCosts
{
    private readonly int[] classOf;
    private readonly double[] dissimilarities;
    private readonly int classes;

    public CategoryCosts(ReadOnlySpan<int> frequencies, int rows)
    {
        int[] distinct = [.. frequencies.ToArray().Distinct().Order()];
        classes = distinct.Length;
        classOf = [.. frequencies.ToArray().Select(frequency => Array.BinarySearch(distinct, frequency))];
        dissimilarities = [.. distinct.SelectMany(first => distinct.Select(second => 1 - Similarity.Between(first, second, rows)))];
    }

    /// <summary>Eq. 7, with each column's domain in the whole data, clamped to 0 to 1.</summary>
    /// <param name="counts">How many of a cluster's rows have each category.</param>
    /// <param name="size">The cluster's rows.</param>
    /// <param name="layout">Which categories belong to which column.</param>
    public static double Bandwidth(ReadOnlySpan<double> counts, double size, MixedLayout layout)
    {
        double above = 0,
            below = 0;
        for (int column = 0; column < layout.Categorical.Length; column++)
        {
            var own = counts[layout.CategoriesOf(column)];
            double concentration = TensorPrimitives.SumOfSquares(own) / (size * size);
            (above, below) = (above + 1 - concentration, below + concentration - 1.0 / own.Length);
        }
        return above <= 0 ? 0
            : below <= 0 ? 1
            : Math.Min(above / below / (size - 1), 1);
    }

    /// <summary>Eq. 11: frequencies smoothed over the categories that the cluster has.</summary>
    public static void Smooth(ReadOnlySpan<double> counts, double size, double bandwidth, Span<double> probabilities)
    {
        int present = counts.Length - counts.Count(0);
        for (int category = 0; category < counts.Length; category++)
            probabilities[category] = counts[category] > 0 ? bandwidth / present + (1 - bandwidth) * counts[category] / size : 0;
    }

    /// <summary>Eq. 15: each category's expected dissimilarity from one drawn with these probabilities.</summary>
    public void Expect(ReadOnlySpan<double> probabilities, Span<double> costs)
    {
        double[] masses = new double[classes],
            byClass = new double[classes];
        for (int category = 0; category < classOf.Length; category++)
            masses[classOf[category]] += probabilities[category];
        for (int own = 0; own < classes; own++)
            byClass[own] = TensorPrimitives.Dot(dissimilarities.AsSpan(own * classes, classes), masses);
        for (int category = 0; category < classOf.Length; category++)
            costs[category] = Math.Max(0, byClass[classOf[category]] - probabilities[category] * dissimilarities[classOf[category] * (classes + 1)]);
    }
}
