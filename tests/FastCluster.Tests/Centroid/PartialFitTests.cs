using FastCluster.Tests.Support;

namespace FastCluster.Tests.Centroid;

public class PartialFitTests
{
    [Fact]
    public void A_centre_is_the_mean_of_all_the_known_values_that_it_was_given() => Sample.ForSeeds(20, random =>
    {
        // The blobs lie far apart in every column, so each row's is plain.
        const int Blobs = 4;
        double[][] rows = Sample.Rows(600, 3, (row, _) => 100 * (row % Blobs) + random.Normal()).WithHoles(0.15, random);
        double[] weights = [.. rows.Select(_ => random.Pick(1, 1, 0.5, 3))];
        var kmeans = new KMeans(Blobs)
        {
            InitialCenters = Sample.Rows(Blobs, 3, (row, _) => 100 * row).ToDataset(),
            Scaling = random.Pick(Scaling.None, Scaling.ZScore),
            Missing = random.Pick(KMeansMissing.Auto, KMeansMissing.Drop),
        };

        KMeansResult? result = null;
        for (int start = 0, end = 100; start < rows.Length; (start, end) = (end, Math.Min(end + random.Pick(1, 3, 90), rows.Length)))
            result = kmeans.PartialFit(rows[start..end].ToDataset().WithWeights(weights.AsSpan(start..end)), result?.Model);

        double Mean(int blob, int column)
        {
            int[] own = [.. Enumerable.Range(0, rows.Length).Where(row => row % Blobs == blob)
                .Where(row => kmeans.Missing == KMeansMissing.Drop ? rows[row].IsComplete() : !double.IsNaN(rows[row][column]))];
            return own.Sum(row => weights[row] * rows[row][column]) / own.Sum(row => weights[row]);
        }
        Sample.AssertClose(Sample.Rows(Blobs, 3, Mean), result!.Centers.ToRows(), 1e-9);
    });

    [Fact]
    public void Directions_stay_of_unit_length_and_the_labels_are_the_new_model_s()
    {
        var random = new Random(1);
        double[][] rows = random.Blobs(900, 4, 5).Stretched(random).WithHoles(0.1, random);
        var first = new KMeans(5) { Metric = Metric.Cosine }.Fit(rows[..300].ToDataset());
        var next = new KMeans(5).PartialFit(rows[300..].ToDataset(), first.Model);
        Assert.All(next.Centers.ToRows(), center => Assert.Equal(1, center.Sum(value => value * value), 9));
        Assert.Equal(next.Model.Predict(rows[300..].ToDataset()).ToArray(), next.Labels.ToArray());
        Assert.NotEqual(first.Centers.ToRows(), next.Centers.ToRows());
    }

    [Fact]
    public void Another_kind_of_model_or_other_columns_are_refused()
    {
        var data = Dataset.FromRows<double>([0, 0, 9, 9], 2, ["a", "b"]);
        var (kmeans, model) = (new KMeans(2), new KMeans(2).Fit(data).Model);
        Assert.Throws<InvalidInputException>(() => kmeans.PartialFit(data, new Dbscan(1).Fit(data).Model));
        Assert.Contains(
            "a, b",
            Assert.Throws<InvalidInputException>(() => kmeans.PartialFit(Dataset.FromRows<double>([0, 0], 2, ["b", "a"]), model)).Message
        );
    }
}
