using FastCluster.Tests.Support;

namespace FastCluster.Tests.Fitting;

/// <summary>Far rows, fill values and extreme units: every algorithm is right, or refuses.</summary>
public class MagnitudeTests
{
    private static readonly double[][] Blobs = Sample.Rows(900, 3, Drawn(new Random(1)));

    private static readonly Dictionary<string, Clusterer> WithCenters = new()
    {
        ["kmeans"] = new KMeans(4),
        ["mm"] = new KMeans(4) { Missing = KMeansMissing.Mm },
        ["meanshift"] = new MeanShift(),
        ["fcm"] = new FuzzyCMeans(4),
        ["gk"] = new FuzzyCMeans(4) { Variant = FuzzyVariant.Gk },
        ["fmle"] = new FuzzyCMeans(4) { Variant = FuzzyVariant.Fmle },
        ["mixed"] = new Kcmm(4) { Scaling = Scaling.None },
    };

    public static TheoryData<string> Names => [.. WithCenters.Keys];

    private static Func<int, int, double> Drawn(Random random) => (row, _) => row % 3 * 12 + random.Normal();

    private static double[][] WithFill(double fill, int count) => [.. Blobs, .. Blobs[..count].Select(row => new[] { row[0] % 1, fill, 0 })];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_fill_value_leaves_the_other_centres_where_they_are_and_is_named(string name)
    {
        double[][] means = [.. Enumerable.Range(0, 3).Select(blob => Centroid.PlainKMeans.Means([.. Blobs.Where((_, row) => row % 3 == blob)]))];
        foreach (var (fill, count) in new[] { (1e20, 1), (-1e12, 1), (9.97e36, 7), (1e7, 60) })
        {
            var result = (CenteredResult)WithCenters[name].Fit(WithFill(fill, count).ToDataset());
            double[][] centers = [.. result.Centers.ToRows().OrderBy(center => Math.Abs(center[1]))];
            Assert.Equal(4, centers.Length);
            Sample.AssertClose(means, centers[..3], 0.1);
            Assert.Equal(1, centers[3][1] / fill, 1e-12);
            Assert.Contains(result.Warnings, warning => warning.Contains($"Column 2 has {fill:G6} in row 901", StringComparison.Ordinal));
        }
    }

