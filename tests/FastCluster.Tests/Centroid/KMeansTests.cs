using FastCluster.Tests.Support;

namespace FastCluster.Tests.Centroid;

public class KMeansTests
{
    private static double Ari(int blobs, ClusterResult result) =>
        new Agreement([.. result.Labels.Select((_, row) => row % blobs)], result.Labels.AsSpan()).AdjustedRand;

    [Theory]
    [Trait("Category", "Vector")]
    [InlineData(KMeansMissing.Auto)]
    [InlineData(KMeansMissing.Mm)]
    [InlineData(KMeansMissing.Mde)]
    [InlineData(KMeansMissing.HistMde)]
    [InlineData(KMeansMissing.ColumnMean)]
    [InlineData(KMeansMissing.ColumnMode)]
    [InlineData(KMeansMissing.MeanRow)]
    public void Takes_the_steps_of_the_plain_algorithm(KMeansMissing missing) => Sample.ForSeeds(10, random =>
        {
            int clusters = random.Pick(1, 3, 6, 37),
                steps = random.Next(1, 6);
            double[][] complete = random.Blobs(
                clusters * 25 + random.Next(64),
                missing == KMeansMissing.HistMde ? random.Next(2, 4) : random.Pick(2, 5, 19),
                clusters,
                4
            );
            double[][] rows = [.. complete[..clusters], .. complete[clusters..].WithHoles(random.Pick(0, 0.2), random).Where(row => !row.IsBlank())];
            var result = new KMeans(clusters)
            {
                Missing = missing,
                InitialCenters = rows[..clusters].ToDataset(),
                MaxIterations = steps,
                Tolerance = 0,
                Bins = 4,
            }.Fit(rows.ToDataset());
            var (centers, labels) = PlainKMeans.Run(rows, rows[..clusters], missing, steps, bins: 4);
            Sample.AssertClose(centers, result.Centers.ToRows(), 1e-9);
            Assert.Equal(labels, result.Labels.ToArray());
            Assert.Equal(rows.Select((row, at) => Sample.SquaredDistance(row, centers[labels[at]])).Sum(), result.Inertia, 1e-6);
            if (missing != KMeansMissing.Mm)
                Assert.Equal(labels, rows.Select(row => result.Predict(row)));
        });

    [Fact]
    [Trait("Category", "Vector")]
    public void Floats_take_the_steps_of_doubles() => Sample.ForSeeds(8, random =>
        {
            double[][] complete = random.Blobs(3000, 7, 40, 6).AsSingles(),
                rows = complete.WithHoles(0.2, random);
            var kmeans = new KMeans(40)
            {
                Missing = random.Pick(KMeansMissing.Auto, KMeansMissing.Mm),
                InitialCenters = complete[..40].ToDataset(),
                MaxIterations = 2,
            };
            Sample.AssertClose(kmeans.Fit(rows.ToDataset()).Centers.ToRows(), kmeans.Fit(rows.ToDataset(single: true)).Centers.ToRows(), 1e-4);
        });

    [Fact]
    public void The_objective_of_MM_never_rises() => Sample.ForSeeds(25, random =>
        {
            var data = random.Awkward(300, random.Pick(2, 4, 10)).WithHoles(random.Pick(0.1, 0.5), random).ToDataset();
            var kmeans = new KMeans(random.Next(2, 9))
            {
                Missing = KMeansMissing.Mm,
                Restarts = 1,
                Tolerance = 0,
                Seed = random.Next(),
            };
            double[] objectives = [.. Enumerable.Range(1, 15).Select(steps => (kmeans with { MaxIterations = steps }).Fit(data).Inertia)];
            Assert.All(objectives.Zip(objectives.Skip(1)), pair => Assert.True(pair.Second <= pair.First * (1 + 1e-9) + 1e-9, $"{pair}"));
        });

    [Fact]
    public void Any_input_gives_finite_centres_and_the_same_labels_on_any_number_of_threads() => Sample.ForSeeds(40, random =>
        {
            double[][] rows = random.Awkward(random.Pick(30, 5000), random.Pick(1, 3, 12)).WithHoles(random.Pick(0, 0.1, 0.6), random);
            var missing = random.Pick(Enum.GetValues<KMeansMissing>().Except([KMeansMissing.Drop]).ToArray());
            var (data, kmeans) = (
                rows.ToDataset(random.Next(2) == 0),
                new KMeans(random.Next(1, 6))
                {
                    Missing = missing,
                    Restarts = 2,
                    MaxIterations = 12,
                    Bins = 3,
                }
            );
            var results = Sample.ThreadCounts.Select(threads => kmeans.Fit(data, new Workspace(threads))).ToArray();
            Assert.All(results, result => Assert.Equal(results[0].Labels.ToArray(), result.Labels.ToArray()));
            Assert.All(results[0].Centers.ToRows(), center => Assert.True(center.IsComplete()));
            Assert.Equal(rows.Select(Sample.IsBlank), results[0].Labels.Select(label => label < 0));
            Assert.Equal(0, results[0].Imputed.IncompleteRowCount);
        });

