using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>
/// One step of mini-batch k-means (Sculley 2010), with gaps: in each column, a centre is the mean of all the known values that it has ever
/// been given. So a model keeps the weight of those.
/// </summary>
internal static class PartialKMeans<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>For each cluster and column, the weight of the rows that have a value there.</summary>
    public static double[] KnownWeights(in FitInput<T> input, ReadOnlySpan<int> labels, int clusters)
    {
        int columns = input.Points.Count;
        double[] totals = new double[clusters], known = new double[clusters * columns];
        for (int row = 0; row < labels.Length; row++)
        {
            if (labels[row] < 0)
                continue;
            if (input.Mask.IncompleteRows == 0 || input.Mask.MissingIn(row) == 0)
            {
                totals[labels[row]] += input.Weights[row];
                continue;
            }
            for (int column = 0; column < columns; column++)
                known[labels[row] * columns + column] += input.Mask.IsMissing(row, column) ? 0 : input.Weights[row];
        }
        for (int at = 0; at < known.Length; at++)
            known[at] += totals[at / columns];
        return known;
    }

    /// <summary>The batch as the earlier model scales it.</summary>
    public static FitInput<T> Prepare(KMeans options, CenterModel earlier, Dataset<T> batch, Scheduler scheduler)
    {
        if (options.Missing is not (KMeansMissing.Auto or KMeansMissing.Drop) || earlier.Gaps is not { ByColumn: [], Conditional: [] })
            throw new InvalidInputException("To go on from an earlier model, both it and this fit must have the strategy Auto or Drop.");
        MatchedColumns.RequireSameOrder(earlier.ColumnNames, batch.ColumnNames);
        batch.Weights.RequireNotNegative();
        var input = FitInput<T>.OfPiece(batch, scheduler.Scratch.Copy(earlier.Schema.Scales), scheduler);
        return earlier.Schema.Metric == Metric.Cosine ? input.AsDirections(scheduler) : input;
    }

    /// <summary>Returns the model with its centres moved, and leaves its labels. No centre is dropped, so clusters keep their numbers.</summary>
    public static CenterModel Step(KMeans options, CenterModel earlier, in FitInput<T> input, Span<int> labels, Scheduler scheduler)
    {
        Label(options, earlier, input, labels, scheduler);
        int columns = input.Points.Count;
        double[] centers = [.. earlier.Centers], offsets = new double[centers.Length], weights = KnownWeights(input, labels, earlier.ClusterCount);
        for (int column = 0; column < columns; column++)
        {
            ReadOnlySpan<T> values = input.Points[column];
            for (int row = 0; row < labels.Length; row++)
            {
                if (labels[row] >= 0 && !T.IsNaN(values[row]) && labels[row] * columns + column is var at)
                    offsets[at] += input.Weights[row] * (double.CreateTruncating(values[row]) - centers[at]);
            }
        }

        for (int at = 0; at < centers.Length; at++)
        {
            weights[at] += earlier.Weights is [] ? 0 : earlier.Weights[at];
            centers[at] += weights[at] > 0 ? offsets[at] / weights[at] : 0;
        }
        if (!TensorPrimitives.IsFiniteAll(centers))
            throw new InvalidInputException("The values are too large to add up. Scale the columns.");
        if (earlier.Schema.Metric == Metric.Cosine)
            Spherical.NormalizeEach(centers, columns);

        var model = new CenterModel(earlier.Schema, centers, earlier.Gaps) { Weights = weights };
        Label(options, model, input, labels, scheduler);
        return model;
    }

    private static void Label(KMeans options, CenterModel model, in FitInput<T> input, Span<int> labels, Scheduler scheduler)
    {
        model.PredictAll(new StoredRows<T>(input.Source.Values), labels, scores: default, scheduler);
        for (int row = 0; options.Missing == KMeansMissing.Drop && row < labels.Length; row++)
            labels[row] = input.Mask.MissingIn(row) > 0 ? -1 : labels[row];
    }
}
