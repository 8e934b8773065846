using FastCluster.Cli.Tests.Support;
using FastCluster.IO;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Commands;

public class DbscanCommandTests : CliTest
{
    private const string Points = "x,y\n0,0\n0,1\n,\n9,9\n9,8\n0,\n50,50\n";

    [Fact]
    public void The_json_has_the_promised_fields()
    {
        var json = Json("dbscan", Write("a.csv", Points), "--eps", 1.5, "--min-points", 2, "--repeat", 3);
        Assert.Equal([7, 2, 2, 1, 1], new[] { "rows", "columns", "clusters", "noise", "blank" }.Select(name => (int)json[name]!));
        Assert.All(["read", "cluster", "write"], part => Assert.InRange((double)json["seconds"]![part]!, 0, 60));
    }

    [Fact]
    public void The_json_names_the_index_that_ran()
    {
        string Blob(int columns) =>
            Write($"{columns}.csv", string.Join('\n', new Random(1).Blobs(600, columns, 1).Select(row => string.Join(',', row))));
        Assert.Equal("all-pairs", (string)Json("dbscan", Write("a.csv", Points), "--eps", 1.5)["index"]!);
        Assert.Equal("grid", (string)Json("dbscan", Blob(2), "--eps", 1)["index"]!);
        Assert.Equal("tree-join", (string)Json("dbscan", Blob(8), "--eps", 1)["index"]!);
        Assert.Equal("wide", (string)Json("dbscan", Blob(70), "--eps", 1)["index"]!);
        Assert.Equal("tree", (string)Json("hdbscan", Blob(2))["index"]!);
    }

    [Theory]
    [InlineData("auto", 0)]
    [InlineData("li", 0)]
    [InlineData("ci", 0)]
    [InlineData("mean", 0)]
    [InlineData("partial", 0)]
    [InlineData("drop", -1)]
    public void There_is_one_label_for_each_row(string strategy, int incomplete) =>
        Assert.Equal(
            [0, 0, -1, 1, 1, incomplete, -1],
            Labels("dbscan", Write("a.csv", Points), "--eps", 1.5, "--min-points", 2, "--missing", strategy)
        );

    [Fact]
    public void Imputed_values_come_back_in_the_input_units()
    {
        Succeed(
            "dbscan",
            Write("a.csv", Points),
            "--eps",
            0.03,
            "--min-points",
            2,
            "--missing",
            "li",
            "--sequential",
            "--scale",
            "range",
            "--imputed",
            At("filled.npy"),
            "--labels",
            At("labels.npy")
        );
        Sample.AssertClose(
            [
                [0, 0],
                [0, 1],
                [double.NaN, double.NaN],
                [9, 9],
                [9, 8],
                [0, 0.5],
                [50, 50],
            ],
            DataFile.Read(At("filled.npy")).ToRows(),
            1e-9
        );
        Assert.Equal([0, 0, -1, 1, 1, 0, -1], DataFile.Read(At("labels.npy")).ToRows().Select(row => row[0]));
    }

    [Fact]
    public void A_header_alone_is_an_empty_table() => Assert.Empty(Labels("dbscan", Write("a.csv", "x,y\n"), "--eps", 1));

    [Theory]
    [InlineData("--eps", "0", "positive, finite")]
    [InlineData("--eps", "-1", "positive, finite")]
    [InlineData("--eps", "NaN", "positive, finite")]
    [InlineData("--eps", "1e999", "positive, finite")]
    [InlineData("--min-points", "0", "at least 1")]
    [InlineData("--missing", "magic", "one of auto, li, ci, mean, partial, drop")]
    [InlineData("--threads", "0", "from 1 to")]
    [InlineData("--output", "out.xlsx", "cannot write '.xlsx'")]
    public void Bad_options_are_usage_errors(string option, string value, string rule) =>
        AssertFails(2, [option, rule], "dbscan", Write("a.csv", Points), option, value);

    [Theory]
    [InlineData("x,y\n1,2\n3,inf\n", "Column 'y' is infinite in row 2")]
    [InlineData("x,y\n1,2\n3\n4,5\n", "Line 3 has 1 cell")]
    [InlineData("x,y\n1,2\n3,4\n4,5,6\n", "Line 4 has 3 cells")]
    [InlineData("x,y\n?,\n,NA\n", "Column 'x' has no value")]
    [InlineData("", "empty")]
    public void Bad_input_names_the_cause_and_the_place(string text, string cause) =>
        AssertFails(1, ["a.csv", cause], "dbscan", Write("a.csv", text), "--eps", 1);

    [Fact]
    public void An_interruption_exits_with_130_and_leaves_older_files_whole()
    {
        string older = Write("labels.txt", "older");
        Interruption.Cancel();
        AssertFails(130, ["Interrupted"], "dbscan", Write("a.csv", Points), "--eps", 1, "--labels", older);
        Assert.Equal("older", File.ReadAllText(older));
        Assert.Equal(2, Directory.GetFiles(Folder).Length);
    }

    [PublicDataTheory]
    [InlineData("kinect-table", 0.015, 4, 241_407, 9, 3)]
    [InlineData("kinect-table", 0.05, 50, 241_407, 1, 0)]
    [InlineData("kinect-room", 0.015, 4, 249_647, 1490, 1995)]
    [InlineData("laser-room", 0.1, 10, 112_586, 125, 11_600)]
    [InlineData("airborne-utm", 2.5, 8, 486_800, 750, 12_632)]
    public void Real_clouds_have_the_counts_that_scikit_learn_finds(string cloud, double epsilon, int minPoints, int valid, int clusters, int noise)
    {
        var json = Json("dbscan", PublicData.At($"clouds/{cloud}.pcd"), "--eps", epsilon, "--min-points", minPoints);
        Assert.Equal((valid, clusters, noise), ((int)json["rows"]! - (int)json["blank"]!, (int)json["clusters"]!, (int)json["noise"]!));
    }
}
