using FastCluster.Tests.Support;

namespace FastCluster.Tests.Density;

public class AutoTests
{
    private static double Recovery(Dbscan dbscan, double[][] complete, double[][] holed) =>
        new Agreement(dbscan.Fit(complete.ToDataset()).Labels.AsSpan(), dbscan.Fit(holed.ToDataset()).Labels.AsSpan()).AdjustedRand;

    [Fact]
    public void Fills_every_gap_and_gives_the_same_answer_on_any_number_of_threads() => Sample.ForSeeds(40, random =>
        {
            double[][] complete = random.Awkward(random.Pick(3, 40, 1500), random.Pick(2, 3, 5, 9, 70, 170));
            bool single = random.Next(2) == 0;
            var data = complete.WithHoles(random.Pick(0.02, 0.3, 0.9), random).ToDataset(single);
            var dbscan = new Dbscan(random.TiedRadius(complete), random.Next(1, 7));
            var results = Sample.ThreadCounts.Select(threads => dbscan.Fit(data, new Workspace(threads))).ToArray();
            var first = results[0];
            Assert.All(results, result => Assert.Equal(first.Labels.ToArray(), result.Labels.ToArray()));
            Assert.Equal(Enumerable.Range(0, first.ClusterCount), first.Labels.Where(label => label >= 0).Distinct().Order());
            Assert.All(first.Confidence, confidence => Assert.InRange(confidence, 0, 1));
            foreach (var (given, filled) in data.ToRows().Zip(first.Imputed.ToRows()))
            {
                Assert.All(given.Zip(filled), pair =>
                    Assert.True(double.IsNaN(pair.First) ? double.IsFinite(pair.Second) != given.IsBlank() : pair.First == pair.Second)
                );
            }
        });

    [Fact]
    public void In_few_columns_a_gap_is_copied_from_one_of_the_sixteen_nearest_complete_rows() => Sample.ForSeeds(12, random =>
        {
            double[][] rows = random.Blobs(random.Pick(200, 3000), random.Next(2, 4), 4).WithHoles(0.2, random),
                donors = [.. rows.Where(Sample.IsComplete)];
            var result = new Dbscan(0.5).Fit(rows.ToDataset());
            Assert.Equal(FillMethod.Donor, result.FillMethod);
            foreach (var (row, filled) in rows.Zip(result.Imputed.ToRows()).Where(pair => !pair.First.IsComplete() && !pair.First.IsBlank()))
            {
                int gap = Array.FindIndex(row, double.IsNaN);
                double distance = Sample.SquaredDistance(row, donors.Single(candidate => candidate[gap] == filled[gap]));
                Assert.InRange(donors.Count(other => Sample.SquaredDistance(row, other) * 1.00001 + 1e-11 < distance), 0, 15);
            }
        });

    [Fact]
    public void Clusters_that_differ_in_one_column_alone_are_not_joined_by_rows_that_lack_it() => Sample.ForSeeds(5, random =>
        {
            double[][] factors = random.Blobs(500, 3, 1, spread: 0),
                weights = random.Blobs(10, 3, 1, spread: 0);
            double[][] rows = Sample.Rows(500, 10, (row, column) => column == 0 ? row % 2 * 5 : PlainAlgebra.Dot(factors[row], weights[column]));
            var result = new Dbscan(3, 4).Fit(rows.WithHoles(0.3, random).ToDataset());
            Assert.Equal(2, result.Geometry.Count(cluster => cluster.Count > 150));
        });

    [Fact]
    public void Most_breaks_that_gaps_make_in_a_thin_line_are_mended()
    {
        // Every fifth point of one line lacks its height, and its nearest donor is on the other line.
        var random = new Random(1);
        double[][] rows = Sample.Rows(400, 2, (row, axis) => axis == 0 ? row / 2 + 0.01 * random.Normal()
            : row % 10 == 4 ? double.NaN
            : 9 * (row % 2));
        random.Shuffle(rows);
        Assert.Equal(42, new Dbscan(1.5, 2) { Missing = DbscanMissing.Drop }.Fit(rows.ToDataset()).ClusterCount);
        Assert.InRange(new Dbscan(1.5, 2).Fit(rows.ToDataset()).ClusterCount, 2, 12);
    }

    [Theory]
    [InlineData(2, 1)]
    [InlineData(5, 1)]
    [InlineData(5, 4.5)]
    public void Rows_that_lie_far_apart_are_noise_however_few_are_complete(int minPoints, double weight)
    {
        var random = new Random(8);
        var data = Sample.Rows(2000, 3, (row, column) => row >= 16 && column == row % 3 ? double.NaN : 1000 * random.NextDouble()).ToDataset();
        var result = new Dbscan(0.001, minPoints).Fit(data.WithWeights([.. Enumerable.Repeat(weight, 2000)]));
        Assert.Equal((0, 2000), (result.ClusterCount, result.NoiseCount));
        Assert.DoesNotContain(true, result.IsCore);
    }

