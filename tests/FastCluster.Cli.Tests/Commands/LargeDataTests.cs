using FastCluster.Cli.Tests.Support;
using FastCluster.IO;
using FastCluster.IO.Binary;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Commands;

/// <summary>Reading, clustering and writing in pieces, against the same done whole.</summary>
public class LargeDataTests : CliTest
{
    private static readonly object[] Budget = ["--max-memory", "100MB"], ParquetBudget = ["--max-memory", "150MB"];

    /// <summary>Enough for several pieces of every format. Seen from above it is blobs, on whole hundredths.</summary>
    private static readonly double[][] Points = new Random(1).Blobs(50_000, 3, 40, spread: 25).Map(value => Math.Round(value, 2));

    [Theory]
    [InlineData("csv", "csv")]
    [InlineData("csv", "parquet")]
    [InlineData("npy", "npy")]
    [InlineData("las", "las")]
    [InlineData("las", "ply")]
    [InlineData("pcd", "pcd")]
    [InlineData("ply", "las")]
    [InlineData("parquet", "csv")]
    public void Every_format_is_read_and_written_as_it_is_whole(string from, string to)
    {
        var table = Table.Of(Dataset.FromRows<double>([.. Points.SelectMany(row => row)], 3, CloudShape.Axes));
        OutputFiles.WriteOne(At($"in.{from}"), stream => TableWriter.Write(table, $"in.{from}", stream, default));
        object[] command = ["dbscan", At($"in.{from}"), "--eps", 0.4, "--where", "z<20"];

        var whole = Json([.. command, "-o", At($"whole.{to}")]);
        var pieces = Json([.. command, "-o", At($"pieces.{to}"), .. from is "parquet" || to is "parquet" ? ParquetBudget : Budget]);
        Assert.NotNull(pieces["tiles"]);
        Assert.All(["rows", "clusters", "noise", "excluded", "sizes"], field =>
            Assert.Equal(whole[field]!.ToJsonString(), pieces[field]!.ToJsonString())
        );
        if (to == "parquet")
            Assert.Equal(DataFile.Read(At("whole.parquet")).ToRows(), DataFile.Read(At("pieces.parquet")).ToRows());
        else
            Assert.True(File.ReadAllBytes(At($"whole.{to}")).AsSpan().SequenceEqual(File.ReadAllBytes(At($"pieces.{to}"))));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Files_together_are_one_data_set_with_an_output_for_each(bool inPieces)
    {
        // Sorted and cut, so that clusters lie across the files; and with the columns in another order in one of them.
        double[][] sorted = [.. Points.OrderBy(row => row[0])];
        Write("all.csv", Csv(sorted, "x,y,z"));
        Write("a.csv", Csv([.. sorted[..20_000].Select((row, at) => (double[])[at, .. row])], "id,x,y,z"));
        Write("b.csv", "id,x,y,z\n");
        Write("c.csv", Csv([.. sorted[20_000..].Select((row, at) => (double[])[row[2], row[1], row[0], at])], "Z,y,x,id"));

        var summary = Json([
            "dbscan",
            At("a.csv"),
            At("b.csv"),
            At("c.csv"),
            "--together",
            "--eps",
            0.4,
            "--labels",
            At("{name}.txt"),
            .. inPieces ? Budget : [],
        ]);
        Assert.Equal([20_000, 0, 30_000], summary["files"]!.AsArray().Select(file => (int)file!["rows"]!));
        Assert.Equal(
            Labels("dbscan", At("all.csv"), "--eps", 0.4).Select(label => $"{label}"),
            "abc".SelectMany(name => File.ReadLines(At($"{name}.txt")))
        );
    }

    [Fact]
    public void Kmeans_saves_a_model_that_predicts_in_pieces_from_a_pipe()
    {
        string rows = Write("rows.csv", Csv(Points.WithHoles(0.05, new(2)), "x,y,z")), start = Write("start.csv", Csv(Points[..9], "x,y,z"));
        int[] expected = Labels("kmeans", rows, "--init", start, "--centers", At("whole.csv"));
        Assert.Equal(expected, Labels(["kmeans", rows, "--init", start, "--centers", At("pieces.csv"), "--save-model", At("model.fcm"), .. Budget]));
        Sample.AssertClose(DataFile.Read(At("whole.csv")).ToRows(), DataFile.Read(At("pieces.csv")).ToRows(), 1e-9);

        StandardInput = File.ReadAllBytes(rows);
        Assert.Equal(expected, Labels(["predict", At("model.fcm"), "-", "-o", At("predicted.csv"), .. Budget]));
        Assert.Equal(expected.Select(label => $"{label}"), File.ReadLines(At("predicted.csv")).Skip(1).Select(line => line.Split(',')[^1]));
    }

    [Fact]
    public void Text_is_cut_only_between_records_and_keeps_its_line_numbers()
    {
        string lines = string.Concat(Enumerable.Range(0, 3000).Select(row => $"{row},5;\"one\r\n\"\"two\"\"\";{row % 7}\r\n"));
        var options = new ReadOptions { SkipLast = 1, Pieces = new(PieceBytes: 4000, WholeBytes: 0) };
        List<Table> Pieces(string text) => [.. new FilePieces("in.csv", () => Source.FromPath(Write("in.csv", text), default), options)];

        var pieces = Pieces($"A title\r\na;b;c\r\n{lines}The end\r\n");
        Assert.True(pieces.Count > 20);
        var first = pieces.SelectMany(piece => Enumerable.Range(0, piece.RowCount).Select(row => piece.Columns[0].RequireNumeric()[row]));
        Assert.Equal(Enumerable.Range(0, 3000).Select(row => row + 0.5), first);
        Assert.Contains("Line 6002 has 2 cells", Assert.Throws<InvalidInputException>(() => Pieces($"a;b;c\r\n{lines}1;2\r\n{lines}")).Message);
    }

    [Theory]
    [InlineData(2, 0)]
    [InlineData(3, 3)]
    public void Missed_beams_are_counted_over_the_whole_file(int zeros, int blank)
    {
        float[] values =
        [
            .. Points.SelectMany((row, at) => at % 20_000 == 0 && at / 20_000 < zeros ? new double[3] : row).Select(value => (float)value),
        ];
        Assert.Equal(blank, (int)Json(["dbscan", Write("in.bin", Bytes.Little(values)), "--fields", "x,y,z", "--eps", 0.4, .. Budget])["blank"]!);
    }

    [Fact]
    public void What_needs_all_the_rows_is_refused_unless_they_fit()
    {
        string rows = Write("rows.csv", Csv(Points, "x,y,z"));
        AssertFails(2, ["--eps"], ["dbscan", rows, .. Budget]);
        AssertFails(2, ["--report", "--max-memory"], ["dbscan", rows, "--eps", 1, "--report", At("report.html"), .. Budget]);
        AssertFails(2, ["--truth"], ["kmeans", rows, "-k", 2, "--truth", "z", .. Budget]);
        AssertFails(2, ["range for -k"], ["kmeans", rows, "-k", "2-4", .. Budget]);
        AssertFails(1, ["voxels"], ["dbscan", rows, "--eps", 1, "--voxel", 1, .. Budget]);
        AssertFails(1, ["No row meets"], ["dbscan", rows, "--eps", 1, "--where", "z>99", .. Budget]);
        AssertFails(2, ["at least 100MB"], "dbscan", rows, "--max-memory", "1MB");
        Succeed("dbscan", rows, "--eps", 1, "--voxel", 1, "--max-memory", "1GiB");
    }

    [Fact]
    public void A_column_that_starts_empty_is_not_dropped_in_silence()
    {
        string rows = Write("rows.csv", Csv([.. Points.Select((row, at) => (double[])[.. row, at < 40_000 ? double.NaN : 1])], "x,y,z,late"));
        AssertFails(1, ["'late'", "--columns"], ["kmeans", rows, "-k", 2, "-o", At("out.csv"), .. Budget]);
        Assert.Equal(4, (int)Json(["kmeans", rows, "-k", 2, "--columns", "1-4", .. Budget])["columns"]!);
        Assert.Equal([rows], Directory.GetFiles(Folder));
    }

    [Fact]
    public void Data_that_cannot_fit_gets_an_error_that_names_the_option()
    {
        // The file is nearly all a hole, which takes no room.
        using (var file = File.Create(At("huge.npy")))
        {
            Npy.WriteVector(3_000_000_000, [], file);
            file.SetLength(13_000_000_000);
        }
        AssertFails(1, ["3,000,000,000 rows", "give --max-memory"], "dbscan", At("huge.npy"), "--eps", 1);
    }
}
