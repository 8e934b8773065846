using FastCluster.Tests.Support;

namespace FastCluster.Tests.Fitting;

public class WeightTests
{
    public static TheoryData<KMeansMissing> KMeansStrategies => [.. Enum.GetValues<KMeansMissing>()];

    [Theory]
    [MemberData(nameof(KMeansStrategies))]
    public void In_k_means_a_weight_is_a_repeated_row_in_any_unit(KMeansMissing missing) =>
        Sample.ForSeeds(10, random =>
        {
            var (weighted, repeated, start, unit) = Draw(random);
            var kmeans = new KMeans(3) { Missing = missing, InitialCenters = start, Scaling = (Scaling)random.Next(3), Bins = 3 };
            KMeansResult ours = kmeans.Fit(weighted), plain = kmeans.Fit(repeated);
            Sample.AssertClose(plain.Centers.ToRows(), ours.Centers.ToRows(), 1e-7);
            Assert.Equal((plain.Iterations, 1), (ours.Iterations, Math.Round(ours.Inertia / unit / plain.Inertia, 7)));
            Assert.DoesNotContain(-1, ours.Labels.Where((_, row) => weighted.ToRows()[row].IsComplete()));
        });

    [Theory]
    [InlineData(FuzzyVariant.Fcm, FuzzyMissing.Available)]
    [InlineData(FuzzyVariant.Fcm, FuzzyMissing.WeightedCenters)]
    [InlineData(FuzzyVariant.Gk, FuzzyMissing.NearestCenter)]
    [InlineData(FuzzyVariant.Fmle, FuzzyMissing.ClassSpecific)]
    public void In_fuzzy_clustering_too(FuzzyVariant variant, FuzzyMissing missing) =>
        Sample.ForSeeds(6, random =>
        {
            var (weighted, repeated, start, unit) = Draw(random);
            var fuzzy = new FuzzyCMeans(3) { Variant = variant, Missing = missing, InitialCenters = start, MaxIterations = 8 };
            FuzzyResult ours = fuzzy.Fit(weighted), plain = fuzzy.Fit(repeated);
            double[][] Findings(FuzzyResult result, double per) =>
                [
                    .. result.Centers.ToRows(),
                    [.. result.Priors, .. result.MissingRates, .. result.Covariances, result.PartitionCoefficient, result.Objective / per],
                ];
            Sample.AssertClose(Findings(plain, 1), Findings(ours, unit), 1e-6);
        });

    [Theory]
    [InlineData(300)]
    [InlineData(70_000)]
    public void Seeds_follow_the_weights(int count)
    {
        // The far rows would draw every seed if they counted.
        double[][] rows = Sample.Rows(count, 1, (row, _) => row % 3 < 2 ? row % 3 * 10 : 1e4 * row);
        var data = rows.ToDataset().WithWeights([.. rows.Select((_, row) => row % 3 < 2 ? 0.5 : 0)]);
        Assert.Equal([0, 10], new KMeans(2) { Restarts = 1 }.Fit(data).Centers.ToRows().Select(center => Math.Round(center[0], 6)).Order());
    }

    [Fact]
    public void A_heavy_row_that_passes_through_a_cluster_leaves_no_trace()
    {
        var data = Dataset.FromRows<double>([0.1, 0.3, 4.7, 6], 1).WithWeights([1e-9, 1e-9, 1e9, 1e9]);
        var result = new KMeans(2) { InitialCenters = Dataset.FromRows<double>([4, 6], 1), Tolerance = 0 }.Fit(data);
        Sample.AssertClose([[4.7], [6]], result.Centers.ToRows(), 1e-12);
    }

    [Fact]
    public void Bad_weights_are_refused_by_row()
    {
        static string Refusal(Action act) => Assert.Throws<InvalidInputException>(act).Message;
        var data = Dataset.FromRows<double>([1, 2, double.NaN], 1);
        Assert.Contains("row 2 is missing", Refusal(() => data.WithWeights([1, double.NaN, 1])));
        Assert.Contains("row 3 is infinite", Refusal(() => data.WithWeights([1, 1, double.PositiveInfinity])));
        Assert.Contains("2 weights for 3 rows", Refusal(() => data.WithWeights([1, 1])));
        Assert.Contains("row 2 is negative", Refusal(() => new KMeans(1).Fit(data.WithWeights([1, -1, double.NaN]))));
        Assert.Contains("weight of zero", Refusal(() => new FuzzyCMeans(1).Fit(data.WithWeights([0, 0, 1]))));
        Assert.Contains("only 1 usable row with any weight", Refusal(() => new KMeans(2).Fit(data.WithWeights([0, 2, 1]))));
        Assert.Contains("does not take", Refusal(() => new MeanShift().Fit(data.WithWeights([1, 1, 1]))));
    }

    private static (Dataset Weighted, Dataset Repeated, Dataset Start, double Unit) Draw(Random random)
    {
        double[][] whole = random.Blobs(150, 3, 3, 4), rows = [.. whole[..3], .. whole[3..].WithHoles(random.Pick(0, 0.1), random)];
        int[] times = [.. rows.Select((_, row) => random.Next(row < 3 ? 1 : 0, 4))];
        double unit = random.Pick(1, 0.1, 1e200);
        double[][] repeated = [.. rows.SelectMany((row, at) => Enumerable.Repeat(row, times[at]))];
        return (rows.ToDataset().WithWeights([.. times.Select(count => count * unit)]), repeated.ToDataset(), whole[..3].ToDataset(), unit);
    }
}
