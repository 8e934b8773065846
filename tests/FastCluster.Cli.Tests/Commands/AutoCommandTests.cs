using FastCluster.Cli.Tests.Support;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Commands;

public class AutoCommandTests : CliTest
{
    [Theory]
    [InlineData("samples/rings.csv", "hdbscan")]
    [InlineData("samples/rings.csv --seed 4 --na 0 --na 1 --truth class", "hdbscan")]
    [InlineData("samples/rings.csv --columns x,y,class", "mixed")]
    [InlineData("samples/places.csv", "hdbscan")]
    [InlineData("samples/frame.png --intrinsics 260,260,159.5,119.5", "dbscan")]
    [InlineData("blobs", "mixture")]
    [InlineData("noise", "hdbscan")]
    public void The_command_that_it_prints_gives_the_same_labels(string given, string chosen)
    {
        var random = new Random(1);
        string[] words = given.Split(' ');
        words[0] = words[0] switch
        {
            "blobs" => Write("in.csv", Csv(random.Blobs(400, 6, 3).WithHoles(0.1, random), "a,b,c,d,e,f")),
            "noise" => Write("in.csv", Csv(Sample.Rows(400, 2, (_, _) => random.Normal()), "a,b")),
            var sample => Path.Join(Repository, sample),
        };
        var summary = Json(["auto", .. words]);
        string[] plain = ((string)summary["command"]!).Split(' ')[1..];
        Assert.Equal((chosen, chosen, given != "noise"), ((string)summary["chosen"]!, plain[0], (bool)summary["has_clusters"]!));
        Assert.Equal(Labels(["auto", .. words]), Labels(plain));
    }

    [Fact]
    public void An_output_that_the_chosen_method_lacks_is_named_and_the_others_are_written()
    {
        var run = Succeed("auto", Path.Join(Repository, "samples/rings.csv"), "--memberships", At("no.csv"), "--centers", At("centers.csv"));
        Assert.Contains("--memberships was not written", run.Messages);
        Assert.Equal((false, 4), (File.Exists(At("no.csv")), File.ReadAllLines(At("centers.csv")).Length));
    }

    [Fact]
    public void A_range_of_components_is_picked_from_by_BIC()
    {
        var summary = Json(
            "mixture",
            Write("in.csv", Csv(new Random(1).Blobs(600, 2, 3, spread: 30), "x,y")),
            "-k",
            "1-5",
            "--covariance",
            "diagonal"
        );
        Assert.Equal((3, (double)summary["bic"]!), ((int)summary["k"]!, summary["bics"]!.AsObject().Min(entry => (double)entry.Value!)));
        Assert.Equal(14 * Math.Log(600) - 2 * (double)summary["log_likelihood"]!, (double)summary["bic"]!, 6);
        Assert.Equal(0, (double)summary["covariances"]![2]![0]![1]!);
    }
}
