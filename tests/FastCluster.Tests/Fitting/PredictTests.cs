using FastCluster.Tests.Support;

namespace FastCluster.Tests.Fitting;

/// <summary>Predicting the fitted rows gives their labels: always for complete rows, and for the others but where the manual says not.</summary>
[Trait("Category", "Vector")]
public class PredictTests
{
    private const double Gap = double.NaN;

    public static TheoryData<DbscanMissing> DbscanStrategies => [.. Enum.GetValues<DbscanMissing>()];

    public static TheoryData<KMeansMissing> KMeansStrategies => [.. Enum.GetValues<KMeansMissing>()];

    public static TheoryData<MeanShiftMissing> MeanShiftStrategies => [.. Enum.GetValues<MeanShiftMissing>()];

    public static TheoryData<FuzzyMissing> FuzzyStrategies => [.. Enum.GetValues<FuzzyMissing>()];

    /// <summary>Ties, duplicates, far origins and gaps, as floats or doubles. The first dozen rows are complete.</summary>
    private static Dataset Draw(Random random, int rows, int columns)
    {
        double[][] full = random.Awkward(rows, columns);
        return ((double[][])[.. full[..12], .. full[12..].WithHoles(random.Pick(0, 0.06, 0.3), random)]).ToDataset(single: random.Next(2) == 0);
    }

    private static Scaling AnyScaling(Random random) => random.Pick(Scaling.None, Scaling.None, Scaling.Range, Scaling.ZScore);

    private static MdeDistance GapsOf(Dataset data) => new(data.ToRows()[0], [.. data.ColumnNames.Select(_ => 0.01)]);

    private static void AssertPredictsItself(Clusterer clusterer, Dataset data, bool incompleteRowsToo)
    {
        var result = clusterer.Fit(data);
        var predicted = result.Model.Predict(data);
        int wrong = data.ToRows().Where((row, at) => (incompleteRowsToo || row.IsComplete()) && predicted[at] != result.Labels[at]).Count();
        Assert.True(wrong == 0, $"{wrong} rows of {data.RowCount} × {data.ColumnCount} {data.ElementType.Name} differ under {clusterer}");
    }

    [Theory]
    [MemberData(nameof(DbscanStrategies))]
    public void Dbscan(DbscanMissing missing) => Sample.ForSeeds(40, random =>
    {
        var (data, scaling) = (Draw(random, random.Pick(60, 700), random.Pick(1, 2, 3, 5, 14)), AnyScaling(random));
        double epsilon = FastCluster.Dbscan.SuggestEpsilon(data, 4, scaling) * random.Pick(0.5, 0.8, 1);
        epsilon = scaling == Scaling.None && random.Next(2) == 0 ? random.TiedRadius(data.ToRows()[..12]) : epsilon;
        var dbscan = new Dbscan(epsilon, 4)
        {
            Missing = missing,
            Scaling = scaling,
            Sequential = random.Next(2) == 0,
            MinClusterSize = random.Pick(1, 1, 9),
            MaxClusterSize = random.Pick(int.MaxValue, int.MaxValue, 40),
            PlaneDistance = data.ColumnCount >= 3 && random.Next(3) == 0 ? epsilon / 2 : null,
            VoxelSize = random.Next(3) == 0 ? epsilon / 2 : null,
        };
        AssertPredictsItself(dbscan, data, incompleteRowsToo: missing == DbscanMissing.Partial && dbscan.VoxelSize is null);
    });

    [Theory]
    [InlineData(HdbscanMissing.Auto)]
    [InlineData(HdbscanMissing.Drop)]
    public void Hdbscan(HdbscanMissing missing) => Sample.ForSeeds(30, random =>
    {
        var data = Draw(random, random.Pick(60, 500), random.Pick(1, 2, 3, 5, 14));
        var hdbscan = new Hdbscan
        {
            Missing = missing,
            Metric = (Metric)random.Next(4),
            Scaling = AnyScaling(random),
            MinClusterSize = random.Pick<int?>(null, 4),
            AllowSingleCluster = random.Next(2) == 0,
        };
        if (hdbscan.Metric != Metric.Cosine && random.Next(2) == 0)
            hdbscan = hdbscan with { PlaneDistance = data.ColumnCount >= 3 ? 0.05 : null, VoxelSize = random.Pick<double?>(null, 0.1) };
        AssertPredictsItself(hdbscan, data, incompleteRowsToo: false);
    });

    [Theory]
    [MemberData(nameof(KMeansStrategies))]
    public void KMeans(KMeansMissing missing) => Sample.ForSeeds(30, random =>
    {
        var data = Draw(random, random.Pick(60, 900), random.Pick(1, 3, 12));
        var kmeans = new KMeans(random.Pick(2, 5, 12))
        {
            Missing = missing,
            GapDistribution = missing == KMeansMissing.MdeNmar ? GapsOf(data) : null,
            Scaling = AnyScaling(random),
            Restarts = 2,
            MaxIterations = random.Pick(1, 300),
            Bins = 2,
        };
        AssertPredictsItself(kmeans, data, incompleteRowsToo: missing is not (KMeansMissing.Mm or KMeansMissing.Drop));
    });

    [Theory]
    [MemberData(nameof(MeanShiftStrategies))]
    public void MeanShift(MeanShiftMissing missing) => Sample.ForSeeds(24, random =>
    {
        var data = Draw(random, random.Pick(60, 300), random.Pick(1, 3, 6));
        var shift = new MeanShift(random.Pick<double?>(null, 0.3, 1))
        {
            Missing = missing,
            GapDistribution = missing == MeanShiftMissing.MdeNmar ? GapsOf(data) : null,
            Scaling = AnyScaling(random),
            Assignment = (MeanShiftAssignment)random.Next(2),
            Kernel = (MeanShiftKernel)random.Next(2),
            Seeding = (MeanShiftSeeding)random.Next(3),
            MaxIterations = 20,
        };
        AssertPredictsItself(shift, data, incompleteRowsToo: missing != MeanShiftMissing.Drop);
    });

