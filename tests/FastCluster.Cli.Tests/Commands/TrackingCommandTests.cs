using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using FastCluster.Cli.Tests.Support;
using FastCluster.IO;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Commands;

public class TrackingCommandTests : CliTest
{
    private static readonly string[] Window = ["--eps", "1", "--min-points", "3", "--window", "100"];

    [Fact]
    public void Ids_go_to_every_output()
    {
        // In the second frame the rows of the far blob come first, so its number is the other's id; and the near one is gone in the third.
        string[] frames = [Frame("a", 0, 50), Frame("b", 50.5, 0.5), Frame("c", 51)];
        string[] outputs =
        [
            "-o",
            At("{name}.out.csv"),
            "--labels",
            At("{name}.txt"),
            "--split",
            At("{name}-{cluster}.csv"),
            "--report",
            At("{name}.html"),
        ];
        var lines = Lines(Succeed(["dbscan", .. frames, "--eps", 1, "--track", "--max-missed", 0, "--json", .. outputs]));

        Assert.Equal(["[0,1]", "[1,0]", "[1]"], lines.Select(line => line["ids"]!.ToJsonString()));
        Assert.Equal("""[{"kind":"death","id":0}]""", lines[2]["events"]!.ToJsonString());
        Assert.Equal(
            (1, 2, 0.5),
            (
                (int)lines[2]["geometry"]![0]!["id"]!,
                (int)lines[2]["tracks"]![0]!["age"]!,
                Math.Round((double)lines[2]["tracks"]![0]!["velocity"]![0]!, 9)
            )
        );
        Assert.Equal(
            ("1", true),
            (File.ReadLines(At("b.txt")).First(), File.ReadLines(At("b.out.csv")).ElementAt(1).EndsWith(",1", StringComparison.Ordinal))
        );
        Assert.Equal([At("c-1.csv")], Directory.GetFiles(Folder, "c-*"));
        Assert.Contains("\"labels\":[1,1,", File.ReadAllText(At("c.html")));

        Succeed(["fuzzy", .. frames[..2], "-k", 2, "--track", "--centers", At("{name}.centers.csv"), "--memberships", At("{name}.members.csv")]);
        double PlaceOfFirst(string name) => DataFile.Read(At($"{name}.centers.csv")).ToRows().Single(center => center[2] == 0)[0];
        Assert.Equal(PlaceOfFirst("a") + 0.5, PlaceOfFirst("b"), 1e-3);
    }

    [Fact]
    public void Rows_with_names_carry_their_clusters_ids_anywhere()
    {
        string first = Write("may.csv", "who,x\nann,0\nbo,1\ncy,50\ndi,51\n"),
            second = Write("june.csv", "who,x\ndi,0\ncy,1\nbo,50\nann,51\n");
        string Ids(params string[] more) =>
            Lines(Succeed(["dbscan", first, second, "--eps", 2, "--min-points", 2, "--track", "--json", .. more]))[1]["ids"]!.ToJsonString();
        Assert.Equal(("[0,1]", "[1,0]"), (Ids(), Ids("--row-id", "who")));
        AssertFails(2, ["--row-id needs --track"], "dbscan", first, "--row-id", "who");
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("npy")]
    public void Each_line_has_the_clusters_of_its_window(string format)
    {
        double[][] rows = new Random(1).Blobs(430, 2, 4);
        OutputFiles.WriteOne(At($"rows.{format}"), stream => TableWriter.Write(Table.Of(rows.ToDataset()), $"rows.{format}", stream, default));
        var lines = Lines(Succeed(["stream", At($"rows.{format}"), .. Window, "--every", 60, "--with-labels"]));
        Assert.Equal([60, 120, 180, 240, 300, 360, 420, 430], lines.Select(line => (int)line["rows"]!));
        Assert.All(lines, line =>
        {
            var fit = new Dbscan(1, 3).Fit(rows[Math.Max((int)line["rows"]! - 100, 0)..(int)line["rows"]!].ToDataset());
            var clusters = line["clusters"]!.AsArray();
            Assert.Equal(fit.NoiseCount, (int)line["noise"]!);
            Assert.Equal(fit.Geometry.Select(cluster => cluster.Count), clusters.Select(cluster => (int)cluster!["count"]!));
            Assert.Equal(
                fit.Labels.Select(label => label < 0 ? label : (int)clusters[label]!["id"]!),
                line["labels"]!.AsArray().Select(id => (int)id!)
            );
        });
    }

