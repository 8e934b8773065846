using FastCluster.Centroid;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Centroid;

/// <summary>MD_E where values are not missing completely at random.</summary>
public class ConditionalMdeTests
{
    private static double Ari(ClusterResult result) =>
        new Agreement([.. result.Labels.Select((_, row) => row % 2)], result.Labels.AsSpan()).AdjustedRand;

    [Fact]
    public void At_random_a_gap_has_the_mean_and_variance_of_the_regression_on_the_complete_rows()
    {
        // With gaps in one column only, that regression is the maximum likelihood estimate, whichever rows lack it.
        var random = new Random(1);
        double[][] full = [.. random.Blobs(2000, 2, 1, spread: 0).Select(row => new[] { row[0], 3 + 2 * row[0] + row[1] })];
        double[][] rows = [.. full.Select(row => new[] { row[0], row[0] > 0.5 ? double.NaN : row[1] })];
        double[][] complete = [.. rows.Where(Sample.IsComplete)];
        double[] means = PlainKMeans.Means(complete);
        double slope = complete.Sum(row => (row[0] - means[0]) * (row[1] - means[1])) / complete.Sum(row => Math.Pow(row[0] - means[0], 2));
        double Expected(double x) => means[1] + slope * (x - means[0]);

        var data = (Dataset<double>)rows.ToDataset();
        double[][] filled = PlainKMeans.Fill(rows, (row, _) => Expected(rows[row][0]));
        Sample.AssertClose(filled, new KMeans(2) { Missing = KMeansMissing.MdeMar }.Fit(data).Imputed.ToRows(), 0.05);
        Sample.AssertClose(filled, new MeanShift(3) { Missing = MeanShiftMissing.MdeMar }.Fit(data).Imputed.ToRows(), 0.05);

        using var lease = Workspace.Enter(null, data, null, default);
        var usable = new UsableRows<double>(
            FitInput<double>.Prepare(data, Scaling.None, Metric.Euclidean, lease.Scheduler),
            false,
            lease.Scheduler
        );
        var deviations = lease.Scheduler.Scratch.Rent<double>(rows.Length);
        ExpectedGaps<double>.FromOtherValues(usable, 0, lease.Scheduler).WriteDeviations(data.Values, deviations, lease.Scheduler);
        double residual = Math.Sqrt(complete.Average(row => Math.Pow(row[1] - Expected(row[0]), 2)));
        Sample.AssertClose([[.. rows.Select(row => row.IsComplete() ? 0 : residual)]], [deviations.Span.ToArray()], 0.02);
    }

    [Fact]
    public void Not_at_random_the_callers_distribution_recovers_a_cluster_that_was_cut_off()
    {
        var random = new Random(2);
        double[][] full = Sample.Rows(600, 2, (row, column) => (column == 1 ? row % 2 * 10 : 0) + random.Normal());
        var data = full.Map(value => value > 8 ? double.NaN : value).ToDataset();
        var gaps = new MdeDistance([0, 10], [0, 1]);
        foreach (var scaling in new[] { Scaling.None, Scaling.Range })
        {
            var kmeans = new KMeans(2) { Missing = KMeansMissing.MdeNmar, GapDistribution = gaps, Scaling = scaling }.Fit(data);
            Assert.Equal(1, Ari(kmeans), 0.02);
            Assert.Equal(10, kmeans.Centers[kmeans.Labels[1], 1], 0.2);
        }
        Assert.Equal(1, Ari(new MeanShift(3) { Missing = MeanShiftMissing.MdeNmar, GapDistribution = gaps }.Fit(data)), 0.02);
        Assert.InRange(Ari(new MeanShift(3).Fit(data)), -1, 0.5);
    }

    [Fact]
    public void The_columns_own_distribution_gives_plain_MD_E()
    {
        var random = new Random(3);
        var data = random.Blobs(300, 3, 3, 4).WithHoles(0.1, random).ToDataset();
        var given = new MeanShift(0.9) { Missing = MeanShiftMissing.MdeNmar, GapDistribution = MdeDistance.FromData(data), Scaling = Scaling.ZScore };
        Sample.AssertClose(new MeanShift(0.9) { Scaling = Scaling.ZScore }.Fit(data).Centers.ToRows(), given.Fit(data).Centers.ToRows(), 1e-9);
    }

    [Fact]
    public void A_distribution_is_never_ignored()
    {
        var data = Dataset.FromRows([0, 1, 2, double.NaN], 2);
        string Refusal(KMeansMissing missing, MdeDistance? gaps) =>
            Assert.Throws<InvalidInputException>(() => new KMeans(1) { Missing = missing, GapDistribution = gaps }.Fit(data)).Message;
        Assert.Contains("used only by", Refusal(KMeansMissing.Auto, new([0, 0], [0, 0])));
        Assert.Contains("has 1 columns", Refusal(KMeansMissing.MdeNmar, new([0], [0])));
        Assert.Contains("too far", Refusal(KMeansMissing.MdeNmar, new([0, 1e200], [0, 0])));
    }

    [Theory]
    [InlineData(KMeansMissing.MdeNmar, MeanShiftMissing.MdeNmar, 2, "was given no mean")]
    [InlineData(KMeansMissing.MdeMar, MeanShiftMissing.MdeMar, 161, "up to 160 columns")]
    public void A_form_that_cannot_run_takes_the_known_values_and_warns(KMeansMissing ofKMeans, MeanShiftMissing ofShift, int columns, string why)
    {
        var random = new Random(5);
        var data = random.Blobs(90, columns, 3).WithHoles(0.05, random).ToDataset();
        AssertStandsIn(new KMeans(3) { Missing = KMeansMissing.ColumnMean }.Fit(data), new KMeans(3) { Missing = ofKMeans }.Fit(data));
        AssertStandsIn(new MeanShift().Fit(data), new MeanShift { Missing = ofShift }.Fit(data));

        void AssertStandsIn(CenteredResult plain, CenteredResult result)
        {
            Assert.Equal(plain.Centers.ToRows(), result.Centers.ToRows());
            Assert.Contains(why, Assert.Single(result.Warnings.Except(plain.Warnings)));
        }
    }
}