    [Theory]
    [MemberData(nameof(FuzzyStrategies))]
    public void Fuzzy(FuzzyMissing missing) => Sample.ForSeeds(30, random =>
    {
        var fuzzy = new FuzzyCMeans(random.Pick(2, 5))
        {
            Missing = missing,
            Variant = missing == FuzzyMissing.ClassSpecific ? FuzzyVariant.Fmle : (FuzzyVariant)random.Next(3),
            Scaling = AnyScaling(random),
            Fuzzifier = random.Pick(1.1, 2, 8),
            Restarts = 1,
            MaxIterations = random.Pick(1, 60),
        };
        var data = Draw(random, random.Pick(60, 300), random.Pick(1, 3, 8));
        AssertPredictsItself(fuzzy, data, incompleteRowsToo: missing is FuzzyMissing.Available or FuzzyMissing.ClassSpecific);
    });

    [Theory]
    [InlineData(MixedMethod.Kcmm)]
    [InlineData(MixedMethod.KPrototypes)]
    public void Mixed(MixedMethod method) => Sample.ForSeeds(30, random =>
        {
            var data = Draw(random, random.Pick(60, 400), random.Pick(1, 3));
            var categories = Enumerable
                .Range(0, random.Next(4))
                .Select(column =>
                    DatasetColumn.Categorical(
                        $"c{column}",
                        [.. data.ToRows().Select((_, row) => row > 0 && random.Next(8) == 0 ? null : $"{random.Next(4)}")]
                    )
                );
            var numbers = data.ColumnNames.Select((name, column) => DatasetColumn.Numeric(name, [.. data.ToRows().Select(row => row[column])]));
            var kcmm = new Kcmm(random.Pick(2, 9))
            {
                Method = method,
                Scaling = AnyScaling(random),
                Restarts = 2,
                MaxIterations = random.Pick(1, 300),
            };
            AssertPredictsItself(kcmm, random.Next(4) == 0 ? data : Dataset.FromMixed([.. categories, .. numbers]), incompleteRowsToo: true);
        });

    [Fact]
    public void Partial_distances_predict_a_table_that_has_no_complete_row()
    {
        var random = new Random(1);
        var data = random.Blobs(1000, 40, 4).WithHoles(0.3, random).ToDataset();
        var result = new Dbscan(10) { Missing = DbscanMissing.Partial }.Fit(data);
        Assert.Equal((1000, 4, 0), (data.IncompleteRowCount, result.ClusterCount, result.NoiseCount));
        Assert.Equal(result.Labels.AsSpan(), result.Model.Predict(data).AsSpan());
    }

    [Fact]
    public void A_vote_that_moves_filled_rows_leaves_the_complete_ones_predictable()
    {
        var random = new Random(2);
        var data = Sample.Rows(5000, 3, (_, _) => random.NextDouble()).WithHoles(0.06, random).ToDataset();
        AssertPredictsItself(new Dbscan(0.05), data, incompleteRowsToo: false);
    }

    [Fact]
    public void Many_modes_are_searched_by_a_tree_with_the_same_result()
    {
        var data = new Random(3).Blobs(3000, 2, 1).Map(value => Math.Round(value * 20)).ToDataset(single: true);
        Assert.InRange(new MeanShift(1).Fit(data).ClusterCount, 513, 3000);
        AssertPredictsItself(new MeanShift(1), data, incompleteRowsToo: true);
    }

    [Fact]
    public void A_frames_valid_pixels_are_predicted_whatever_was_filled()
    {
        var frame = Dataset.FromDepth<ushort>([.. Scene.Depth().Select((depth, pixel) => pixel % 7 == 0 ? (ushort)0 : depth)], Scene.Camera);
        AssertPredictsItself(new Dbscan(0.012) { FillDepth = true, PlaneDistance = 0.01, MinClusterSize = 20 }, frame, incompleteRowsToo: false);
    }

    [Fact]
    public void Columns_are_matched_by_name_and_by_position_only_where_names_say_nothing()
    {
        var data = Dataset.FromRows<double>([0, 10, 10, 0], 2, ["a", "b"]);
        var model = new KMeans(2) { InitialCenters = Dataset.FromRows<double>([10, 0, 0, 10], 2, ["b", "a"]) }.Fit(data).Model;
        int Predict(double[] row, params string[]? names) => model.Predict(Dataset.FromRows<double>(row, row.Length, names))[0];

        Assert.Equal((0, 0, 0), (Predict([0, 10], "a", "b"), Predict([10, 0], "b", "a"), Predict([10, Gap, 0], "B", "other", "A")));
        Assert.Equal((0, 1), (Predict([0, 10], null), Predict([10, 0], "x", "y")));
        Assert.Contains("no column 'a'", Assert.Throws<InvalidInputException>(() => Predict([0, 10], "b", "c")).Message);
        Assert.Contains("has 2 columns", Assert.Throws<InvalidInputException>(() => Predict([0, 10, 0], null)).Message);

        var twice = Dataset.FromRows<double>([0, 10, 10, 0], 2, ["a", "a"]);
        var result = new KMeans(2).Fit(twice);
        Assert.Equal(result.Labels.AsSpan(), result.Model.Predict(twice).AsSpan());
    }
}
