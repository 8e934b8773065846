using FastCluster.Tests.Support;

namespace FastCluster.Tests.Density;

public class EpsilonChoiceTests
{
    private static DbscanResult FitSuggested(double[][] rows, Metric metric = Metric.Euclidean) =>
        new Dbscan(Dbscan.SuggestEpsilon(rows.ToDataset(), metric)) { Metric = metric }.Fit(rows.ToDataset());

    /// <summary>Sites scattered over a degree, no two of which are within a fiftieth of it.</summary>
    private static double[][] Sites(Random random, int sites, int rowsEach, double spread)
    {
        int side = 1 + (int)Math.Sqrt(sites);
        double[][] centers = Sample.Rows(sites, 2, (site, axis) => ((axis == 0 ? site / side : site % side) + 0.6 * random.NextDouble()) / side);
        return Sample.Rows(sites * rowsEach, 2, (row, axis) => centers[row % sites][axis] + spread * random.Normal());
    }

    [Theory]
    [InlineData(5, 2000, 5e-4)]
    [InlineData(150, 20, 5e-4)]
    [InlineData(40, 20, 0)]
    [InlineData(3, 50, 0)]
    public void It_finds_sites_whether_few_or_many_or_exactly_repeated(int sites, int rowsEach, double spread) =>
        Sample.ForSeeds(3, random =>
        {
            var result = FitSuggested(Sites(random, sites, rowsEach, spread), random.Pick(Metric.Euclidean, Metric.Haversine));
            Assert.Equal(sites, result.ClusterCount);
            Assert.InRange(result.NoiseCount, 0, sites * rowsEach / 100);
        });

    [Fact]
    public void Rounded_values_do_not_make_a_cluster_of_each_pile() =>
        Assert.Equal(3, FitSuggested(Sites(new Random(1), 3, 4000, 0.02).Map(value => Math.Round(value, 2))).ClusterCount);

    [Fact]
    public void Piles_on_a_grid_with_nothing_else_to_find_are_the_clusters() =>
        Assert.Equal(36, FitSuggested(Sample.Rows(720, 2, (row, axis) => 0.01 * (axis == 0 ? row % 6 : row / 6 % 6))).ClusterCount);

    [Fact]
    public void One_blob_is_not_torn_apart() =>
        Sample.ForSeeds(5, random => Assert.InRange(FitSuggested(random.Blobs(1000, 2, 1)).Geometry.Max(cluster => cluster.Count), 900, 1000));
}
