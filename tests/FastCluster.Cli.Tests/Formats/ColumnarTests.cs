using System.Text.RegularExpressions;
using FastCluster.Cli.Tests.Support;
using FastCluster.IO;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Formats;

public class ColumnarTests : CliTest
{
    public static TheoryData<string> Formats => ["parquet", "v2.parquet", "arrow", "arrows", "feather"];

    [Theory]
    [MemberData(nameof(Formats))]
    public void Each_type_has_its_values(string format)
    {
        byte[] file = ArrowFiles.In(format);
        double[][] rows = ReadRows($"data.{format}", file, new() { Columns = "1-8" });
        Assert.Equal([1.5, 9007199254740992, 1, 12.5, double.NaN, 18335, 1584147600.5, 3723], rows[0]);
        Assert.All(rows[1], value => Assert.Equal(double.NaN, value));
        Assert.Equal([9, -4, 0, -0.05, double.NaN, -1, -1, 82_800], rows[2]);
        Assert.Equal(rows, ReadRows("unnamed.gz", Bytes.Gzip(file), new() { Columns = "1-8" }));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Every_column_comes_through_to_Parquet_and_to_text(string format)
    {
        string notes = Succeed("kmeans", Write($"data.{format}", ArrowFiles.In(format)), "-k", 1, "-o", At("out.parquet")).Messages;
        Assert.Matches("(?s)nested or binary: 'tags'.*empty: 'nothing'.*dates or times: 'day', 'at', 'clock'.*text: 'name'", notes);

        Succeed("kmeans", At("out.parquet"), "-k", 1, "-o", At("out.csv"));
        Assert.Equal(ArrowFiles.AsCsv, Regex.Replace(File.ReadAllText(At("out.csv")), "(,[^,\n]*){2}\n", "\n"));
        AssertFails(1, ["'tags' holds nested"], "kmeans", At("out.parquet"), "-k", 1, "--columns", "tags");
    }

    [Fact]
    public void A_dictionary_of_categories_is_text_and_floats_stay_floats()
    {
        string path = Path.Join(Repository, "tests/FastCluster.Cli.Tests/Fixtures/tables/table.feather");
        Assert.Equal(typeof(float), DataFile.Read(path).ElementType);
        Succeed("kmeans", path, "-k", 1, "-o", At("out.parquet"));
        var data = DataFile.Read(At("out.parquet"), new() { KeepCategories = true, Columns = "x,kind" });
        Assert.Equal([[1, 0], [2, 1], [8, double.NaN], [9, 0]], data.ToRows());
        Assert.Equal(["a", "b"], data.Categories[1]!);
    }

    [Fact]
    public void A_column_that_fails_its_checksum_is_read_with_a_note()
    {
        byte[] file = ArrowFiles.In("v2.parquet");
        for (int at; (at = file.AsSpan().IndexOf(Bytes.Little(1.5))) >= 0;)
            file[at] ^= 1;
        Assert.Contains("Column 'x' fails its checksum", Succeed("kmeans", Write("data.parquet", file), "-k", 2).Messages);
    }

    [Fact]
    public void A_damaged_column_stops_only_a_run_that_uses_it()
    {
        // The first column's first page starts right after the magic number.
        byte[] file = ArrowFiles.In("v2.parquet");
        file.AsSpan(4, 8).Fill(0xFF);

        AssertFails(1, ["Column 'x' cannot be read", "--ignore"], "kmeans", Write("data.parquet", file), "-k", 2);
        Assert.Equal(2, (int)Json("kmeans", At("data.parquet"), "-k", 2, "--ignore", "x", "-o", At("out.parquet"))["clusters"]!);
    }
}
