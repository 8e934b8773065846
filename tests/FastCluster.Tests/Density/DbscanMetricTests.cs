using FastCluster.Tests.Support;

namespace FastCluster.Tests.Density;

[Trait("Category", "Vector")]
public class DbscanMetricTests
{
    public static TheoryData<Metric> Metrics => [.. Enum.GetValues<Metric>()];

    [Theory]
    [MemberData(nameof(Metrics))]
    public void Labels_equal_brute_force_with_and_without_weights(Metric metric) =>
        Sample.ForSeeds(60, random =>
        {
            bool single = metric != Metric.HaversineRadians && random.Next(2) == 0;
            bool partial = metric is Metric.Manhattan or Metric.Chebyshev && random.Next(4) == 0;
            double[][] rows = metric.DrawRows(random, random.Pick(1, 17, 150, 700)).WithHoles(random.Pick(0, 0, 0.03), random);
            rows = single ? rows.AsSingles() : rows;
            double[] choices = random.Pick<double[]>([], [], [0, 1, 2, 5], [0.1, 0.7, 0.3, 0], [0.01], [3, 1, 1, -1, -0.5]);
            double[]? weights = choices is [] ? null : [.. rows.Select(_ => random.Pick(choices))];
            var dbscan = new Dbscan(metric.DrawRadius(random, rows), random.Pick(1, 2, 4, 10, 40))
            {
                Metric = metric,
                Missing = partial ? DbscanMissing.Partial : DbscanMissing.Drop,
            };

            bool[] counts = [.. rows.Select(row => partial || row.IsComplete())];
            var (labels, isCore) = PlainDbscan.Run(
                rows.Length,
                (row, other) => counts[row] && counts[other] && metric.Distance(rows[row], rows[other]) <= dbscan.Epsilon,
                dbscan.MinPoints,
                weights
            );
            var data = weights is null ? rows.ToDataset(single) : rows.ToDataset(single).WithWeights(weights);
            using var workspace = new Workspace(random.Pick(Sample.ThreadCounts));
            var result = dbscan.Fit(data, workspace);
            Assert.Equal(isCore, result.IsCore);
            Assert.Equal(labels, result.Labels);
            Assert.Equal(labels.Where((_, row) => counts[row]), result.Model.Predict(data).Where((_, row) => counts[row]));
        });

    [Fact]
    public void The_grid_of_places_agrees_with_the_tree_on_many_chunks() =>
        Sample.ForSeeds(12, random =>
        {
            double[][] rows = Metric.Haversine.DrawRows(random, 12_000);
            var dbscan = new Dbscan(Metric.Haversine.DrawRadius(random, rows), 5) { Metric = Metric.Haversine };

            // Longitudes that span more than a turn get no grid.
            double[][] turned = [.. rows.Select((row, at) => at == 0 ? [row[0], row[1] + 720] : row)];
            Assert.Equal(dbscan.Fit(turned.ToDataset()).Labels.AsSpan(), dbscan.Fit(rows.ToDataset()).Labels.AsSpan());
        });

    [Fact]
    public void A_whole_weight_is_a_repeated_row_in_scaling_and_sizes_too() =>
        Sample.ForSeeds(20, random =>
        {
            double[][] rows = random.Blobs(200, 2, 6);
            int[] repeated = [.. rows.SelectMany((_, row) => Enumerable.Repeat(row, random.Next(1, 5)))];
            var dbscan = new Dbscan(0.1, 8) { Scaling = Scaling.ZScore, MinClusterSize = 30, MaxClusterSize = 120 };
            var weighted = dbscan.Fit(rows.ToDataset().WithWeights([.. repeated.CountBy(row => row).Select(row => (double)row.Value)]));
            var plain = dbscan.Fit(repeated.Select(row => rows[row]).ToArray().ToDataset());
            Assert.Equal(repeated.Select(row => weighted.Labels[row]), plain.Labels);
            Sample.AssertClose(
                [.. plain.Geometry.Select(own => own.Centroid.ToArray())],
                [.. weighted.Geometry.Select(own => own.Centroid.ToArray())],
                1e-9
            );
        });

