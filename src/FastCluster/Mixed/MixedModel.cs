using FastCluster.Data;
using FastCluster.Fitting;

namespace FastCluster.Mixed;

/// <summary>Labels a row by its cheapest cluster. A gap, or a category that the fit never saw, says nothing for any.</summary>
/// <param name="schema">The columns.</param>
/// <param name="clusters">The number of clusters.</param>
/// <param name="means">Cluster after cluster, the numeric columns' means in scaled units.</param>
/// <param name="probabilities">Cluster after cluster, the probability of every category.</param>
/// <param name="costs">Category after category, its weighted cost in every cluster.</param>
internal sealed class MixedModel(Schema schema, int clusters, double[] means, double[] probabilities, double[] costs) : ClusterModel(schema, clusters)
{
    public MixedLayout Layout { get; } = new(schema.Categories);

    public double[] Means => means;

    public double[] Probabilities => probabilities;

    public double[] Costs => costs;

    public ReadOnlySpan<double> ProbabilitiesOf(int cluster, int categorical) =>
        probabilities.AsSpan(cluster * Layout.CategoryCount)[Layout.CategoriesOf(categorical)];

    /// <summary>A categorical column has the likeliest category.</summary>
    private protected override double[] ScaledCenters()
    {
        double[] centers = new double[ClusterCount * ColumnNames.Length];
        for (int column = 0; column < ColumnNames.Length; column++)
        {
            var (isNumeric, position) = Layout.PositionOf(column);
            for (int cluster = 0; cluster < ClusterCount; cluster++)
            {
                centers[cluster * ColumnNames.Length + column] = isNumeric
                    ? means[cluster * Layout.Numeric.Length + position]
                    : TensorPrimitives.IndexOfMax(ProbabilitiesOf(cluster, position));
            }
        }
        return centers;
    }

    internal override int PredictScaled(Span<double> row, Span<double> scores)
    {
        using var totals = new RowBuffer<double>(stackalloc double[RowBuffer.StackLength], ClusterCount);
        totals.Span.Clear();
        bool isKnown = false;
        for (int column = 0; column < Layout.Numeric.Length; column++)
        {
            if (double.IsNaN(row[Layout.Numeric[column]]))
                continue;
            isKnown = true;
            for (int cluster = 0; cluster < ClusterCount; cluster++)
            {
                // The fit's kernel sums in this order and fuses as this does, so even a near tie goes the same way.
                double difference = row[Layout.Numeric[column]] - means[cluster * Layout.Numeric.Length + column];
                totals.Span[cluster] = double.MultiplyAddEstimate(difference, difference, totals.Span[cluster]);
            }
        }
        for (int column = 0; column < Layout.Categorical.Length; column++)
        {
            if (row[Layout.Categorical[column]] is >= 0 and var code && Layout.Starts[column] + code < Layout.Starts[column + 1])
            {
                isKnown = true;
                TensorPrimitives.Add(totals.Span, costs.AsSpan((Layout.Starts[column] + (int)code) * ClusterCount, ClusterCount), totals.Span);
            }
        }

        // A row of nothing but categories that the fit never saw says no more than a blank one.
        return isKnown ? TensorPrimitives.IndexOfMin(totals.Span) : -1;
    }
}
