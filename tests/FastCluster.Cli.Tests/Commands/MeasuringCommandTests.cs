using FastCluster.Cli.Tests.Support;
using FastCluster.IO;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Commands;

public class MeasuringCommandTests : CliTest
{
    [Theory]
    [InlineData("independent", 4, 2.0)]
    [InlineData("dependent", 2, 0.7)]
    [InlineData("hollow", 3, 0.7)]
    [InlineData("blobs", 8, 3.5)]
    [InlineData("moons", 2, 0.1)]
    [InlineData("circles", 2, 0.1)]
    public void Each_shape_has_the_clusters_of_its_classes(string shape, int dimensions, double epsilon)
    {
        Succeed("generate", shape, "--dimensions", dimensions, "-o", At("data.csv"));
        var summary = Json("dbscan", At("data.csv"), "--eps", epsilon, "--truth", "class");
        Assert.Equal((3000, dimensions), ((int)summary["rows"]!, (int)summary["columns"]!));
        Assert.InRange((double)summary["scores"]!["ari"]!, 0.98, 1);
    }

    [Theory]
    [InlineData("random", 0.2, 0.2, 0.2)]
    [InlineData("column", 0, 0.067, 0.333)]
    [InlineData("value", 0.2, 0.067, 0.333)]
    [InlineData("class", 0.2, 0.067, 0.333)]
    public void Values_are_removed_as_the_mechanism_says(string mechanism, double firstColumn, double lowClass, double highClass)
    {
        Succeed("generate", "independent", "--rows", 9000, "--rate", 0.2, "--mechanism", mechanism, "-o", At("data.npy"));
        double[][] rows = DataFile.Read(At("data.npy")).ToRows();
        double Missing(int column, Func<int, bool> chosen) => rows.Where((_, row) => chosen(row)).Average(row => double.IsNaN(row[column]) ? 1.0 : 0);
        Assert.Equal(
            [firstColumn, lowClass, highClass],
            [Missing(0, _ => true), Missing(1, row => row % 3 == 0), Missing(1, row => row % 3 == 2)],
            (a, b) => Math.Abs(a - b) < 0.025
        );
    }

    [Fact]
    public void Without_eps_one_is_suggested_and_said()
    {
        Succeed("generate", "moons", "--rate", 0.05, "-o", At("data.csv"));
        Assert.Contains("note: Using --eps 0.", Succeed("dbscan", At("data.csv"), "-o", At("out.csv")).Messages);
        Assert.Equal("x,y,class,cluster,confidence", File.ReadLines(At("out.csv")).First());
    }

    [Fact]
    public void Score_takes_labels_from_a_column_or_from_a_file()
    {
        Succeed("generate", "independent", "--rate", 0.1, "-o", At("data.csv"), "--labels", At("classes.txt"));
        double ari = (double)
            Json("dbscan", At("data.csv"), "--eps", 0.7, "--truth", "class", "-o", At("out.csv"), "--labels", At("found.npy"))["scores"]!["ari"]!;
        var (fromColumn, fromFile) = (
            Json("score", At("out.csv"), "--truth", "class")["scores"]!,
            Json("score", At("data.csv"), At("found.npy"))["scores"]!
        );
        Assert.Equal(ari, (double)fromColumn["ari"]!, 12);

        // Classes alone do not show which rows were blank.
        int[] Numbers(string name) => [.. DataFile.Read(At(name)).ToRows().Select(row => (int)row[0])];
        double ofAllRows = new Agreement(Numbers("classes.txt"), Numbers("found.npy")).AdjustedRand;
        Assert.Equal(ofAllRows, (double)Json("score", At("classes.txt"), At("found.npy"))["scores"]!["ari"]!, 12);
        Assert.Equal((double)fromFile["silhouette"]!, (double)fromColumn["silhouette"]!, 12);
        Assert.Contains("best_match_f1", Succeed("score", At("out.csv"), "--truth", "class").Output);
        AssertFails(1, ["2 labels", "3,000 rows"], "score", At("data.csv"), Write("short.txt", "0\n1\n"));
    }

    [Fact]
    public void Evaluate_ranks_every_strategy()
    {
        Succeed("generate", "dependent", "--dimensions", 6, "--rows", 900, "-o", At("data.csv"));
        var ranking = Json("evaluate", "dbscan", At("data.csv"), "--eps", 2.5, "--rate", 0.2, "--truth", "class")["strategies"]!.AsArray();
        Assert.Equal(["auto", "ci", "drop", "li", "mean", "partial"], ranking.Select(entry => (string)entry!["name"]!).Order());
        Assert.Equal(ranking.OrderByDescending(entry => (double)entry!["ari"]!), ranking);
        double Recovery(string name) => (double)ranking.Single(entry => (string)entry!["name"]! == name)!["ari"]!;
        Assert.True(Recovery("auto") > Recovery("drop") + 0.5);
    }
}
