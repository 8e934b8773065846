using FastCluster.Tests.Support;

namespace FastCluster.Tests.Metrics;

public class MetricTests
{
    [Fact]
    public void Scores_of_a_small_case_are_those_worked_by_hand()
    {
        var scores = new Agreement([0, 0, 0, 1, 1, 1], [5, 5, -1, -1, 7, 7]);
        Assert.Equal(2, scores.Purity * 6 - 3, 12);
        Assert.Equal(1, scores.Misclassified);
        Assert.Equal(10.0 / 15, scores.Rand, 12);
        Assert.Equal(0.8 / 3.3, scores.AdjustedRand, 12);
        Assert.Equal(4.0 / 9, scores.PairF1, 12);
        Assert.Equal(0.8, scores.BestMatchF1, 12);
        Assert.Equal(2.0 / 3, scores.Homogeneity, 12);
        Assert.Equal(2.0 / 3 * Math.Log(2) / Math.Log(3), scores.Completeness, 12);
    }

    [Fact]
    public void Adjusted_information_subtracts_the_mean_over_all_permutations()
    {
        int[] truth = [0, 0, 0, 1, 1, 2],
            labels = [0, 0, 1, 1, 1, 1];
        static IEnumerable<int[]> Orders(int[] items) =>
            items.Length == 0
                ?
                [
                    [],
                ]
                : items.SelectMany((first, at) => Orders([.. items[..at], .. items[(at + 1)..]]).Select(rest => rest.Prepend(first).ToArray()));
        double chance = Orders(labels).Average(order => new Agreement(truth, order).NormalizedMutualInformation);
        var scores = new Agreement(truth, labels);
        Assert.Equal((scores.NormalizedMutualInformation - chance) / (1 - chance), scores.AdjustedMutualInformation, 12);
    }

    [Theory]
    [InlineData(new int[0], new int[0])]
    [InlineData(new[] { 1, 1, 1 }, new[] { 2, 2, 2 })]
    [InlineData(new[] { 1, 2, 3 }, new[] { 6, 5, 4 })]
    public void Equal_partitions_score_one_however_trivial(int[] truth, int[] labels)
    {
        var scores = new Agreement(truth, labels);
        Assert.All([scores.Rand, scores.AdjustedRand, scores.NormalizedMutualInformation, scores.AdjustedMutualInformation, scores.PairF1], score =>
            Assert.Equal(1, score, 12)
        );
    }

    [Fact]
    [Trait("Category", "Vector")]
    public void The_silhouette_is_that_of_plain_loops() => Sample.ForSeeds(20, random =>
        {
            double[][] rows =
            [
                .. random
                    .Blobs(random.Next(12, 90), random.Pick(2, 3, 11, 40, 70), 3)
                    .WithHoles(random.Pick(0, 0.3), random)
                    .Where(row => !row.IsBlank()),
            ];
            int[] labels = [.. rows.Select((_, row) => row == 0 ? 9 : random.Next(-1, 3))];
            double? Distance(double[] a, double[] b) =>
                a.Zip(b).Count(pair => !double.IsNaN(pair.First + pair.Second)) is > 0 and var shared
                    ? Math.Sqrt(Sample.SquaredDistance(a, b) * a.Length / shared)
                    : null;
            double? Mean(int row, int group) =>
                Enumerable
                    .Range(0, rows.Length)
                    .Where(other => other != row && labels[other] == group)
                    .Average(other => Distance(rows[row], rows[other]));
            double expected = Enumerable
                .Range(0, rows.Length)
                .Average(row =>
                    (Mean(row, labels[row]), labels.Distinct().Where(group => group != labels[row]).Min(group => Mean(row, group)))
                        is ({ } own, { } next)
                        ? (next - own) / Math.Max(own, next)
                        : 0
                );
            Assert.Equal(expected, Silhouette.Score(rows.ToDataset(), labels)!.Value, 1e-12);
        });

    [Fact]
    public void A_sampled_silhouette_is_close_and_one_cluster_has_none()
    {
        var data = new Random(1).Blobs(4000, 2, 4).ToDataset();
        int[] labels = [.. Enumerable.Range(0, 4000).Select(row => row % 4)];
        Assert.Equal(Silhouette.Score(data, labels)!.Value, Silhouette.Score(data, labels, maxRows: 700)!.Value, 0.03);
        Assert.Null(Silhouette.Score(data, new int[4000]));
    }
}
