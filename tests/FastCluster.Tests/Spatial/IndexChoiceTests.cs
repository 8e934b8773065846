using FastCluster.Data;
using FastCluster.Density;
using FastCluster.Spatial;
using FastCluster.Tests.Density;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Spatial;

[Trait("Category", "Vector")]
public class IndexChoiceTests
{
    private static int[] Labels(double[][] rows, DbscanScan<double> scan)
    {
        var data = (Dataset<double>)rows.ToDataset();
        using var lease = Workspace.Enter(null, data, null, default);
        int[] labels = new int[rows.Length];
        scan.Label(data.Values, new(labels), lease.Scheduler, out var index);
        Assert.Equal(scan.Forced, index);
        return labels;
    }

    [Theory]
    [InlineData(Metric.Euclidean, 3, "AllPairs Grid Wide TreeJoin Tree")]
    [InlineData(Metric.Euclidean, 30, "AllPairs Wide TreeJoin Tree")]
    [InlineData(Metric.Manhattan, 2, "AllPairs Grid TreeJoin Tree")]
    [InlineData(Metric.Chebyshev, 6, "AllPairs TreeJoin Tree")]
    [InlineData(Metric.Cosine, 3, "AllPairs Grid Wide TreeJoin Tree")]
    [InlineData(Metric.Haversine, 2, "AllPairs SphereGrid TreeJoin Tree")]
    public void Each_index_gives_the_true_labels_or_refuses_and_none_falls_back(Metric metric, int columns, string serving) =>
        Sample.ForSeeds(3, random =>
        {
            double[][] rows = random.Blobs(900, columns, 3, spread: 3);
            double epsilon = rows.Select(row => metric.Distance(rows[0], row)).Order().ElementAt(40) * (1 + 1e-6);
            var (expected, _) = PlainDbscan.Run(rows.Length, (row, other) => metric.Distance(rows[row], rows[other]) <= epsilon, 30, weights: null);
            foreach (var index in Enum.GetValues<IndexKind>())
            {
                var scan = new DbscanScan<double>(metric, epsilon, 30, ComparesGaps: false) { Forced = index };
                if (serving.Split(' ').Contains($"{index}"))
                    Assert.Equal(expected, Labels(rows, scan));
                else
                    Assert.Throws<InvalidOperationException>(() => Labels(rows, scan));
            }
        });

    [Fact]
    public void A_forced_index_that_cannot_be_built_does_not_fall_back()
    {
        double[][] sparse = new Random(1).Blobs(900, 3, 1);
        var scan = new DbscanScan<double>(Metric.Euclidean, 1e-3, 4, ComparesGaps: false) { Forced = IndexKind.Grid };
        Assert.Contains("Grid", Assert.Throws<InvalidOperationException>(() => Labels(sparse, scan)).Message);
        Assert.Equal(IndexKind.Tree, new Dbscan(1e-3, 4).Fit(sparse.ToDataset()).Index);
    }

    [Fact]
    public void A_pile_among_wide_rows_does_not_pass_them_off_as_easy_for_a_tree()
    {
        var random = new Random(1);
        var data = Sample.Rows(4000, 60, (row, _) => row % 2 == 0 ? 0 : random.Normal()).ToDataset();
        Assert.Equal(IndexKind.Wide, new Hdbscan().Fit(data).Index);
    }

    [Fact]
    public void Both_indexes_give_the_same_core_distances_and_spanning_tree() => Sample.ForSeeds(6, random =>
        {
            var data = (Dataset<double>)random.Blobs(700, random.Pick(8, 40, 150), 4).ToDataset();
            using var lease = Workspace.Enter(null, data, null, default);
            var (wide, tree) = (Span(IndexKind.Wide), Span(IndexKind.Tree));
            Assert.Equal(tree.Cores, wide.Cores);
            Assert.Equal(tree.Weights, wide.Weights);

            (double[] Cores, double[] Weights) Span(IndexKind index)
            {
                var found = ReachabilityTree.Of(data.Values, Metric.Euclidean, minPoints: 5, lease.Scheduler, index);
                Assert.Equal(index, found.Index);
                double[] cores = found.Cores.Span.ToArray();
                found.Rows.Span.Sort(cores.AsSpan());
                return (cores, [.. found.Edges.Span.ToArray().Select(edge => edge.Distance)]);
            }
        });

    [Theory]
    [InlineData(Metric.Euclidean, 2, 0.5, "Grid", "Tree")]
    [InlineData(Metric.Haversine, 2, 50_000, "SphereGrid", "Tree")]
    [InlineData(Metric.Euclidean, 4, 1, "Tree", "Tree")]
    [InlineData(Metric.Euclidean, 8, 2, "TreeJoin", "Tree")]
    [InlineData(Metric.Euclidean, 70, 10, "Wide", "Wide")]
    [InlineData(Metric.Cosine, 130, 0.1, "Wide", "Wide")]
    [InlineData(Metric.Manhattan, 130, 100, "TreeJoin", "Tree")]
    public void A_result_says_which_index_ran(Metric metric, int columns, double epsilon, string ofDbscan, string ofHdbscan)
    {
        var data = new Random(2).Blobs(2000, columns, 1).ToDataset();
        Assert.Equal(ofDbscan, $"{new Dbscan(epsilon) { Metric = metric }.Fit(data).Index}");
        Assert.Equal(ofHdbscan, $"{new Hdbscan { Metric = metric }.Fit(data).Index}");
    }
}
