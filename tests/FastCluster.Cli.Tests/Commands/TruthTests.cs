using System.Text.Json.Nodes;
using FastCluster.Cli.Tests.Support;

namespace FastCluster.Cli.Tests.Commands;

/// <summary>Two classes of 20 rows in a line, which eps 0.3 merges, so the ARI is 0. A third class takes no part in the fit.</summary>
public class TruthTests : CliTest
{
    private string Table(string otherRow) =>
        Write("data.csv", $"x,y,truth\n{string.Concat(Enumerable.Range(0, 40).Select(row => $"{row}e-1,0,{row / 20}\n"))}"
            + $"{string.Concat(Enumerable.Repeat($"{otherRow},2\n", 300))}1,0,\n");

    private void AssertAri(double expected, string note, params object[] arguments)
    {
        var run = Succeed([.. arguments, "--truth", "truth", "--json"]);
        Assert.Equal(expected, (double)JsonNode.Parse(run.Output)!["scores"]!["ari"]!, 12);
        Assert.Contains($"note: The scores leave out 301 rows: {note} and 1 with no class.", run.Messages);
    }

    [Theory]
    [InlineData(",", "300 blank", "--seed", "0")]
    [InlineData("50,0", "300 excluded", "--where", "x<10")]
    [InlineData("50,0", "300 excluded", "--range", "0,10")]
    public void Rows_that_take_no_part_are_not_scored(string otherRow, string note, string option, string value)
    {
        string data = Table(otherRow);
        AssertAri(0, note, "dbscan", data, "--eps", 0.3, option, value, "--save-model", At("model.fcm"), "--report", At("report.html"));
        Assert.Contains("20 misclassified, over 40 of 341 rows", File.ReadAllText(At("report.html")));
        AssertAri(0, note, "predict", At("model.fcm"), data);

        var ranking = Json("evaluate", "dbscan", data, "--eps", 0.3, option, value, "--rate", 0, "--truth", "truth")["strategies"]!.AsArray();
        Assert.All(ranking, entry => Assert.Equal(0, (double)entry!["truth_ari"]!, 12));
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("kmeans", "-k", "2-4")]
    [InlineData("hdbscan")]
    public void The_scores_are_those_of_the_other_rows(params string[] command)
    {
        object[] arguments = [command[0], Table(","), .. command[1..]];
        int[] labels = Labels([.. arguments, "--truth", "truth"]);
        AssertAri(new Agreement([.. Enumerable.Range(0, 40).Select(row => row / 20)], labels.AsSpan(0, 40)).AdjustedRand, "300 blank", arguments);
    }

    [Fact]
    public void Score_leaves_out_the_same_rows()
    {
        Succeed("dbscan", Table(","), "--eps", 0.3, "--truth", "truth", "-o", At("out.csv"));
        AssertAri(0, "300 blank", "score", At("out.csv"));
        Succeed("dbscan", Table("50,0"), "--eps", 0.3, "--truth", "truth", "-o", At("out.csv"));
        AssertAri(0, "300 excluded", "score", At("out.csv"), "--where", "x<10");
    }

    [Fact]
    public void Noise_and_rows_that_a_strategy_drops_are_scored()
    {
        var run = Succeed("dbscan", Table("50,"), "--eps", 0.3, "--missing", "drop", "--truth", "truth");
        Assert.Contains("20 misclassified, over 340 of 341 rows", run.Output);
    }
}
