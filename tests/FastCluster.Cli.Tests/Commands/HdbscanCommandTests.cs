using FastCluster.Cli.Tests.Support;
using FastCluster.IO;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Commands;

public class HdbscanCommandTests : CliTest
{
    private string Line => Write("line.csv", "x\n0\n1\n3\n20\n22\n23\n60\n");

    [Fact]
    public void The_tree_the_scores_and_the_cuts_are_those_worked_by_hand()
    {
        var summary = Json("hdbscan", Line, "--min-cluster-size", 3, "--min-points", 2, "--tree", At("tree.npy"), "--scores", At("scores.csv"),
            "--cut-eps", "1,17", "--cut-labels", At("cuts.csv"));
        Assert.Equal("[3,3]", summary["sizes"]!.ToJsonString());
        Assert.Equal("""[{"eps":1,"clusters":2,"noise":3},{"eps":17,"clusters":1,"noise":1}]""", summary["cuts"]!.ToJsonString());

        var edges = DataFile.Read(At("tree.npy")).ToRows().Select(edge => (edge[..2].Min(), edge[..2].Max(), edge[2]));
        Assert.Equal([(0, 1, 1), (1, 2, 2), (2, 3, 17), (3, 4, 2), (4, 5, 1), (5, 6, 37)], edges.Order());
        string[] scores = File.ReadAllLines(At("scores.csv"));
        Assert.Equal(["strength,outlier_score,core_distance", "1,0,1", $"0,{1 - 2.0 / 37},37"], [scores[0], scores[1], scores[^1]]);
        Assert.Equal("eps_1,eps_17\n0,0\n0,0\n-1,0\n-1,0\n1,0\n1,0\n-1,-1\n", File.ReadAllText(At("cuts.csv")));
    }

    [Fact]
    public void An_excluded_row_is_no_noise_in_a_cut() =>
        Assert.Equal(
            """[{"eps":17,"clusters":1,"noise":0}]""",
            Json("hdbscan", Line, "--min-points", 2, "--where", "x<60", "--cut-eps", 17)["cuts"]!.ToJsonString()
        );

    [Theory]
    [InlineData("hdbscan")]
    [InlineData("dbscan")]
    public void The_rings_need_no_option(string command) =>
        Assert.Equal(3, (int)Json(command, Path.Join(Repository, "samples/rings.csv"))["clusters"]!);

    [Theory]
    [InlineData("--min-points 9", "too few")]
    [InlineData("--min-cluster-size 4", "--allow-single-cluster")]
    public void All_noise_comes_with_its_cause(string options, string hint) =>
        Assert.Contains(hint, Succeed(["hdbscan", Line, .. options.Split(' ')]).Messages);

    [Fact]
    public void Options_that_cannot_work_are_refused()
    {
        AssertFails(2, ["--cut-labels needs --cut-eps"], "hdbscan", Line, "--cut-labels", At("cuts.csv"));
        AssertFails(2, ["at least 2"], "hdbscan", Line, "--min-cluster-size", 1);
        AssertFails(1, ["above the greatest"], "hdbscan", Line, "--min-cluster-size", 5, "--max-cluster-size", 4);
    }
}
