using FastCluster.Cli.Tests.Support;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Commands;

public class MdeCommandTests : CliTest
{
    /// <summary>Two clusters apart in y, whose upper one is mostly above what was recorded.</summary>
    private string CutOff
    {
        get
        {
            var random = new Random(1);
            double[][] full = Sample.Rows(400, 2, (row, column) => (column == 1 ? row % 2 * 10 : 0) + random.Normal());
            return Write("cut.csv", Csv(full.Map(value => value > 8 ? double.NaN : value), "x,y"));
        }
    }

    [Theory]
    [InlineData("kmeans", "-k", 2)]
    [InlineData("meanshift", "--bandwidth", 3)]
    public void The_distribution_of_the_gaps_reaches_the_fit_and_is_never_ignored(string command, string option, int value)
    {
        object[] run = [command, CutOff, option, value];
        var summary = Json([.. run, "--gap-means", "0,10", "--gap-variances", "0,1"]);
        Assert.Equal(("mde-nmar", "[200,200]"), ((string)summary["missing"]!, summary["sizes"]!.ToJsonString()));
        Assert.Equal("mde-mar", (string)Json([.. run, "--missing", "mde-mar"])["missing"]!);

        Assert.Contains("was given no mean", Json([.. run, "--missing", "mde-nmar"])["warnings"]!.ToJsonString());
        AssertFails(2, ["needs --gap-means"], [.. run, "--gap-variances", "0,1"]);
        AssertFails(2, ["only for --missing mde-nmar"], [.. run, "--missing", "drop", "--gap-means", "0,10"]);
        AssertFails(2, ["each of x, y"], [.. run, "--gap-means", "10"]);
        AssertFails(2, ["at least 0"], [.. run, "--gap-means", "0,10", "--gap-variances", "0,-1"]);

        string Ranked(params object[] more) => Json(["evaluate", .. run, "--trials", 1, .. more])["strategies"]!.ToJsonString();
        Assert.DoesNotContain("mde-nmar", Ranked());
        Assert.All(["mde-nmar", "mde-mar", "drop"], name => Assert.Contains(name, Ranked("--gap-means", "0,10")));
    }

    [Fact]
    public void Rows_that_climbed_are_predicted_by_climbing()
    {
        object[] run = ["meanshift", Path.Join(Repository, "samples/rings.csv"), "--bandwidth", 3];
        int[] climbed = Labels([.. run, "--assign", "climb", "--save-model", At("model.fcm")]);
        Assert.NotEqual(Labels(run), climbed);
        Assert.Equal(climbed, Labels("predict", At("model.fcm"), run[1]));
    }
}
