using System.Numerics.Tensors;
using FastCluster.Fitting;
using FastCluster.Spatial;

namespace FastCluster.Cli.Report;

/// <summary>Where sampled rows go in the picture: on their own axes if they have few, and otherwise on two principal components.</summary>
internal sealed record Projection(string[] Axes, double[][] Coordinates)
{
    private const int MaxFeatures = 400,
        CategoriesPerColumn = 8,
        Iterations = 60;

    public static Projection Of(Dataset filled, Schema schema, int[] rows, bool isCloud)
    {
        double[] Values(int column) => [.. rows.Select(row => filled[row, column])];
        if (schema.Metric.IsGeographic())
            return new([filled.ColumnNames[1], filled.ColumnNames[0]], [Filled(Values(1)), Filled(Values(0))]);

        int own = isCloud ? Math.Min(3, filled.ColumnCount) : filled.ColumnCount;
        if (own <= (isCloud ? 3 : 2) && filled.Categories.Take(own).All(categories => categories is null))
        {
            return own == 1
                ? new([filled.ColumnNames[0], "row"], [Filled(Values(0)), [.. rows.Select(row => row + 1.0)]])
                : new([.. filled.ColumnNames.Take(own)], [.. Enumerable.Range(0, own).Select(column => Filled(Values(column)))]);
        }
        double[][] features =
        [
            .. Enumerable
                .Range(0, filled.ColumnCount)
                .SelectMany(column =>
                    schema.Categories[column] is null
                        ?
                        [
                            [.. Values(column).Select(schema.Scales[column].Apply)],
                        ]
                        : Indicators(Values(column))
                )
                .Take(MaxFeatures)
                .Select(Centered),
        ];
        double largest = features.Max(feature => feature.Select(Math.Abs).DefaultIfEmpty().Max());
        Array.ForEach(features, feature => TensorPrimitives.Divide(feature, largest > 0 ? largest : 1, feature));
        double total = features.Sum(feature => TensorPrimitives.SumOfSquares<double>(feature));
        double[][] components = [TakeComponent(features), TakeComponent(features)];
        return new(
            [
                .. components.Select(
                    (scores, number) =>
                        $"component {number + 1} ({(total > 0 ? TensorPrimitives.SumOfSquares<double>(scores) / total : 0) * 100:F0}% of the variance)"
                ),
            ],
            [.. components.Select(scores => scores.Select(score => score * largest).ToArray())]
        );
    }

    private static IEnumerable<double[]> Indicators(double[] codes) =>
        codes
            .CountBy(code => code)
            .OrderByDescending(count => count.Value)
            .Take(CategoriesPerColumn)
            .Select(count => codes.Select(code => code == count.Key ? 1.0 : 0).ToArray());

    /// <summary>A value that the strategy left missing is drawn at its column's mean.</summary>
    private static double[] Filled(double[] values)
    {
        double[] known = [.. values.Where(double.IsFinite)];
        double mean = known.Sum(value => value / known.Length);
        return [.. values.Select(value => double.IsFinite(value) ? value : mean)];
    }

    private static double[] Centered(double[] values)
    {
        values = Filled(values);
        TensorPrimitives.Subtract(values, values.Sum(value => value / values.Length), values);
        return values;
    }

    /// <summary>Finds the rows' scores on the leading component by power iteration, and removes it from the features.</summary>
    private static double[] TakeComponent(double[][] features)
    {
        double[] loadings = [.. features.Select((_, at) => 1 + Math.Sin(at))],
            scores = new double[features[0].Length];
        for (int iteration = 0; iteration < Iterations && TensorPrimitives.Norm<double>(loadings) is > 0 and var norm; iteration++)
        {
            TensorPrimitives.Divide(loadings, norm, loadings);
            Array.Clear(scores);
            foreach (var (feature, loading) in features.Zip(loadings))
                TensorPrimitives.MultiplyAdd(feature, loading, scores, scores);
            if (iteration < Iterations - 1)
                loadings = [.. features.Select(feature => TensorPrimitives.Dot<double>(feature, scores))];
        }
        foreach (var (feature, loading) in features.Zip(loadings))
            TensorPrimitives.MultiplyAdd(scores, -loading, feature, feature);
        return scores;
    }
}