    [Fact]
    public void A_row_that_weighs_enough_is_still_a_cluster_and_so_is_every_row_at_one_point()
    {
        var random = new Random(8);
        var data = Sample.Rows(200, 2, (row, column) => row >= 20 && column == row % 2 ? double.NaN : 1000 * random.NextDouble()).ToDataset();
        int[] first = [0, .. Enumerable.Repeat(-1, 199)];
        Assert.Equal(first, new Dbscan(1e-6, 5).Fit(data.WithWeights([5, .. Enumerable.Repeat(1.0, 199)])).Labels);
        Assert.Equal(Enumerable.Range(0, 200), new Dbscan(1e-6, 1).Fit(data).Labels);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0.05)]
    public void Rows_filled_from_a_stray_donor_make_no_cluster(double? voxel) => Sample.ForSeeds(6, random =>
        {
            double[][] rows = Sample.Rows(2000, 3, (row, _) => row < 1900 ? row % 4 * 10 + 0.7 * random.Normal() : 60 * random.NextDouble() - 15);
            random.Shuffle(rows);
            var result = new Dbscan(1) { VoxelSize = voxel }.Fit(rows.WithHoles(0.5, random).ToDataset());
            Assert.Equal(4, result.ClusterCount);
            Assert.All(result.Geometry, cluster => Assert.InRange(cluster.Count, 350, 500));
        });

    [Fact]
    public void A_large_group_that_always_lacks_a_column_is_a_cluster()
    {
        var random = new Random(9);
        double[][] rows = Sample.Rows(400, 3, (row, column) => row % 2 == 1 && column == 2 ? double.NaN : row % 2 * 20 + 0.3 * random.Normal());
        var sizes = new Dbscan(1).Fit(rows.OrderBy(_ => random.Next()).ToArray().ToDataset()).Geometry.Select(cluster => cluster.Count);
        Assert.Equal([200, 200], sizes);
    }

    [Fact]
    public void A_filter_that_excludes_nothing_changes_no_label() => Sample.ForSeeds(12, random =>
        {
            var data = random.Blobs(600, random.Pick(2, 3, 5), 4).WithHoles(random.Pick(0.1, 0.5), random).ToDataset();
            var dbscan = new Dbscan(0.8) { Missing = random.Next(3) == 0 ? random.Pick(Enum.GetValues<DbscanMissing>()) : DbscanMissing.Auto };
            int[] expected = [.. dbscan.Fit(data).Labels];
            Assert.Equal(expected, (dbscan with { MaxRange = 1e9 }).Fit(data).Labels);
            Assert.Equal(expected, (dbscan with { Where = [new(0, Comparison.NotEqual, 1e9)] }).Fit(data).Labels);
            Assert.Equal<int>(new Hdbscan().Fit(data).Labels, new Hdbscan { MaxRange = 1e9 }.Fit(data).Labels);
        });

    [Fact]
    public void Recovers_wide_clusters_with_no_complete_row()
    {
        var random = new Random(1);
        double[][] complete = random.Blobs(900, 40, 3),
            holed = complete.WithHoles(0.3, random);
        Assert.DoesNotContain(holed, Sample.IsComplete);
        Assert.True(Recovery(new Dbscan(9), complete, holed) > 0.97);
    }

    [Fact]
    public void Chooses_a_regression_for_linear_columns_and_a_donor_for_repeated_rows()
    {
        var random = new Random(2);
        double[][] factors = random.Blobs(500, 4, 1),
            weights = random.Blobs(12, 4, 12),
            few = random.Blobs(60, 12, 60);
        double[][] linear = Sample.Rows(500, 12, (row, column) => PlainAlgebra.Dot(factors[row], weights[column]));
        double[][] repeated = Sample.Rows(240, 12, (row, column) => few[row % 60][column]);
        Assert.Equal(FillMethod.Regression, new Dbscan(0.1).Fit(linear.WithHoles(0.1, random).ToDataset()).FillMethod);
        Assert.Equal(FillMethod.Donor, new Dbscan(1).Fit(repeated.WithHoles(0.1, random).ToDataset()).FillMethod);
    }

    [Fact]
    public void A_row_that_could_be_in_two_clusters_is_less_sure_than_one_that_could_not()
    {
        var random = new Random(3);
        double[][] centers =
        [
            [0, 0],
            [0, 20],
            [20, 40],
        ];
        double[][] rows =
        [
            [0, double.NaN],
            [20, double.NaN],
            .. Sample.Rows(3000, 2, (row, column) => centers[row % 3][column] + random.Normal()),
        ];
        var result = new Dbscan(0.8).Fit(rows.ToDataset());
        Assert.InRange(result.Confidence[0], 0.4, 0.85);
        Assert.InRange(result.Confidence[1], 0.95, 1);
        Assert.Equal(1, result.Confidence[2]);
    }

    [Fact]
    public void A_row_that_is_voted_into_another_cluster_is_filled_from_that_one()
    {
        var random = new Random(7);
        double[][] rows = Sample.Rows(3000, 2, (row, column) => column * (row % 2) * 20 + random.Normal()).WithHoles(0.1, random);
        var boxes = new Dbscan(1).Fit(rows.ToDataset()).Geometry;
        Assert.Equal(2, boxes.Length);
        Assert.All(boxes, box => Assert.InRange(box.Max[1] - box.Min[1], 4, 10));
    }

    [Fact]
    public void Higher_confidence_means_higher_accuracy()
    {
        var random = new Random(4);
        double[][] complete = random.Blobs(6000, 2, 6, spread: 25),
            holed = complete.WithHoles(0.15, random);
        var (reference, result) = (new Dbscan(0.7).Fit(complete.ToDataset()), new Dbscan(0.7).Fit(holed.ToDataset()));
        var meant = Enumerable
            .Range(0, 6000)
            .Where(row => holed[row].IsComplete())
            .GroupBy(row => result.Labels[row])
            .ToDictionary(rows => rows.Key, rows => rows.CountBy(row => reference.Labels[row]).MaxBy(count => count.Value).Key);
        double Accuracy(double from, double below) =>
            Enumerable
                .Range(0, 6000)
                .Where(row => !holed[row].IsComplete() && result.Confidence[row] >= from && result.Confidence[row] < below)
                .Average(row => meant.GetValueOrDefault(result.Labels[row], -2) == reference.Labels[row] ? 1.0 : 0);
        Assert.True(Accuracy(0.1, 0.7) + 0.05 < Accuracy(0.7, 0.9) && Accuracy(0.7, 0.9) + 0.05 < Accuracy(0.9, 1));
    }

    [Fact]
    public void Predicts_a_complete_row_as_a_border_row_is_labelled() => Sample.ForSeeds(20, random =>
        {
            double[][] all = random.Awkward(500, random.Pick(1, 2, 3, 12)),
                rows = all[..400];
            double epsilon = random.TiedRadius(rows);
            var result = new Dbscan(epsilon, 4).Fit(rows.ToDataset());
            int[] expected =
            [
                .. all.Select(point =>
                    Enumerable
                        .Range(0, rows.Length)
                        .Where(row => result.IsCore[row] && Sample.SquaredDistance(rows[row], point) <= epsilon * epsilon)
                        .Select(row => result.Labels[row])
                        .DefaultIfEmpty(-1)
                        .Min()
                ),
            ];
            Assert.Equal(expected, all.Select(point => result.Predict(point)));
            Assert.Equal(expected, result.Model.Predict(all.ToDataset()).ToArray());
        });

    [Fact]
    public void Predicts_incomplete_rows_in_the_units_of_the_input()
    {
        var random = new Random(5);
        double[][] rows = Sample.Rows(600, 2, (row, column) => (row % 2 * 20 + random.Normal()) * (column == 0 ? 1 : 1000));
        var result = new Dbscan(0.1) { Scaling = Scaling.ZScore }.Fit(rows.ToDataset(single: true));
        double[][] queries =
        [
            [0, double.NaN],
            [double.NaN, 20_000],
            [10, double.NaN],
            [double.NaN, double.NaN],
        ];
        Assert.Equal([0, 1, -1, -1], queries.Select(query => result.Predict(query)));
        Assert.Contains("2 columns", Assert.Throws<InvalidInputException>(() => result.Predict([1.0])).Message);
        Assert.Contains("column2", Assert.Throws<InvalidInputException>(() => result.Predict([1, double.PositiveInfinity])).Message);
    }

    [Theory]
    [InlineData(2, 0)]
    [InlineData(2, 0.1)]
    [InlineData(8, 0.2)]
    public void The_suggested_epsilon_separates_blobs(int columns, double rate)
    {
        var random = new Random(6);
        var data = Sample.Rows(1500, columns, (row, _) => row % 3 * 15 + random.Normal()).WithHoles(rate, random).ToDataset();
        var result = new Dbscan(Dbscan.SuggestEpsilon(data)).Fit(data);
        Assert.True(new Agreement([.. Enumerable.Range(0, 1500).Select(row => row % 3)], result.Labels.AsSpan()).AdjustedRand > 0.85);
    }

    [Fact]
    public void Equal_rows_and_no_rows_still_get_an_epsilon()
    {
        Assert.Equal(1, Dbscan.SuggestEpsilon(Sample.Rows(9, 2, (_, _) => 3).ToDataset()));
        Assert.Equal(1, Dbscan.SuggestEpsilon(Dataset.FromRows<double>([], 2)));
    }
}
