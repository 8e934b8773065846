using System.Text;
using FastCluster.Cli.Tests.Support;
using FastCluster.IO;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Formats;

public class DelimitedTests : CliTest
{
    private const string Clean = "größe,y,kind\n1.5,-20.25,a\n1.75,NA,None\n9.5,300.5,b\n9.25,301,a\n1.25,-20,b\n";

    private static readonly double[][] Rows =
    [
        [1.5, -20.25],
        [1.75, double.NaN],
        [9.5, 300.5],
        [9.25, 301],
        [1.25, -20],
    ];

    private static readonly Dictionary<string, Func<string, byte[]>> Forms = new()
    {
        ["semicolons"] = text => Bytes.Text(text.Replace(',', ';')),
        ["tabs"] = text => Bytes.Text(text.Replace(',', '\t')),
        ["pipes"] = text => Bytes.Text(text.Replace(',', '|')),
        ["spaces"] = text => Bytes.Text(text.Replace(",", "   ")),
        ["decimal commas"] = text => Bytes.Text(text.Replace(',', ';').Replace('.', ',')),
        ["quoted decimal commas"] = text =>
            Bytes.Text($"\"{text.TrimEnd().Replace(",", "\"|\"").Replace('.', ',').Replace('|', ',').Replace("\n", "\"\n\"")}\""),
        ["embedded newline"] = text => Bytes.Text(text.Replace("None", "\"two\nlines, \"\"quoted\"\"\"")),
        ["CRLF"] = text => Bytes.Text(text.Replace("\n", "\r\n")),
        ["bare CR"] = text => Bytes.Text(text.Replace('\n', '\r')),
        ["UTF-8 mark"] = text => [.. Encoding.UTF8.Preamble, .. Bytes.Text(text)],
        ["UTF-16"] = text => [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)],
        ["UTF-16 big-endian, no mark"] = Encoding.BigEndianUnicode.GetBytes,
        ["Windows-1252"] = Encoding.Latin1.GetBytes,
        ["no header"] = text => Bytes.Text(text[(text.IndexOf('\n') + 1)..]),
        ["title"] = text => Bytes.Text("Export of 3 May, final\n\n" + text),
        ["comments"] = text => Bytes.Text("# made by a sensor\n# units: m, s\n" + text),
        ["sep line"] = text => Bytes.Text("sep=;\n" + text.Replace(',', ';')),
        ["empty rows"] = text => Bytes.Text(text.Replace("b\n", "b\n\n") + "\n"),
        ["padding rows"] = text => Bytes.Text(text + ",,\n,,\n"),
        ["trailing separators"] = text => Bytes.Text(text.Replace("\n", ",\n")),
        ["padded cells"] = text => Bytes.Text(text.Replace(",", " ,  ")),
        ["no final newline"] = text => Bytes.Text(text.TrimEnd()),
        ["gzip"] = text => Bytes.Gzip(Bytes.Text(text)),
        ["row counter"] = text => Bytes.Text(string.Concat(text.TrimEnd().Split('\n').Select((line, at) => $"{(at == 0 ? "" : at - 1)},{line}\n"))),
        ["ARFF"] = text =>
            Bytes.Text(
                "% note\n@RELATION r\n@attribute 'größe' REAL\n@attribute y numeric\n@attribute kind {a,b,None}\n@data"
                    + text[text.IndexOf('\n')..].Replace("NA", "?")
            ),
    };

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void Each_form_gives_the_numbers_and_labels_of_the_clean_file(string form)
    {
        Assert.Equal(Rows, ReadRows("data.csv", Forms[form](Clean)));
        Assert.Equal(form == "no header" ? "column1" : "größe", DataFile.Read(At("data.csv")).ColumnNames[0]);
        StandardInput = Forms[form](Clean);
        Assert.Equal([0, 0, 1, 1, 0], Labels("dbscan", "-", "--eps", 2, "--min-points", 2));
    }

    [Theory]
    [InlineData("")]
    [InlineData("?")]
    [InlineData("n/a")]
    [InlineData("#N/A")]
    [InlineData("nAn")]
    [InlineData("NULL")]
    [InlineData("-999.0")]
    public void Missing_has_many_spellings(string word) =>
        Assert.Equal(Rows, ReadRows("data.csv", Bytes.Text(Clean.Replace("NA", word)), new() { MissingValues = ["-999"] }));

    [Theory]
    [InlineData("x,y\n1,2\n,\n", 2)]
    [InlineData("x,y\n1,2\n,\n3,4\n,\n,\n", 5)]
    public void Rows_that_may_be_data_keep_their_places(string text, int rows) => Assert.Equal(rows, ReadRows("data.csv", Bytes.Text(text)).Length);

    [Fact]
    public void None_is_a_category() =>
        Assert.Equal(["a", "None", "b"], DataFile.Read(Write("data.csv", Clean), new() { KeepCategories = true }).Categories[2]!);

    [Theory]
    [InlineData("kmeans")]
    [InlineData("mixed")]
    public void A_stray_word_is_an_error_that_names_its_cell(string command) =>
        AssertFails(1, ["Line 3, column 'y'", "'oops'"], command, Write("data.csv", Clean.Replace("NA", "oops")), "-k", 2);

    [Fact]
    public void An_ambiguous_number_is_refused_until_an_option_settles_it()
    {
        byte[] text = Bytes.Text("a\tb\n1,234\t1\n2,500\t2\n");
        Assert.Contains("--decimal", Refusal("data.csv", text));
        Assert.Equal(1234, ReadRows("data.csv", text, new() { DecimalMark = '.' })[0][0]);
        Assert.Equal(1.234, ReadRows("data.csv", text, new() { DecimalMark = ',' })[0][0]);
    }

    [Fact]
    public void Counters_and_IDs_are_left_out_with_a_note_unless_they_are_asked_for()
    {
        string path = Write("data.csv", "id,name,kind,weight\n1,ann,a,5\n2,bo,b,6\n3,cy,a,9\n4,di,b,7\n");
        Assert.Matches("^note: Left out as a row counter: 'id'.*\nnote: Left out as unique IDs: 'name'.*\n$",
            Succeed("mixed", path, "-k", 2).Messages);
        Assert.Equal(3, (int)Json("mixed", path, "-k", 2, "--columns", "1-2,weight")["columns"]!);
        Assert.Equal("[\"kind\",\"weight\"]", Json("mixed", path, "-k", 2, "--categorical", "weight")["categorical"]!.ToJsonString());
        AssertFails(1, ["Did you mean 'weight'?"], "kmeans", path, "-k", 2, "--columns", "wieght");
    }

    [Theory]
    [InlineData("")]
    [InlineData(",\"two\nlines\"")]
    public void A_large_file_is_read_in_parts_with_the_same_rows_and_line_numbers(string note)
    {
        const int Count = 700_000;
        string text = $"a,b{(note == "" ? "" : ",note")}\n" + string.Concat(Enumerable.Range(0, Count).Select(row => $"{row}.5,{row % 977}{note}\n"));
        var data = DataFile.Read(Write("data.csv", text), new() { Threads = 3 });
        Assert.Equal(Enumerable.Range(0, Count).Select(row => row + 0.5), Enumerable.Range(0, data.RowCount).Select(row => data[row, 0]));
        Assert.Contains($"Line {(note == "" ? Count : 2 * Count) + 2} has 1 cell", Refusal("data.csv", Bytes.Text(text + "7\n")));
        Assert.Contains($"Line {(note == "" ? Count : 2 * Count) + 2}, column 'b'", Refusal("data.csv", Bytes.Text($"{text}7,x{note}\n")));
    }

    [Fact]
    public void Limits_are_refused_by_name()
    {
        Assert.Contains("limit is 100,000", Refusal("data.csv", Bytes.Text(string.Join(',', Enumerable.Repeat(1, 100_005)))));
        Assert.Contains("limit is 1,000,000", Refusal("data.csv", Bytes.Text($"a,b\n1,2\n3,{new string('x', 1_000_001)}\n")));
    }

    [PublicDataTheory]
    [InlineData("tables/absenteeism.csv", 740, 21)]
    [InlineData("tables/anuran.csv", 7195, 23)]
    [InlineData("tables/breast-wisconsin.arff", 699, 9)]
    [InlineData("tables/buddymove.csv", 249, 6)]
    [InlineData("tables/gesture.csv", 9873, 50)]
    [InlineData("tables/penguins-raw.csv", 344, 7)]
    [InlineData("tables/wine.arff", 178, 13)]
    [InlineData("shapes/cluto-t4-8k.arff", 8000, 2)]
    [InlineData("mixed/credit.csv", 690, 6)]
    [InlineData("mixed/horse.csv", 299, 11)]
    [InlineData("mixed/sponge.csv", 76, 3)]
    public void Public_tables_are_read_with_no_option(string name, int rows, int numericColumns)
    {
        var data = DataFile.Read(PublicData.At(name));
        Assert.Equal((rows, numericColumns), (data.RowCount, data.ColumnCount));
    }
}
