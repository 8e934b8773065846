using FastCluster.Cli.Tests.Support;

namespace FastCluster.Cli.Tests.Commands;

public class MetricCommandTests : CliTest
{
    /// <summary>Two sites of three, about 11 m between neighbours; the second lies across 180°.</summary>
    private const string Trips =
        "fare,pickup_longitude,pickup_latitude,riders\n5,10,60,1\n7,10,60.0001,1\n9,10,60.0002,1\n5,179.9999,-17,3\n6,-180,-17,2\n8,-179.9999,-17,1\n";

    [Theory]
    [InlineData("")]
    [InlineData("--columns 2,3")]
    [InlineData("--columns 3,2")]
    public void Haversine_finds_the_place_by_name_in_either_order_and_its_model_does_too(string columns)
    {
        string file = Write("trips.csv", Trips);
        object[] fit = ["dbscan", file, "--metric", "haversine", "--eps", 12, "--min-points", 2, "--save-model", At("m.fcm")];
        Assert.Equal([0, 0, 0, 1, 1, 1], Labels([.. fit, .. columns.Split(' ', StringSplitOptions.RemoveEmptyEntries)]));
        Assert.Equal([0, 0, 0, 1, 1, 1], Labels("predict", At("m.fcm"), file));
    }

    [Fact]
    public void Weights_count_and_are_not_clustered_on()
    {
        string file = Write("trips.csv", Trips);
        Assert.Equal([-1, -1, -1, 0, 0, 0], Labels("dbscan", file, "--metric", "haversine", "--eps", 12, "--min-points", 5, "--weights", "riders"));
        var summary = Json("kmeans", file, "-k", 1, "--columns", "fare,riders", "--weights", "riders");
        Assert.Equal(56 / 9.0, (double)Assert.Single(summary["centers"]![0]!.AsArray())!, 12);
        AssertFails(1, ["weight of row 2 is missing"], "kmeans", Write("gap.csv", "a,w\n1,1\n2,\n"), "-k", 1, "--weights", "w");
        AssertFails(1, ["'w'", "needs numbers"], "kmeans", Write("text.csv", "a,w\n1,few\n2,many\n"), "-k", 1, "--weights", "w");
    }

    [Fact]
    public void Inspect_suggests_haversine_for_places_and_cosine_for_rows_of_unit_length()
    {
        string Suggestion(string text) => (string)Json("inspect", Write("data.csv", text))["suggestion"]!;
        Assert.Contains("--columns 3,2 --metric haversine", Suggestion(Trips));
        Assert.Contains("--metric cosine", Suggestion("a,b,c\n0.6,0.8,0\n0,-0.28,0.96\n0.7,,0.6\n"));
        Assert.DoesNotContain("--metric", Suggestion("plate,along\n0.6,0.7\n0.1,0.9\n"));
        Assert.DoesNotContain("--metric", Suggestion("lat,lon\n5400000,20\n5400010,21\n"));
    }
}
