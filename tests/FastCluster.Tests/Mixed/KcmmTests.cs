using FastCluster.Data;
using FastCluster.Mixed;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Mixed;

public class KcmmTests
{
    /// <summary>Row i is of class i mod 3, which each column shows, with noise.</summary>
    private static Dataset Draw(Random random, int rows, int numeric, int categorical, double rate, int categories = 5) =>
        Dataset.FromMixed([
            .. Enumerable
                .Range(0, categorical)
                .Select(column =>
                    DatasetColumn.Categorical(
                        $"c{column}",
                        [
                            .. Enumerable
                                .Range(0, rows)
                                .Select(row =>
                                    row > 2 && random.NextDouble() < rate
                                        ? null
                                        : $"v{(random.NextDouble() < 0.85 ? row % 3 : random.Next(categories))}"
                                ),
                        ]
                    )
                ),
            .. Enumerable
                .Range(0, numeric)
                .Select(column =>
                    DatasetColumn.Numeric(
                        $"n{column}",
                        [
                            .. Enumerable
                                .Range(0, rows)
                                .Select(row => row > 2 && random.NextDouble() < rate ? double.NaN : (row % 3 * 4 + random.Normal()) * (column + 1)),
                        ]
                    )
                ),
        ]);

    private static double Ari(ClusterResult result) =>
        new Agreement([.. result.Labels.Select((_, row) => row % 3)], result.Labels.AsSpan()).AdjustedRand;

    [Fact]
    [Trait("Category", "Vector")]
    public void Every_row_is_in_its_cheapest_cluster_by_the_plain_formulas() => Sample.ForSeeds(20, random =>
        {
            var kcmm = new Kcmm(random.Pick(2, 3, 9))
            {
                Scaling = Scaling.None,
                Method = (MixedMethod)random.Next(2),
                CategoricalWeight = random.Pick(1, 7.5),
                Restarts = 1,
                Tolerance = 0,
                Seed = random.Next(),
            };
            var data = Draw(random, 300, random.Next(3), random.Pick(3, 11), 0.05, categories: 12);
            var result = kcmm.Fit(data);
            double[][] rows = result.Imputed.ToRows(), holed = data.ToRows();
            double Dissimilarity(int column, double first, double second) =>
                first == second ? 0 : 1 - 2 * Math.Log(Share(column, first, second)) / Math.Log(Share(column, first) * Share(column, second));
            double Share(int column, params double[] codes) => rows.Count(row => codes.Contains(row[column])) / (double)rows.Length;
            var known = new Dictionary<(int, int, double), double>();
            double Term(int cluster, int column, double value) =>
                result.Imputed.Categories[column] is null
                    ? Math.Pow(value - result.Centers[cluster, column], 2)
                    : result.CategoricalWeight
                        * (
                            kcmm.Method == MixedMethod.KPrototypes
                                ? value == result.Centers[cluster, column]
                                    ? 0
                                    : 1
                                : result
                                    .TopCategories(cluster, column, 99)
                                    .Sum(entry => entry.Probability * Dissimilarity(column, value, result.Model.CodeOf(column, entry.Category)))
                        );
            double Cost(double[] row, int cluster) =>
                row.Select(
                        (value, column) =>
                            double.IsNaN(value) ? 0
                            : known.TryGetValue((cluster, column, value), out double term) ? term
                            : known[(cluster, column, value)] = Term(cluster, column, value)
                    )
                    .Sum();
            double Least(double[] row) => Enumerable.Range(0, result.ClusterCount).Min(cluster => Cost(row, cluster));

            // The clusters are those of the filled rows, and a row's own label rests on its known values.
            Sample.AssertClose(
                [[.. holed.Select(Least)], [.. rows.Select(Least)]],
                [[.. holed.Select((row, at) => Cost(row, result.Labels[at]))], [.. rows.Select(row => Cost(row, result.Predict(row)))]],
                1e-9
            );
            Assert.Equal(rows.Sum(Least), result.Objective, 1e-6);
            if (result.Converged && rows[0].Length - 1 is var last && result.Imputed.Categories[last] is null)
                Assert.Equal(rows.Where(row => result.Predict(row) == 0).Average(row => row[last]), result.Centers[0, last], 1e-9);
        });

    [Theory]
    [InlineData(4, 4, 0.1)]
    [InlineData(0, 9, 0.1)]
    [InlineData(6, 0, 0.2)]
    [InlineData(15, 25, 0.5)]
    public void Finds_the_classes_with_either_kind_of_column_and_with_few_complete_rows(int numeric, int categorical, double rate)
    {
        var data = Draw(new Random(1), 3000, numeric, categorical, rate);
        var results = Sample
            .ThreadCounts.Select(threads => new Kcmm(3) { DonorChoice = DonorChoice.Sample, Restarts = 3 }.Fit(data, new Workspace(threads)))
            .ToArray();
        Assert.InRange(Ari(results[0]), 0.97, 1);
        Assert.Equal(0, results[0].Imputed.IncompleteRowCount);
        Assert.All(results, result => Assert.Equal(results[0].Imputed.ToRows(), result.Imputed.ToRows()));
        Assert.All(results, result => Assert.Equal(results[0].Labels.ToArray(), result.Labels.ToArray()));
    }