    [Fact]
    public void Bad_lines_are_reported_and_passed_over()
    {
        string[] lines =
        [
            "when,name,x,y", "2026-01-01T00:00:00,\"a, b\",0,0", "oops", "2026-01-01T00:00:01,c,0,", "2026-01-01T00:00:02,d,x1,0", "",
            "2026-01-01T00:00:03,e,0,inf", "soon,f,0,0", new('9', 3 << 20), "2026-01-01T00:00:04,g,0,0,0", "2026-01-01T00:01:00,h,1,1",
        ];
        StandardInput = Encoding.UTF8.GetBytes(string.Join("\r\n", lines));
        var run = Succeed("stream", "-", "--eps", 1, "--min-points", 2, "--time", "when", "--duration", 30, "--every", 2);
        Assert.Equal(
            [(2, 2, 1), (3, 1, 0)],
            Lines(run).Select(line => ((int)line["rows"]!, (int)line["window"]!, line["clusters"]!.AsArray().Count))
        );
        Assert.Equal(["3", "5", "7", "8", "9", "10"], Regex.Matches(run.Messages, @"Line (\d+) is skipped").Select(found => found.Groups[1].Value));
    }

    [Fact]
    public void A_column_of_words_cannot_give_the_times()
    {
        StandardInput = "x,who\n1,a\n2,b\n"u8.ToArray();
        Assert.Contains("'who' holds no numbers or dates", Run("stream", "-", "--eps", 1, "--time", "who", "--duration", 2, "--every", 2).Messages);
    }

    [Theory]
    [InlineData("1,250\t0.5\n1,350\t0.5", 1300)]
    [InlineData("1,250\t0,5\n1,350\t0,5", 1.3)]
    public void The_first_lines_settle_the_decimal_mark(string text, double middle)
    {
        StandardInput = Encoding.UTF8.GetBytes(text);
        var line = Lines(Succeed("stream", "-", "--eps", 200, "--min-points", 2, "--window", 2, "--every", 2)).Single();
        Assert.Equal(middle, (double)line["clusters"]![0]!["centroid"]![0]!, 6);
    }

    [Theory]
    [InlineData("x,y\n", 1)]
    [InlineData("", 1)]
    [InlineData("", 3)]
    [Trait("Category", "Process")]
    public async Task A_line_comes_as_soon_as_its_rows_have_and_the_run_ends_with_its_reader(string header, int every)
    {
        using var tool = Process.Start(ToolProcess.With(["stream", "-", .. Window, "--every", $"{every}"]))!;
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        using var ending = patience.Token.Register(tool.Kill);
        string rows = string.Concat(Enumerable.Repeat("0.5,1.5\n", every));
        for (int line = 1; line <= 2; line++)
        {
            await tool.StandardInput.WriteAsync(line == 1 ? header + rows : rows);
            Assert.Equal(line * every, (int)JsonNode.Parse((await tool.StandardOutput.ReadLineAsync())!)!["rows"]!);
        }

        tool.StandardOutput.Close();
        await tool.StandardInput.WriteAsync(rows);
        await tool.WaitForExitAsync();
        Assert.Equal(0, tool.ExitCode);
    }

    [Fact]
    public void A_saved_model_takes_batch_after_batch()
    {
        Succeed("kmeans", Write("first.csv", "x,y\n0,0\n2,2\n50,50\n"), "-k", 2, "--save-model", At("model.fcm"));
        string batch = Write("next.csv", "x,y\n4,\n52,54\n");
        Succeed("kmeans", batch, "--resume", At("model.fcm"), "--save-model", At("model.fcm"), "--centers", At("centers.csv"));
        Assert.Equal([[2, 1], [51, 52]], DataFile.Read(At("centers.csv")).ToRows().OrderBy(center => center[0]));
        AssertFails(2, ["the model has 2 clusters"], "kmeans", batch, "--resume", At("model.fcm"), "-k", 1);
        AssertFails(1, ["it is an input"], "kmeans", batch, "--resume", At("model.fcm"), "--labels", At("model.fcm"));
    }

    private static JsonNode[] Lines(Finished run) =>
        [.. run.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!)];

    private string Frame(string name, params double[] places) =>
        Write(
            $"{name}.csv",
            Csv([.. places.SelectMany(place => Sample.Rows(9, 2, (row, column) => column == 0 ? place + row % 3 * 0.5 : row / 3 * 0.5))], "x,y")
        );
}
