using FastCluster.Tests.Support;

namespace FastCluster.Tests.Choosing;

public class AutoChoiceTests
{
    private static AutoChoice AssertRecovers(Dataset data, int classes, double leastAri, DataKind kind = DataKind.Table)
    {
        var choice = AutoChoice.For(data, kind);
        var labels = choice.Clusterer.Fit(data).Labels;
        Assert.InRange(new Agreement([.. labels.Select((_, row) => row % classes)], labels.AsSpan()).AdjustedRand, leastAri, 1);
        return choice;
    }

    private static double[][] Rings(Random random, int rows) =>
        [
            .. Enumerable.Range(0, rows).Select(row =>
            {
                var (sine, cosine) = Math.SinCos(2 * Math.PI * random.NextDouble());
                double radius = 2 + 4 * (row % 2) + 0.15 * random.Normal();
                return new[] { radius * cosine, radius * sine };
            }),
        ];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(10)]
    [InlineData(100)]
    public void Noise_and_one_blob_show_no_clusters(int columns) =>
        Sample.ForSeeds(4, random =>
        {
            bool isEven = random.Next(2) == 0;
            var data = Sample.Rows(800, columns, (_, _) => isEven ? random.NextDouble() : random.Normal()).ToDataset();
            var choice = AutoChoice.For(data);
            Assert.Equal((false, 800), (choice.HasClusters, choice.Clusterer.Fit(data).NoiseCount));
        });

    [Theory]
    [InlineData(1, "hdbscan")]
    [InlineData(1000, "hdbscan --scale range")]
    public void Shapes_get_HDBSCAN_in_any_units(double stretch, string command)
    {
        double[][] rows = [.. Rings(new Random(1), 800).Select(row => new[] { row[0], stretch * row[1] })];
        Assert.Equal(command, AssertRecovers(rows.ToDataset(), 2, 0.99).Command);
    }

    [Theory]
    [InlineData(2, 0)]
    [InlineData(8, 0.15)]
    public void Blobs_that_touch_get_a_mixture(int columns, double gaps)
    {
        var random = new Random(2);
        double[][] rows = Sample.Rows(1200, columns, (row, column) => 4.5 * (row % 4 >> column % 2 & 1) + random.Normal());
        Assert.StartsWith("mixture -k 4", AssertRecovers(rows.WithHoles(gaps, random).ToDataset(), 4, 0.9).Command);
    }

    [Fact]
    public void Many_small_groups_lower_the_cluster_size()
    {
        var random = new Random(3);
        double[][] centers = Sample.Rows(60, 2, (group, axis) => (axis == 0 ? group / 8 : group % 8) + 0.5 * random.NextDouble());
        var data = Sample.Rows(900, 2, (row, axis) => centers[row % 60][axis] + 0.01 * random.Normal()).ToDataset();
        Assert.Contains("--min-cluster-size", AssertRecovers(data, 60, 0.99).Command);
        Assert.Contains("--metric haversine", AssertRecovers(data, 60, 0.99, DataKind.Places).Command);
    }

    [Fact]
    public void Embeddings_get_spherical_k_means()
    {
        double[][] rows =
        [
            .. new Random(4).Blobs(600, 96, 14, spread: 2).Select(row => row.Select(value => value / Math.Sqrt(row.Sum(x => x * x))).ToArray()),
        ];
        Assert.Equal("kmeans -k 14 --metric cosine", AssertRecovers(rows.ToDataset(single: true), 14, 0.99).Command);
    }

    [Fact]
    public void A_frame_loses_its_wall()
    {
        var frame = Dataset.FromDepth<ushort>(Scene.Depth(), Scene.Camera);
        var labels = AutoChoice.For(frame).Clusterer.Fit(frame).Labels;
        Assert.Equal([Dbscan.PlaneLabel, 0, 1], [labels[Scene.Pixel(5, 5)], labels[Scene.Pixel(30, 50)], labels[Scene.Pixel(105, 85)]]);
    }
}