    [Theory]
    [InlineData(Metric.Manhattan, 3, 2.5)]
    [InlineData(Metric.Manhattan, 12, 12)]
    [InlineData(Metric.Chebyshev, 12, 2.2)]
    [InlineData(Metric.Cosine, 4, 0.003)]
    [InlineData(Metric.Cosine, 32, 0.012)]
    public void Auto_recovers_the_clusters_and_its_model_labels_incomplete_rows(Metric metric, int columns, double epsilon)
    {
        var random = new Random(4);
        double[][] rows = random.Blobs(1500, columns, 4, 25);
        rows = metric == Metric.Cosine ? rows.Stretched(random) : rows;
        var holed = rows.WithHoles(0.1, random).ToDataset();
        var result = new Dbscan(epsilon) { Metric = metric }.Fit(holed);
        int[] classes = [.. rows.Select((_, row) => row % 4)];
        Assert.InRange(new Agreement(classes, result.Labels.AsSpan()).AdjustedRand, 0.9, 1);
        Assert.InRange(new Agreement(classes, result.Model.Predict(holed).AsSpan()).AdjustedRand, 0.9, 1);
        Assert.InRange(
            rows.Zip(result.Imputed.ToRows(), (whole, filled) => metric.Distance(whole, filled)).Count(error => error <= 1.5 * epsilon),
            1350,
            1500
        );
    }

    [Fact]
    public void A_place_that_lacks_a_coordinate_joins_its_site_and_a_site_may_lie_across_180_degrees()
    {
        var random = new Random(1);
        double[][] sites = [[-17, 180], [48.85, 2.35], [70, -150]];
        double[][] rows = Sample.Rows(600, 2, (row, column) => Math.IEEERemainder(sites[row % 3][column] + 2e-4 * random.Normal(), 360));
        var holed = rows.WithHoles(0.1, random).ToDataset();
        var result = new Dbscan(60) { Metric = Metric.Haversine }.Fit(holed);
        int[] expected = [.. holed.ToRows().Select((row, at) => row.IsBlank() ? -1 : at % 3)];
        Assert.Equal(expected, result.Labels);
        Assert.Equal(expected, result.Model.Predict(holed));
        var across = result.Geometry[0];
        Assert.True(Metric.Haversine.Distance(sites[0], [.. across.Centroid]) < 10 && across.Min[1] > 179.99 && across.Max[1] < -179.99);
    }

    [Fact]
    public void An_angle_of_exactly_eps_is_within_it_at_any_length_and_zeros_are_noise()
    {
        var data = Dataset.FromRows<double>([1, 1, 0, 0, 3e200, 3e200, 0, 0, 0, -1e-200, 0, 0], 3);
        var result = new Dbscan(0.5, 2) { Metric = Metric.Cosine }.Fit(data);
        Assert.Equal([0, 0, -1, -1], result.Labels.ToArray());
        Assert.Contains("Row 3 is all zeros", result.Warnings[0]);
    }

    [Fact]
    public void What_has_no_meaning_is_refused()
    {
        static string Refusal(Dbscan dbscan, Dataset data) => Assert.Throws<InvalidInputException>(() => dbscan.Fit(data)).Message;
        var (places, rows) = (new Dbscan(50) { Metric = Metric.Haversine }, Dataset.FromRows<double>([10, 20, 120, 30], 2));
        Assert.Contains("120 in row 2", Refusal(places, rows));
        Assert.Contains("two columns", Refusal(places, Dataset.FromRows<double>([1, 2, 3], 3)));
        Assert.Contains("cannot be scaled", Refusal(places with { Scaling = Scaling.Range }, rows));
        Assert.Contains("not defined", Refusal(new(1) { Metric = Metric.Manhattan, Missing = DbscanMissing.Li }, rows));
        Assert.Contains("voxels", Refusal(new(1) { Metric = Metric.Cosine, VoxelSize = 1 }, rows));
        Assert.Contains("voxels", Refusal(new(1) { VoxelSize = 1 }, rows.WithWeights([1, 2])));
    }
}
