using FastCluster.Spatial;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Density;

[Trait("Category", "Vector")]
public class HdbscanTests
{
    public static TheoryData<Metric> Metrics => [.. Enum.GetValues<Metric>()];

    private static Hdbscan DrawOptions(Random random, Metric metric, double[][] rows) =>
        new()
        {
            Metric = metric,
            MinPoints = Math.Min(rows.Length, random.Pick(1, 2, 3, 5, 10, 30, 170)),
            MinClusterSize = random.Pick(2, 3, 5, 20),
            Selection = random.Pick(ClusterSelection.Eom, ClusterSelection.Eom, ClusterSelection.Leaf),
            SelectionEpsilon = random.Next(3) == 0 ? metric.DrawRadius(random, rows) : 0,
            MaxClusterSize = random.Pick(int.MaxValue, int.MaxValue, 40),
            AllowSingleCluster = random.Next(3) == 0,
        };

    private static void AssertMatchesThePlainOne(Random random, Metric metric, double[][] rows, double tolerance)
    {
        bool single = metric != Metric.HaversineRadians && random.Next(2) == 0;
        rows = single ? rows.AsSingles() : rows;
        var hdbscan = DrawOptions(random, metric, rows);
        using var workspace = new Workspace(random.Pick(Sample.ThreadCounts));
        var (plain, result) = (new PlainHdbscan(rows, hdbscan), hdbscan.Fit(rows.ToDataset(single), workspace));

        bool AreClose(double expected, double actual) => Math.Abs(expected - actual) <= tolerance * (expected + 1e-6);
        Assert.Equal(plain.Cores, result.CoreDistances, AreClose);
        Assert.Equal(plain.TreeWeights, result.SpanningTree.Select(edge => edge.Distance), AreClose);
        Assert.All(result.SpanningTree, edge => Assert.True(AreClose(plain.Reach(edge.From, edge.To), edge.Distance)));
        Assert.Equal(new int[rows.Length], result.LabelsAt(double.MaxValue));
        Assert.Equal(plain.Labels, result.Labels);
        if (tolerance > 0)
            return;
        Assert.Equal(plain.Strengths, result.Strengths);
        Assert.Equal(plain.OutlierScores, result.OutlierScores);
    }

    [Theory]
    [InlineData(1, 3)]
    [InlineData(4, 9)]
    [InlineData(10, 64)]
    public void The_tree_and_the_labels_equal_a_transcription_of_the_paper(int fewestColumns, int mostColumns) =>
        Sample.ForSeeds(70, random =>
        {
            double[][] rows = random.Awkward(random.Pick(2, 3, 17, 100, 333), random.Next(fewestColumns, mostColumns + 1));
            AssertMatchesThePlainOne(random, Metric.Euclidean, rows, tolerance: 0);
        });

    [Fact]
    public void So_they_do_by_the_wide_index() =>
        Sample.ForSeeds(8, random =>
        {
            int columns = random.Next(128, 140);
            AssertMatchesThePlainOne(
                random,
                Metric.Euclidean,
                random.Next(3) == 0 ? random.Awkward(520, columns) : random.Topics(520, columns, 1),
                tolerance: 0
            );
        });

    [Theory]
    [MemberData(nameof(Metrics))]
    public void So_they_do_under_every_metric(Metric metric) =>
        Sample.ForSeeds(25, random =>
        {
            double tolerance = metric is Metric.Euclidean or Metric.Manhattan or Metric.Chebyshev ? 0 : 1e-6;
            AssertMatchesThePlainOne(random, metric, metric.DrawRows(random, random.Pick(17, 200)), tolerance);
        });

