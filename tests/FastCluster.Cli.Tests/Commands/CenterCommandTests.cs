using FastCluster.Cli.Tests.Support;
using FastCluster.IO;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Commands;

public class CenterCommandTests : CliTest
{
    public CenterCommandTests() => Succeed("generate", "independent", "-k", 4, "--dimensions", 3, "--rows", 800, "--rate", 0.1, "-o", Data);

    private string Data => At("data.csv");

    [Fact]
    public void A_range_of_k_is_settled_by_silhouette()
    {
        var summary = Json("kmeans", Data, "-k", "2-7", "--truth", "class");
        Assert.Equal((4, 6), ((int)summary["k"]!, summary["silhouettes"]!.AsObject().Count));
        Assert.InRange((double)summary["scores"]!["ari"]!, 0.99, 1);
    }

    [Fact]
    public void Written_centres_start_a_run_that_stays_where_it_is()
    {
        int[] labels = Labels("kmeans", Data, "-k", 4, "--scale", "zscore", "--centers", At("centers.csv"));
        Assert.Equal(labels, Labels("kmeans", Data, "--init", At("centers.csv"), "--scale", "zscore", "--max-iterations", 1));
        AssertFails(1, ["must be 3 complete rows"], "kmeans", Data, "-k", 3, "--init", At("centers.csv"));
        AssertFails(1, ["it is an input"], "kmeans", Data, "--init", At("centers.csv"), "--centers", At("centers.csv"));
    }

    [Fact]
    public void A_bad_k_is_refused()
    {
        AssertFails(2, ["-k must be"], "kmeans", Data, "-k", 0);
        AssertFails(2, ["-k is required"], "kmeans", Data);
        AssertFails(1, ["data.csv", "900 clusters", "usable rows"], "kmeans", Data, "-k", 900);
    }

    [Fact]
    public void Mean_shift_says_what_bandwidth_it_estimated()
    {
        Assert.Contains("estimated bandwidth", Succeed("meanshift", Data).Output);
        Assert.Equal(4, (int)Json("meanshift", Data, "--bandwidth", 4, "--seeding", "bins")["clusters"]!);
    }

    [Fact]
    public void Fuzzy_writes_memberships_and_refuses_a_senseless_combination()
    {
        var summary = Json("fuzzy", Data, "-k", 4, "--model", "gk", "--memberships", At("u.csv"), "--truth", "class");
        Assert.Equal((4, 3), (summary["covariances"]!.AsArray().Count, summary["covariances"]![0]!.AsArray().Count));
        Assert.InRange((double)summary["scores"]!["ari"]!, 0.98, 1);
        Assert.All(DataFile.Read(At("u.csv")).ToRows(), row => Assert.Equal(1, row.Sum(), 9));
        AssertFails(2, ["class-specific needs --model fmle"], "fuzzy", Data, "-k", 4, "--missing", "class-specific");
        AssertFails(2, ["--fuzzifier must be above 1"], "fuzzy", Data, "-k", 4, "--fuzzifier", 1);
    }

    [Theory]
    [InlineData("fuzzy -k 4", 4)]
    [InlineData("fuzzy -k 4 --model fmle", 5)]
    [InlineData("kmeans -k 4", 9)]
    [InlineData("meanshift --bandwidth 4", 6)]
    public void Evaluate_tries_every_strategy(string command, int strategies) =>
        Assert.Equal(strategies, Json(["evaluate", .. command.Split(' '), Data, "--trials", 1])["strategies"]!.AsArray().Count);
}