    [Theory]
    [InlineData(KMeansMissing.Auto)]
    [InlineData(KMeansMissing.Mm)]
    public void A_fill_value_that_passes_through_a_cluster_leaves_no_trace(KMeansMissing missing)
    {
        double[][] rows = [.. Blobs[..4], .. WithFill(1e20, 1)[4..^1].WithHoles(0.1, new Random(2)).Where(row => !row.IsBlank()), [0, 1e20, 0]];
        var kmeans = new KMeans(4) { Missing = missing, InitialCenters = rows[..4].ToDataset(), MaxIterations = 8, Tolerance = 0 };
        var result = kmeans.Fit(rows.ToDataset());
        var (centers, labels) = Centroid.PlainKMeans.Run(rows, rows[..4], missing, 8, bins: 0);
        Assert.Equal(labels, result.Labels.ToArray());
        Sample.AssertClose(centers, result.Centers.ToRows(), 1e-9);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Scaling_that_would_round_the_other_values_together_is_refused(string name)
    {
        var scaled = WithCenters[name] with { Scaling = Scaling.ZScore };
        foreach (var data in new[] { WithFill(1e20, 1).ToDataset(), WithFill(1e12, 1).ToDataset(single: true) })
            Assert.Contains("in row 901", Assert.Throws<InvalidInputException>(() => scaled.Fit(data)).Message);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Five_far_rows_among_many_get_a_cluster_on_every_seed(int farGroups)
    {
        // The nearer group lies amid the others, where distance from the mean would not find it.
        var random = new Random(3);
        double[][] rows = Sample.Rows(400_000, 2, (row, column) => (column == 0 ? row % 2 * 8000 : 0) + random.Normal());
        for (int at = 0; at < 5 * farGroups; at++)
            rows[at * 39_001] = at < 5 ? [4000, 0] : [0, 1e9];
        var data = rows.ToDataset(single: true);
        foreach (int seed in Enumerable.Range(0, 6))
        {
            PartitionClusterer clusterer = seed switch
            {
                4 => new FuzzyCMeans(2 + farGroups) { MaxIterations = 3 },
                5 => new Kcmm(2 + farGroups) { Scaling = Scaling.None },
                _ => new KMeans(2 + farGroups),
            };
            var labels = (clusterer with { Seed = seed, Restarts = 1 }).Fit(data).Labels;
            Assert.Equal(Enumerable.Repeat(5, farGroups), labels.CountBy(label => label).Select(size => size.Value).Order().Take(farGroups));
        }
    }

    [Fact]
    [Trait("Category", "Vector")]
    public void Floats_in_map_coordinates_take_the_steps_of_doubles()
    {
        var random = new Random(4);
        double[][] rows = Sample.Rows(4000, 2, (_, column) => (column == 0 ? 500_000 : 5_400_000) + 30 * random.NextDouble()).AsSingles();
        var kmeans = new KMeans(12) { InitialCenters = rows[..12].Map(value => value + random.NextDouble()).ToDataset(), MaxIterations = 6 };
        KMeansResult doubles = kmeans.Fit(rows.ToDataset()), singles = kmeans.Fit(rows.ToDataset(single: true));
        Assert.Equal(doubles.Labels.AsSpan(), singles.Labels.AsSpan());
        Sample.AssertClose(doubles.Centers.ToRows(), singles.Centers.ToRows(), 1e-6);
    }

    [Theory]
    [InlineData(664, false)]
    [InlineData(-664, false)]
    [InlineData(1000, false)]
    [InlineData(100, true)]
    [InlineData(-100, true)]
    public void Dbscan_finds_the_same_in_any_unit(int exponent, bool floats)
    {
        double unit = Math.ScaleB(1, exponent);
        double[][] rows = Blobs.WithHoles(0.05, new Random(5)).AsSingles();
        Dataset plain = rows.ToDataset(floats), extreme = rows.Map(value => value * unit).ToDataset(floats);
        foreach (var missing in Enum.GetValues<DbscanMissing>())
        {
            var expected = new Dbscan(1) { Missing = missing }.Fit(plain);
            var result = new Dbscan(unit) { Missing = missing }.Fit(extreme);
            Assert.Equal(expected.Labels.AsSpan(), result.Labels.AsSpan());
            Assert.Equal(expected.Imputed.ToRows().Map(value => value * unit), result.Imputed.ToRows());
            Assert.Equal(expected.Model.Predict(plain).AsSpan(), result.Model.Predict(extreme).AsSpan());
        }

        var cloud = new Dbscan(1) { PlaneDistance = 0.25, VoxelSize = 0.5 }.Fit(plain);
        var same = new Dbscan(unit) { PlaneDistance = 0.25 * unit, VoxelSize = 0.5 * unit }.Fit(extreme);
        Assert.Equal(cloud.Labels.AsSpan(), same.Labels.AsSpan());
        Assert.Equal(cloud.Plane[3] * unit, same.Plane[3]);
        Assert.Equal(Dbscan.SuggestEpsilon(plain), Dbscan.SuggestEpsilon(extreme) / unit, 0.02);
        Assert.Equal(Silhouette.Score(plain, cloud.Labels.AsSpan())!.Value, Silhouette.Score(extreme, cloud.Labels.AsSpan())!.Value, 1e-9);
    }

    [Fact]
    public void Dbscan_tells_tiny_differences_beside_ordinary_values_and_refuses_what_no_unit_can_hold()
    {
        var data = Dataset.FromRows<double>([0, 1e-200, 5e-200, 6e-200, 1], 1);
        Assert.Equal([0, 0, 1, 1, -1], new Dbscan(2e-200, 2).Fit(data).Labels.ToArray());
        Assert.Equal([0, 0, 0, 0, 0], new Dbscan(1e300, 2).Fit(data).Labels.ToArray());
        var wider = Dataset.FromRows<double>([0, 1e-200, 1e200], 1);
        Assert.Contains("too large a span", Assert.Throws<InvalidInputException>(() => new Dbscan(2e-200, 2).Fit(wider)).Message);
    }

    [Theory]
    [InlineData(1e200)]
    [InlineData(1e-200)]
    public void The_tree_answers_in_any_unit(double unit)
    {
        var tree = new KdTree<double>(Dataset.FromRows([9 * unit, 9 * unit, 3 * unit, 4 * unit, 0, 0, 0, double.NaN], 2));
        Assert.Equal((1, 2, 1), (tree.CountWithin([0, 0], unit), tree.CountWithin([0, 0], 6 * unit), tree.CountWithin([0, 0], 0)));
        var nearest = new Neighbor[2];
        Assert.Equal(2, tree.FindNearest([0, 0], nearest));
        Assert.Equal((2, 1), (nearest[0].Index, nearest[1].Index));
        Assert.Equal(5, nearest[1].Distance / unit, 1e-12);
    }
}
