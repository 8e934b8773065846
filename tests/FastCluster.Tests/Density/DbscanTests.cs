using FastCluster.Tests.Support;

namespace FastCluster.Tests.Density;

[Trait("Category", "Vector")]
public class DbscanTests
{
    [Theory]
    [InlineData(1, 3, 250)]
    [InlineData(4, 12, 80)]
    [InlineData(13, 100, 40)]
    public void Labels_equal_brute_force(int fewestColumns, int mostColumns, int cases) => Sample.ForSeeds(cases, random =>
        {
            double[][] rows = random.Awkward(random.Pick(1, 17, 130, 400, 900), random.Next(fewestColumns, mostColumns + 1));
            AssertMatchesOracle(rows.WithHoles(random.Pick(0, 0, 0.02), random), DbscanMissing.Drop, random);
        });

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(5)]
    public void Labels_equal_brute_force_across_many_chunks(int columns) =>
        Sample.ForSeeds(3, random => AssertMatchesOracle(random.Awkward(9000 + columns, columns), DbscanMissing.Drop, random));

    [Fact]
    public void Partial_distances_equal_brute_force() => Sample.ForSeeds(120, random =>
        {
            double[][] rows = random.Awkward(random.Pick(20, 200, 500), random.Pick(2, 3, 5, 9, 70));
            AssertMatchesOracle(rows.WithHoles(random.Pick(0.02, 0.2, 0.7), random), DbscanMissing.Partial, random);
        });

    [Theory]
    [InlineData(1e-30, true)]
    [InlineData(1e30, true)]
    [InlineData(1e-170, false)]
    [InlineData(1e160, false)]
    public void Values_whose_squares_overflow_or_underflow_get_their_true_clusters(double unit, bool asSingles) => Sample.ForSeeds(6, random =>
        {
            double[][] rows = random.Blobs(300, random.Pick(2, 6), 3).Map(value => asSingles ? (float)(value * unit) : value * unit);
            Assert.Equal(PlainDbscan.Run(rows.Map(value => value / unit), 1, 4).Labels, new Dbscan(unit, 4).Fit(rows.ToDataset(asSingles)).Labels);
        });

    [Theory]
    [InlineData(1.001, 2)]
    [InlineData(0.999, 1)]
    public void Two_dense_tilted_slabs_join_only_within_eps(double gap, int clusters)
    {
        var random = new Random(0);
        double[][] flat = Sample.Rows(200_000, 3, (row, column) => column < 2 ? random.NextDouble() * 2 : row % 2 * gap);
        double[][] tilted =
        [
            .. flat.Select(p => new[] { (2 * p[0] - p[1] + 2 * p[2]) / 3, (2 * p[0] + 2 * p[1] - p[2]) / 3, (-p[0] + 2 * p[1] + 2 * p[2]) / 3 }),
        ];
        Assert.Equal(clusters, new Dbscan(1, 4).Fit(tilted.ToDataset()).ClusterCount);
    }

    [Fact]
    public void A_single_close_pair_joins_two_dense_blocks() => Sample.ForSeeds(30, random =>
        {
            int columns = random.Pick(2, 3, 4);
            double[][] rows = Sample.Rows(1500, columns, (row, column) => random.NextDouble() * 0.2 + (column < 2 ? row % 2 : 0));
            double closest = Math.Sqrt(
                rows.Where((_, row) => row % 2 == 0)
                    .Min(left => rows.Where((_, row) => row % 2 == 1).Min(right => Sample.SquaredDistance(left, right)))
            );
            Assert.Equal(1, new Dbscan(closest * (1 + 1e-12), 4).Fit(rows.ToDataset()).ClusterCount);
            Assert.Equal(2, new Dbscan(closest * (1 - 1e-12), 4).Fit(rows.ToDataset()).ClusterCount);
        });

    private static void AssertMatchesOracle(double[][] rows, DbscanMissing missing, Random random)
    {
        bool single = random.Next(2) == 0;
        rows = single ? rows.AsSingles() : rows;
        var dbscan = new Dbscan(random.TiedRadius(rows), random.Pick(1, 2, 4, 10, 17, 40)) { Missing = missing };
        var (labels, isCore) = PlainDbscan.Run(rows, dbscan.Epsilon, dbscan.MinPoints, missing == DbscanMissing.Partial);
        foreach (int threads in Sample.ThreadCounts)
        {
            using var workspace = new Workspace(threads);
            var result = dbscan.Fit(rows.ToDataset(single), workspace);
            Assert.Equal(labels, result.Labels);
            Assert.Equal(isCore, result.IsCore);
            Assert.Equal(labels.Max() + 1, result.ClusterCount);
        }
    }
}
