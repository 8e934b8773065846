using FastCluster.Tests.Support;

namespace FastCluster.Tests.Centroid;

public class SphericalTests
{
    private static double[] Unit(double[] row) => [.. row.Select(value => value / Math.Sqrt(PlainAlgebra.Dot(row, row)))];

    private static double[][] Rays(Random random, int rows, int columns) => random.Blobs(rows, columns, 4, 12).Stretched(random);

    [Fact]
    public void The_steps_are_those_of_the_paper() =>
        Sample.ForSeeds(15, random =>
        {
            double[][] rows = Rays(random, 300, random.Pick(2, 5, 30)),
                centers = rows[..4];
            var result = new KMeans(4)
            {
                Metric = Metric.Cosine,
                InitialCenters = centers.ToDataset(),
                MaxIterations = 4,
                Tolerance = 0,
            }.Fit(rows.ToDataset());
            int[] Nearest() => [.. rows.Select(row => centers.Index().MinBy(center => Metric.Cosine.Distance(row, center.Item)).Index)];
            for (int step = 0; step < 4; step++)
            {
                int[] labels = Nearest();
                centers =
                [
                    .. centers.Select((_, cluster) => Unit(PlainKMeans.Means([.. rows.Where((_, row) => labels[row] == cluster).Select(Unit)]))),
                ];
            }
            Sample.AssertClose(centers, result.Centers.ToRows(), 1e-10);
            Assert.Equal(Nearest(), result.Labels);
            Assert.Equal(2 * rows.Select((row, at) => Metric.Cosine.Distance(row, centers[result.Labels[at]])).Sum(), result.Inertia, 8);
        });

    [Theory]
    [InlineData(5, false)]
    [InlineData(40, true)]
    public void An_incomplete_row_goes_by_its_angle_in_the_columns_that_it_has(int columns, bool asSingles)
    {
        var random = new Random(2);
        var data = ((double[][])[.. Rays(random, 800, columns).WithHoles(0.15, random), new double[columns]]).ToDataset(asSingles);
        var result = new KMeans(4) { Metric = Metric.Cosine }.Fit(data);
        Assert.InRange(new Agreement([.. Enumerable.Range(0, 800).Select(row => row % 4)], result.Labels.AsSpan()[..800]).AdjustedRand, 0.95, 1);
        Assert.Equal(result.Labels.AsSpan(), result.Model.Predict(data).AsSpan());
        Assert.Equal((-1, 1, 0), (result.Labels[800], result.NoiseCount, result.Imputed.IncompleteRowCount));
        Assert.Contains("Row 801 is all zeros", Assert.Single(result.Warnings));
    }
}
