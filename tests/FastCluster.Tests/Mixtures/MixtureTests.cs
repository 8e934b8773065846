using FastCluster.Tests.Support;

namespace FastCluster.Tests.Mixtures;

[Trait("Category", "Vector")]
public class MixtureTests
{
    public static TheoryData<CovarianceKind> Kinds => [.. Enum.GetValues<CovarianceKind>()];

    /// <summary>Blobs whose columns each lean on the one before.</summary>
    private static double[][] Leaning(Random random, int rows, int columns)
    {
        double[][] blobs = random.Blobs(rows, columns, 3, spread: 3);
        return Sample.Rows(rows, columns, (row, column) => blobs[row][column] + (column == 0 ? 50 : 0.7 * blobs[row][column - 1]));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Takes_the_steps_of_a_plain_transcription(CovarianceKind kind) =>
        Sample.ForSeeds(10, random =>
        {
            int columns = random.Pick(1, 2, 3, 6, 11);
            double[][] whole = Leaning(random, random.Pick(130, 300), columns).AsSingles();
            double[][] rows = [.. whole.WithHoles(random.Pick(0, 0.1, 0.4), random).Where(row => !row.IsBlank())];
            double[] weights = random.Next(2) == 0 ? [.. rows.Select(_ => 1.0)] : [.. rows.Select(_ => random.Pick(0, 0.5, 1, 3))];
            double[][] balls = Sample.Rows(columns, columns, (row, column) => row == column ? 9 : 0);
            var plain = new PlainMixture([0.2, 0.3, 0.5], whole[..3], [balls, balls, balls], kind);
            var mixture = new GaussianMixture(3) { Covariance = kind, InitialModel = plain.ToModel(), AddedVariance = 1e-3, KeepMemberships = true };
            var data = rows.ToDataset(single: random.Next(2) == 0).WithWeights(weights);
            var result = (mixture with { MaxIterations = 3, Tolerance = 0 }).Fit(data);

            for (int step = 0; step < 3; step++)
                plain = plain.Step(rows, weights, 1e-3);
            Sample.AssertClose([plain.Priors, plain.FlatCovariances], [[.. result.Priors], [.. result.Covariances]], 1e-8);
            Sample.AssertClose(plain.Means, result.Centers.ToRows(), 1e-8);
            var posteriors = Array.ConvertAll(rows, plain.Posterior);
            Sample.AssertClose([.. posteriors.Select(own => own.Shares)], [.. result.Memberships.Chunk(3)], 1e-8);
            double[] densities = [.. posteriors.Select(own => own.LogDensity)];
            Sample.AssertClose([densities, densities], [[.. result.LogDensities], [.. result.Model.LogDensities(data)]], 1e-7);
            Sample.AssertClose(Array.ConvertAll(rows, plain.Expected), result.Model.Impute(data).ToRows(), 1e-7);
            Sample.AssertClose(Array.ConvertAll(rows, plain.Expected), result.Imputed.ToRows(), 1e-5);
            Assert.Equal(PlainAlgebra.Dot(densities, weights), result.LogLikelihood, 1e-5);
        });

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_likelihood_never_falls_and_the_model_labels_every_row_as_the_fit_did(CovarianceKind kind) =>
        Sample.ForSeeds(8, random =>
        {
            var data = Leaning(random, 1500, random.Pick(2, 5, 20)).WithHoles(0.3, random).ToDataset(single: random.Next(2) == 0);
            var mixture = new GaussianMixture(4) { Covariance = kind, AddedVariance = 0, Restarts = 2, MaxIterations = 15, Tolerance = 0 };
            var result = (mixture with { Scaling = (Scaling)random.Next(3) }).Fit(data);
            double[] steps = [.. result.StepLikelihoods, result.LogLikelihood / (data.RowCount - data.BlankRowCount)];
            Assert.Equal(16, steps.Length);
            Assert.All(steps.Zip(steps.Skip(1)), pair => Assert.True(pair.Second > pair.First - 1e-10));
            Assert.Equal(result.Labels.AsSpan(), result.Model.Predict(data).AsSpan());
            Assert.Equal(result.Labels, data.ToRows().Select(row => result.Predict(row)));
        });

    [Fact]
    public void A_starting_model_with_its_columns_in_another_order_is_refused()
    {
        double[] values = [0, 10, 1, 12, 2, 11];
        var mixture = new GaussianMixture(1) { InitialModel = new GaussianMixture(1).Fit(Dataset.FromRows<double>(values, 2, ["y", "x"])).Model };
        var refusal = Assert.Throws<InvalidInputException>(() => mixture.Fit(Dataset.FromRows<double>(values, 2, ["x", "y"])));
        Assert.Contains("in its order: y, x", refusal.Message);
    }

    [Fact]
    public void Scaling_changes_neither_the_likelihood_nor_the_parameters()
    {
        var random = new Random(1);
        var data = Leaning(random, 600, 3).WithHoles(0.2, random).ToDataset();
        var mixture = new GaussianMixture(3) { InitialModel = new GaussianMixture(3).Fit(data).Model, AddedVariance = 0, MaxIterations = 2 };
        var (plain, scaled) = (mixture.Fit(data), (mixture with { Scaling = Scaling.Range }).Fit(data));
        Sample.AssertClose(
            [
                [plain.Bic, .. plain.Covariances, .. plain.LogDensities],
            ],
            [
                [scaled.Bic, .. scaled.Covariances, .. scaled.LogDensities],
            ],
            1e-7
        );
    }

    [Theory]
    [InlineData(CovarianceKind.Full, 0.8)]
    [InlineData(CovarianceKind.Diagonal, 0)]
    public void Draws_have_the_conditional_spread(CovarianceKind kind, double lean)
    {
        var model = MixtureModel.Create(
            Dataset.FromRows<double>([0, 10], 2),
            [1],
            kind == CovarianceKind.Full ? [1, 2 * lean, 2 * lean, 4] : [1, 4],
            kind
        );
        var filled = model.Impute(Sample.Rows(20_000, 2, (_, column) => column == 0 ? 1 : double.NaN).ToDataset(), MixtureImputation.Draw);
        double[] drawn = [.. filled.ToRows().Select(row => row[1] - 10 - 2 * lean)];
        Assert.Equal(0, drawn.Average(), 0.05);
        Assert.Equal(4 * (1 - lean * lean), drawn.Average(value => value * value), 0.15);
    }

    [Theory]
    [InlineData(0.5, -0.5, "component 1 is not symmetric")]
    [InlineData(3, 3, "component 1 gives some direction a negative variance")]
    public void A_matrix_that_is_no_covariance_is_refused(double above, double below, string cause)
    {
        var means = Dataset.FromRows<double>([0, 0, 5, 5], 2);
        var error = Assert.Throws<InvalidInputException>(() =>
            MixtureModel.Create(means, [0.5, 0.5], [1, 0, 0, 1, 1, above, below, 4], CovarianceKind.Full)
        );
        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_given_variance_of_zero_names_its_column()
    {
        var means = Dataset.FromRows<double>([0, 0], 2, ["x", "flat"]);
        var error = Assert.Throws<InvalidInputException>(() => MixtureModel.Create(means, [1], [1, 0], CovarianceKind.Diagonal));
        Assert.Contains("Column 'flat' must have a positive variance", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_covariance_may_be_singular_and_rounded()
    {
        var model = MixtureModel.Create(Dataset.FromRows<double>([0, 0], 2), [1], [1, 2, 2.000001, 4], CovarianceKind.Full);
        Assert.Equal(2, model.Impute(Dataset.FromRows<double>([1, double.NaN], 2))[0, 1], 1e-3);
    }

    [Fact]
    public void Many_rows_are_seeded_from_a_sample_and_give_one_answer_on_any_threads()
    {
        var random = new Random(2);
        var data = random.Blobs(30_000, 4, 3, spread: 30).WithHoles(0.1, random).ToDataset();
        var results = Array.ConvertAll(Sample.ThreadCounts, threads =>
        {
            using var workspace = new Workspace(threads);
            return new GaussianMixture(3) { Restarts = 3 }.Fit(data, workspace);
        });
        Assert.Single(results.Select(result => result.LogLikelihood).Distinct());
        Assert.InRange(new Agreement([.. Enumerable.Range(0, 30_000).Select(row => row % 3)], results[0].Labels.AsSpan()).AdjustedRand, 0.99, 1);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Degenerate_rows_give_finite_results(CovarianceKind kind)
    {
        var random = new Random(3);
        double[][][] inputs =
        [
            Sample.Rows(60, 2, (row, _) => row < 30 ? 7 : random.Normal()),
            Sample.Rows(60, 3, (row, column) => column == 1 ? 5 : row),
            Sample.Rows(60, 3, (row, column) => 1e9 * row * (1 + column)),
            Sample.Rows(9, 2, (_, _) => 1),
            random.Blobs(8, 40, 2).Map(value => value * 1e7),
            random.Blobs(60, 40, 2).WithHoles(0.5, random),
            random.Blobs(60, 2, 2).Map(value => value * 1e-60),
        ];
        Assert.All(inputs, rows =>
        {
            var result = new GaussianMixture(3) { Covariance = kind, Restarts = 1, MaxIterations = 20 }.Fit(rows.WithHoles(0.05, random).ToDataset());
            double[] numbers = [result.Bic, .. result.Covariances, .. result.Priors, .. result.Centers.ToRows().SelectMany(row => row)];
            Assert.All(numbers, number => Assert.True(double.IsFinite(number)));
            Assert.Equal(0, result.Imputed.IncompleteRowCount);
        });
    }

    [Fact]
    public void With_nothing_added_a_collapse_names_its_column()
    {
        var data = Dataset.FromRows<double>([1, 5, 2, 5, 4, 5], 2, ["x", "flat"]);
        Assert.Contains(
            "'flat' has no variance",
            Assert.Throws<InvalidInputException>(() => new GaussianMixture(1) { AddedVariance = 0 }.Fit(data)).Message
        );
    }
}