    [Fact]
    public void A_row_of_nothing_but_unseen_categories_has_no_cluster()
    {
        var model = new Kcmm(2).Fit(Dataset.FromMixed(DatasetColumn.Categorical("kind", ["a", "a", "b", "b"]))).Model;
        Assert.Equal(-1, model.Predict(Dataset.FromMixed(DatasetColumn.Categorical("kind", ["z"])))[0]);
        Assert.Equal(-1, model.Predict([model.CodeOf(column: 0, "z")]));
    }

    [Fact]
    public void The_tree_prefers_gain_ratio_to_gain_and_keeps_unseen_values_at_their_node()
    {
        var arena = new PinnedArena();
        var features = arena.RentPacked<int>(3, 16);
        for (int row = 0; row < 16; row++)
            ((int[])[row / 2, row / 8, row % 2]).CopyTo(features[row]);
        var tree = new DecisionTree(features, [0, 1, 2], [.. Enumerable.Range(0, 16).Select(row => row / 8)], default);
        Assert.Equal(Enumerable.Range(8, 8), tree.RowsLike([0, 1, 0]).ToArray());
        Assert.Equal((16, 16), (tree.RowsLike([0, -1, 0]).Length, tree.RowsLike([0, 5, 0]).Length));
        GC.KeepAlive(arena);
    }

    [Fact]
    public void Quartiles_are_of_equal_size_in_a_skewed_column_and_keep_ties_together()
    {
        var random = new Random(3);
        double[][] rows = Sample.Rows(400, 2, (row, column) => column == 0 ? Math.Exp(3 * random.Normal()) : Math.Min(row % 10, 1));
        var data = (Dataset<double>)rows.ToDataset();
        var quartiles = new Quartiles(data.Values, [.. Enumerable.Range(0, 400)]);
        int[] ascending = [.. data.ToRows().Select(row => row[0]).Order().Select(value => quartiles.Of(value, 0))];
        Assert.Equal(Enumerable.Range(0, 400).Select(rank => rank / 100), ascending);
        Assert.Equal((0, 2, -1), (quartiles.Of(0, 1), quartiles.Of(1, 1), quartiles.Of(double.NaN, 1)));
    }

    [Theory]
    [InlineData(20)]
    [InlineData(125)]
    [InlineData(5000)]
    public void Ten_times_the_columns_give_the_trees_at_most_twenty_times_the_features_to_try(int columns)
    {
        static int[][] All(int columns) => [.. Enumerable.Range(0, columns).Select(at => SplitCandidates.For(at, columns, columns, new Rng(0, at)))];
        Assert.InRange(All(10 * columns).Sum(features => features.Length), 1, 20 * All(columns).Sum(features => features.Length));
        Assert.All(All(columns).Index(), tree => Assert.DoesNotContain(tree.Index, tree.Item));
    }

    [Fact]
    public void A_wide_table_is_still_filled_from_the_right_rows()
    {
        var holed = Draw(new Random(4), 200, 0, 1000, 0.1);
        var result = new Kcmm(3) { Restarts = 2 }.Fit(holed);
        var filled = from row in Enumerable.Range(0, 200)
                     from column in Enumerable.Range(0, holed.ColumnCount)
                     where double.IsNaN(holed[row, column])
                     select holed.Categories[column]![(int)result.Imputed[row, column]] == $"v{row % 3}" ? 1.0 : 0;
        Assert.Equal(1, Ari(result));
        Assert.InRange(filled.Average(), 0.85, 1);
    }

    [Fact]
    public void A_hundred_thousand_categories_need_no_quadratic_memory()
    {
        using var workspace = new Workspace();
        var data = Dataset.FromMixed(
            DatasetColumn.Categorical("many", Enumerable.Range(0, 150_000).Select(row => row % 50 == 1 ? null : $"{row % 102_000}")),
            DatasetColumn.Numeric("x", [.. Enumerable.Range(0, 150_000).Select(row => row % 3 * 5.0)])
        );
        Assert.Equal(1, Ari(new Kcmm(3).Fit(data, workspace)), 0.01);
        Assert.InRange(workspace.PeakBytes, 0, 60_000_000);
    }

    [Fact]
    public void Predicts_rows_with_unseen_categories_and_other_codes()
    {
        var result = new Kcmm(3).Fit(Draw(new Random(2), 600, 1, 1, 0));
        var rows = Dataset.FromMixed(
            DatasetColumn.Categorical("c0", ["new", "v2", null, "v0"]),
            DatasetColumn.Numeric("n0", [4, double.NaN, double.NaN, 0])
        );
        Assert.Equal(
            [result.Predict([double.NaN, 4]), result.Predict([double.NaN, 8]), -1, result.Predict([double.NaN, 0])],
            result.Model.Predict(rows).ToArray()
        );
        Assert.Contains("is categorical", Assert.Throws<InvalidInputException>(() => new KMeans(2).Fit(rows)).Message);
    }

    [Fact]
    public void Constant_columns_and_equal_rows_give_no_NaN()
    {
        var result = new Kcmm(2).Fit(
            Dataset.FromMixed(DatasetColumn.Categorical("c", ["a", "a", null, "a"]), DatasetColumn.Numeric("n", [1, 1, 1, double.NaN]))
        );
        Assert.Equal((1, 0.0), (result.ClusterCount, result.Objective));
        Assert.Contains("fewer distinct rows", Assert.Single(result.Warnings));
    }
}
