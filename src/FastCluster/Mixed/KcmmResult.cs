using System.Collections.Immutable;
using FastCluster.Mixed;

namespace FastCluster;

/// <summary>The result of <see cref="Kcmm"/>.</summary>
public sealed class KcmmResult : CenteredResult
{
    internal KcmmResult(int[] labels, Dataset source, Dataset imputed, MixedModel model)
        : base(labels, source, imputed, model) { }

    /// <summary>The sum of the filled rows' dissimilarities from their nearest centres.</summary>
    public double Objective { get; internal init; }

    /// <summary>The weight that was given or chosen.</summary>
    public double CategoricalWeight { get; internal init; }

    /// <summary>The categories that a cluster has in a column, likeliest first.</summary>
    /// <param name="cluster">The cluster.</param>
    /// <param name="column">A categorical column, from 0.</param>
    /// <param name="count">The most to return.</param>
    public ImmutableArray<(string Category, double Probability)> TopCategories(int cluster, int column, int count = 3)
    {
        var model = (MixedModel)Model;
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)cluster, (uint)ClusterCount, nameof(cluster));
        if (Array.BinarySearch(model.Layout.Categorical, column) is not (>= 0 and var categorical))
            throw new ArgumentException($"Column {column} is not categorical.", nameof(column));
        return
        [
            .. model.Schema.Categories[column]!
                .Zip(model.ProbabilitiesOf(cluster, categorical).ToArray())
                .Where(entry => entry.Second > 0)
                .OrderByDescending(entry => entry.Second)
                .Take(count),
        ];
    }
}
