using FastCluster.Cli.Tests.Support;
using FastCluster.IO;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Commands;

public class OutputTests : CliTest
{
    private const string Text =
        "zip,x,<b>y</b>,note\n007,1.50,-2,=SUM(A1)\n010,1.6,-2.0,\"a,\"\"b\"\"\"\n011,9,5,</script>\u001b[2J[red]\n012,9.1,5,=SUM(A1)\n";

    private string Input => Write("in.csv", Text);

    [Fact]
    public void Every_cell_is_kept_but_a_formula_is_guarded()
    {
        Succeed("dbscan", Input, "--eps", 1, "--min-points", 2, "--columns", "2-3", "-o", At("out.csv"));
        Assert.Equal(
            "zip,x,<b>y</b>,note,cluster\n007,1.50,-2,'=SUM(A1),0\n010,1.6,-2.0,\"a,\"\"b\"\"\",0\n011,9,5,</script>\u001b[2J[red],1\n012,9.1,5,'=SUM(A1),1\n",
            File.ReadAllText(At("out.csv"))
        );
    }

    [Fact]
    public void Parquet_keeps_types_and_nulls_through_two_runs()
    {
        Succeed(
            "dbscan",
            Write("in.csv", "zip,count,x,note\n007,9007199254740993,1.5,a\n010,,1.75,\n011,3,,b\n012,4,9,a\n"),
            "--eps",
            1,
            "--min-points",
            1,
            "--columns",
            "x",
            "-o",
            At("first.parquet")
        );
        Succeed("dbscan", At("first.parquet"), "--eps", 1, "--min-points", 1, "--columns", "x", "-o", At("second.parquet"));
        Succeed("kmeans", At("second.parquet"), "-k", 1, "--columns", "x", "-o", At("out.csv"));
        Assert.Equal(
            "zip,count,x,note,cluster,cluster_2,cluster_3\n007,9007199254740993,1.5,a,0,0,0\n010,,1.75,,0,0,0\n011,3,,b,-1,-1,-1\n012,4,9,a,1,1,0\n",
            File.ReadAllText(At("out.csv"))
        );
    }

    [Fact]
    public void Added_columns_have_the_decimal_mark_of_the_file()
    {
        Succeed("fuzzy", Write("in.csv", "a;b\n1,5;1\n2,25;NA\n9,5;8\n8;9\n"), "-k", 2, "-o", At("out.csv"), "--imputed", At("filled.csv"));
        Assert.Matches(@"^a;b;cluster;confidence\n1,5;1;\d;0,9\d+\n[^.]*$", File.ReadAllText(At("out.csv")));
        Assert.Matches(@"\n2,25;1,\d+\n", File.ReadAllText(At("filled.csv")));
    }

    [Fact]
    public void Imputed_keeps_the_other_columns_in_their_places()
    {
        string path = Write("in.csv", "id,x,name,y\n007,1,ann,2\n010,,bo,4\n011,3,cy,6\n");
        Succeed("kmeans", path, "-k", 1, "--imputed", At("filled.csv"));
        Assert.Equal("id,x,name,y\n007,1,ann,2\n010,2,bo,4\n011,3,cy,6\n", File.ReadAllText(At("filled.csv")));

        Succeed("kmeans", path, "-k", 1, "--imputed", At("filled.npy"));
        Assert.Equal([[1, 2], [2, 4], [3, 6]], DataFile.Read(At("filled.npy")).ToRows());
    }

    [Theory]
    [InlineData("dbscan --eps 5")]
    [InlineData("meanshift")]
    [InlineData("kmeans -k 2")]
    public void Unequal_scales_get_a_warning_until_they_are_scaled(string command)
    {
        object[] arguments = [.. command.Split(' '), Write("in.csv", "age,income\n20,10000\n30,52000\n25,90000\n41,31000\n")];
        Assert.Contains("'income' spans", Json(arguments)["warnings"]!.AsArray().Select(warning => $"{warning}").Last());
        Assert.DoesNotContain("spans", Succeed([.. arguments, "--scale", "zscore"]).Messages);
    }

    [Theory]
    [InlineData("mixed")]
    [InlineData("fuzzy")]
    public void A_range_of_k_finds_the_number_of_groups(string command)
    {
        var random = new Random(1);
        var lines = Enumerable.Range(0, 200).Select(row => $"{10 * (row % 4) + random.Normal():F2},{"abcd"[row % 4]}\n");
        var summary = Json(command, Write("in.csv", "x,kind\n" + string.Concat(lines)), "-k", "2-6");
        Assert.Equal((4, 5), ((int)summary["k"]!, summary["silhouettes"]!.AsObject().Count));
    }

    [Fact]
    public void A_failure_leaves_an_older_file_whole_and_no_other()
    {
        Write("labels.txt", "old");
        AssertFails(1, ["holds text"], "kmeans", Input, "-k", 2, "--scale", "range", "--labels", At("labels.txt"), "-o", At("out.npy"));
        Assert.Equal("old", File.ReadAllText(At("labels.txt")));
        Assert.Equal(["in.csv", "labels.txt"], Directory.GetFiles(Folder).Select(Path.GetFileName).Order());
    }

    [Fact]
    public void Text_from_the_file_stays_text_in_the_report_and_the_terminal()
    {
        string shown = Succeed("mixed", Input, "-k", 4, "--report", At("report.html")).Output,
            page = File.ReadAllText(At("report.html"));
        Assert.Contains("[red]", shown);
        Assert.DoesNotContain('\u001b', shown);
        Assert.Contains("&lt;b&gt;y&lt;/b&gt;", page);
        Assert.Equal(2, page.Split("</script>").Length - 1);
        Assert.DoesNotMatch("<b>|https?:", page);
        Assert.Contains("fastcluster mixed ", page);
    }

    [Theory]
    [InlineData("x\n1\n")]
    [InlineData("x,y,z\n")]
    [InlineData("x,y,z\n1,1,1\n1,1,1\n,,\n1,,1\n")]
    public void A_report_can_be_made_of_next_to_nothing(string text)
    {
        Succeed("dbscan", Write("in.csv", text), "--eps", 1, "--report", At("report.html"));
        Assert.Contains("k-distance curve", File.ReadAllText(At("report.html")));
    }

    [Fact]
    public void Inspect_describes_columns_and_suggests_a_command_that_works()
    {
        string path = Write("in.csv", "a,b,empty,odd\n1,1000,,1\n2,,,2\n3,,,x\n4,9000,,3\n");
        var summary = Json("inspect", path);
        Assert.Equal(
            """{"name":"b","type":"numeric","missing":2,"min":1000,"max":9000,"mean":5000,"distinct":null,"problem":null,"unit":null}""",
            summary["column_details"]![1]!.ToJsonString()
        );
        Assert.Equal("""[{"missing":["empty"],"rows":2},{"missing":["b","empty"],"rows":2}]""", summary["patterns"]!.ToJsonString());
        Assert.Equal($"fastcluster dbscan {path} --ignore 4 --scale zscore --report report.html", (string)summary["suggestion"]!);
        Succeed("dbscan", path, "--ignore", "4", "--scale", "zscore");
    }
}