    [Theory]
    [InlineData(KMeansMissing.Auto)]
    [InlineData(KMeansMissing.Mm)]
    [InlineData(KMeansMissing.HistMde)]
    public void Seeds_well_with_no_complete_row(KMeansMissing missing)
    {
        var random = new Random(1);
        double[][] rows = random.Blobs(1200, 40, 12).WithHoles(0.3, random);
        Assert.DoesNotContain(rows, Sample.IsComplete);
        Assert.InRange(Ari(12, new KMeans(12) { Missing = missing, Restarts = 3 }.Fit(rows.ToDataset())), 0.99, 1);
    }

    [Fact]
    public void An_empty_cluster_takes_the_farthest_row()
    {
        var result = new KMeans(3) { InitialCenters = Dataset.FromRows<double>([0, 10, 1000], 1) }.Fit(
            Dataset.FromRows<double>([0, 1, 10, 11, 30], 1)
        );
        Assert.Equal([0, 0, 1, 1, 2], result.Labels.ToArray());
        Assert.True(result.Converged);
    }

    [Fact]
    public void Sums_of_many_floats_far_from_the_origin_stay_accurate()
    {
        float[] values = [.. Enumerable.Range(0, 20_000_000).Select(row => 10_000f + row % 2 * 100 + row / 2 % 4 * 0.25f)];
        double[] centers =
        [
            .. new KMeans(2) { Restarts = 1 }
                .Fit(Dataset.FromRows<float>(values, 1))
                .Centers.ToRows()
                .Select(center => center[0])
                .Order(),
        ];
        Assert.Equal([10_000.375, 10_100.375], centers, (a, b) => Math.Abs(a - b) < 1e-7);
    }

    [Fact]
    public void Close_clusters_stay_apart_beside_a_distant_one()
    {
        var random = new Random(2);
        double[] centers = [0, 20_000, 20_000.5];
        Assert.Equal(
            1,
            Ari(3, new KMeans(3).Fit(Sample.Rows(900, 4, (row, _) => centers[row % 3] + 0.02 * random.Normal()).ToDataset(single: true)))
        );
    }

    [Fact]
    public void Refuses_or_warns_of_what_cannot_work()
    {
        var data = Dataset.FromRows<double>([1, 1000, 1, 1000, 2, 9000, double.NaN, double.NaN, 2, double.NaN], 2);
        Assert.Throws<ArgumentOutOfRangeException>(() => new KMeans(0));
        Assert.Contains("only 4 usable rows", Assert.Throws<InvalidInputException>(() => new KMeans(5).Fit(data)).Message);
        Assert.Contains(
            "only 3 complete rows",
            Assert.Throws<InvalidInputException>(() => new KMeans(4) { Missing = KMeansMissing.Drop }.Fit(data)).Message
        );
        Assert.Contains(
            "too much to square",
            Assert.Throws<InvalidInputException>(() => new KMeans(2).Fit(Dataset.FromRows<float>([0, 1e30f], 1))).Message
        );
        var result = new KMeans(3).Fit(data);
        Assert.Equal(2, result.ClusterCount);
        Assert.Collection(
            result.Warnings,
            warning => Assert.Contains("fewer distinct rows", warning),
            warning => Assert.Contains("Column 2 spans 8E+03 times", warning)
        );
        Assert.Empty(
            new KMeans(2) { Scaling = Scaling.Range }
                .Fit(data)
                .Warnings
        );
    }

    [Fact]
    public void MD_E_is_the_expected_squared_distance()
    {
        var data = Dataset.FromRows<double>([0, 1, 2, 5, 4, double.NaN], 2);
        var distance = MdeDistance.FromData(data);
        Assert.Equal(16 + (36 + 4) / 2.0, distance.SquaredDistance([0, 7], [4, double.NaN]), 12);
        Assert.Equal(2 * 4, distance.SquaredDistance([1, double.NaN], [1, double.NaN]), 12);
        Assert.Equal([2, 3], distance.Mean(data).ToArray());
        Assert.Equal([2.5, 3], distance.Mean(data, [1, 1, 2]).ToArray());
        Assert.Equal(9 + 0.5, new MdeDistance([0, 10], [0, 0.5]).SquaredDistance([0, 7], [0, double.NaN]));
    }
}