    [Fact]
    public void Threads_change_no_edge_and_the_order_of_rows_no_cluster() =>
        Sample.ForSeeds(10, random =>
        {
            double[][] rows = random.Awkward(9000, random.Pick(2, 3, 6));
            var hdbscan = new Hdbscan { MinClusterSize = random.Pick(5, 50), MinPoints = random.Pick(1, 4, 12), Selection = ClusterSelection.Leaf };
            var results = Array.ConvertAll(Sample.ThreadCounts, threads =>
            {
                using var workspace = new Workspace(threads);
                return hdbscan.Fit(rows.ToDataset(), workspace);
            });
            Assert.All(results, result => Assert.True(results[0].SpanningTree.SequenceEqual(result.SpanningTree)));

            var reversed = hdbscan.Fit(Enumerable.Reverse(rows).ToArray().ToDataset());
            Assert.True(results[0].Strengths.SequenceEqual(reversed.Strengths.Reverse()));
            Assert.Equal(1, new Agreement(results[0].Labels.AsSpan(), [.. reversed.Labels.Reverse()]).AdjustedRand, 12);
        });

    [Fact]
    public void A_cut_at_any_eps_has_the_core_rows_of_DBSCAN() =>
        Sample.ForSeeds(16, random =>
        {
            var metric = random.Pick(Metric.Euclidean, Metric.Euclidean, Metric.Manhattan, Metric.Haversine);
            double[][] rows = metric.DrawRows(random, 4000).WithHoles(0.01, random);
            var data = rows.ToDataset();
            var result = new Hdbscan { Metric = metric, MinPoints = random.Pick(1, 5, 200), Missing = HdbscanMissing.Drop }.Fit(data);
            for (int cut = 0; cut < 4; cut++)
            {
                double epsilon = metric.DrawRadius(random, [.. rows.Where(row => row.IsComplete())]);
                var dbscan = new Dbscan(epsilon, result.MinPoints) { Metric = metric, Missing = DbscanMissing.Drop }.Fit(data);
                Assert.True(dbscan.Labels.Select((label, row) => dbscan.IsCore[row] ? label : -1).SequenceEqual(result.LabelsAt(epsilon)));
            }
        });

    [Theory]
    [InlineData(25)]
    [InlineData(500)]
    public void A_pile_of_equal_rows_does_not_hide_an_outlier(int copies) => Sample.ForSeeds(10, random =>
        {
            double[][] blobs = Sample.Rows(400, 2, (row, _) => row % 2 * 12 + random.Normal());
            double[][] rows = [.. blobs, .. Enumerable.Repeat<double[]>([0, 0], copies), [30, -30]];
            var scores = new Hdbscan { MinClusterSize = 20 }.Fit(rows.ToDataset()).OutlierScores;
            Assert.InRange(scores[^1], 0.98, 0.9999);
            Assert.All(scores[..^1], score => Assert.True(score < scores[^1] - 0.01));
            Assert.All(scores[400..^1], score => Assert.Equal(0, score));
        });

    [Fact]
    public void The_only_row_outside_a_pile_scores_a_half()
    {
        var result = new Hdbscan { MinClusterSize = 4 }.Fit(Dataset.FromRows<double>([1, 1, 1, 1, 1, 9], columns: 1));
        Assert.Equal([0, 0, 0, 0, 0, 0.5], result.OutlierScores.ToArray());
    }

    [Fact]
    public void Wide_rows_with_many_duplicates_get_the_tree_of_the_paper() => Sample.ForSeeds(8, random =>
        {
            double[][] distinct = random.Blobs(random.Pick(3, 40, 260), 130, 3, spread: 2);
            double[][] rows = [.. Enumerable.Range(0, 520).Select(row => row % 3 == 0 ? distinct[0] : random.Pick(distinct))];
            Assert.Equal(IndexKind.Wide, new Hdbscan().Fit(rows.ToDataset()).Index);
            AssertMatchesThePlainOne(random, Metric.Euclidean, rows, tolerance: 0);
        });

    [Fact]
    public void Piles_of_duplicates_are_clusters()
    {
        var result = new Hdbscan().Fit(Sample.Rows(200_000, 3, (row, _) => row % 4).ToDataset());
        Assert.True(result.Labels.SequenceEqual(Enumerable.Range(0, 200_000).Select(row => row % 4)));
        Assert.Equal(3, result.SpanningTree.Count(edge => edge.Distance > 0));
        Assert.Equal([(4, 50_000, 0.0), (-1, 200_000, result.SpanningTree[^1].Distance)],
            result.CondensedTree.Select(branch => (branch.Parent, branch.Size, branch.End)).Distinct());
    }
}
