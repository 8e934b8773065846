using FastCluster.Data;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Centroid;

[Trait("Category", "Vector")]
public class BatchPredictTests
{
    [Fact]
    public void Screened_and_blocked_rows_get_the_labels_that_they_get_one_by_one() =>
        Sample.ForSeeds(60, random =>
        {
            bool single = random.Next(2) == 0;
            double unit = random.Pick(1, 1, 1e-12, 1e12);
            double[][] rows = random.Awkward(400, random.Pick(3, 8, 19, 70)).Map(value => value * unit);
            var kmeans = new KMeans(random.Pick(1, 2, 9, 70)) { Restarts = 1, MaxIterations = 1, Scaling = (Scaling)random.Next(3) };
            var result = (kmeans with { Missing = random.Pick(KMeansMissing.Auto, KMeansMissing.ColumnMean) }).Fit(rows.ToDataset(single));

            // Midpoints of two centres are ties, but for rounding.
            double[][] centers = result.Centers.ToRows();
            double[][] between = [.. rows.Select(_ => random.Pick(centers).Zip(random.Pick(centers), (a, b) => (a + b) / 2).ToArray())];
            double[][] queries =
            [
                .. rows.WithHoles(0.01, random),
                .. between,
                .. rows[..20].Map(value => value * 1e9),
                [.. rows[0].Select(_ => double.NaN)],
            ];
            queries = single ? queries.AsSingles() : queries;
            int[] expected = [.. queries.Select(row => result.Predict(row))], labels = new int[queries.Length];
            Assert.Equal(expected, result.Model.Predict(queries.ToDataset(single)));

            using var lease = Workspace.Enter(null, result, null, default);
            ReadOnlySpan<double> flat = [.. queries.SelectMany(row => row)];
            ReadOnlySpan<float> narrow = [.. queries.SelectMany(row => row).Select(value => (float)value)];
            if (single)
                result.Model.PredictRows<float>(narrow.AsRows(rows[0].Length), labels, default, lease.Scheduler);
            else
                result.Model.PredictRows<double>(flat.AsRows(rows[0].Length), labels, default, lease.Scheduler);
            Assert.Equal(expected, labels);
        });
}
