using FastCluster.Cli.Tests.Support;
using FastCluster.IO;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Formats;

/// <summary>Finding the header, titles, comments and totals. No row may be lost without a word.</summary>
public class LayoutTests : CliTest
{
    private static readonly ReadOptions Mixed = new() { KeepCategories = true };

    [Theory]
    [InlineData("land,2019,2020,2021\nA,1.5,1.6,1.7\nB,8.1,8.3,8.2\nC,3,4,5\n", "2019")]
    [InlineData("land,2020\nA,15\nB,81\nC,33\n", "2020")]
    [InlineData("2021,2020\n1500000,1400000\n20,30\n7000,9000\n", "2021")]
    [InlineData("0,1,2\n5,3,9\n4,4,1\n7,0,2\n", "0")]
    [InlineData("0,1\n0.54,0.71\n0.6,0.54\n0.42,0.64\n", "0")]
    [InlineData(",0,1\n0,5,6\n1,7,8\n2,9,1\n", "0")]
    [InlineData("0,1,2,target\n5,3,9,1\n4,4,1,0\n7,0,2,1\n", "0")]
    [InlineData("time,10,20,45\n1,5,3,9\n2,4,4,1\n3,7,0,2\n", "time")]
    [InlineData("sample,400.5,411.2,420.9\nA,0.1,0.3,0.2\nB,0.2,0.1,0.4\nC,0.3,0.3,0.1\n", "400.5")]
    public void A_header_of_numbers_is_found_with_a_note_that_names_the_way_out(string text, string firstName)
    {
        var (data, notes) = ReadText(text);
        Assert.Equal((3, firstName), (data.RowCount, data.ColumnNames[0]));
        Assert.Contains("--header no", notes);
        Assert.Equal(4, (int)Json("inspect", At("data.csv"), "--header", "no")["rows"]!);
    }

    [Theory]
    [InlineData("1,2,3\n4,5,6\n7,8,9\n")]
    [InlineData("0,0\n0.5,0.25\n1.5,2.5\n")]
    [InlineData("2019,2020\n1990,1995\n2001,2010\n")]
    [InlineData("A,2020,5\nB,2019,6\nC,2021,7\n")]
    [InlineData("5.1,3.5,1.4,0.2,a\n4.9,3.0,1.4,0.2,a\n7.0,3.2,4.7,1.4,b\n")]
    [InlineData("A,1,,,\nB,2,3,4,5\nC,3,4,5,1\n")]
    [InlineData("#1,10,1\n#2,11,2\n#3,50,9\n")]
    [InlineData("2020-01-01,1\n2020-01-02,2\n2020-01-03,5\n")]
    public void A_first_row_of_data_stays_data(string text)
    {
        Assert.Equal(3, ReadText(text).Data.RowCount);
        Assert.Equal(2, (int)Json("inspect", At("data.csv"), "--header", "yes")["rows"]!);
    }

    [Fact]
    public void Rows_of_random_numbers_are_never_taken_for_a_header() => Sample.ForSeeds(300, random =>
    {
        int rows = random.Next(8, 40), digits = random.Next(3);
        var data = Sample.Rows(rows, random.Next(1, 7), (_, column) => Math.Round((20 + random.Normal()) * (column + 1), digits));
        Assert.Equal(data, ReadText(Csv(data)).Data.ToRows());
    });

    [Fact]
    public void Words_over_words_are_judged_by_whether_they_come_again()
    {
        var (data, notes) = ReadText("shade,size,yes\nred,big,yes\nred,small,no\nblue,big,no\n", Mixed);
        Assert.Equal((3, "shade"), (data.RowCount, data.ColumnNames[0]));
        Assert.Contains("--header no", notes);
        Assert.Equal(4, ReadText("red,big,yes\nred,small,no\nblue,big,no\nblue,small,yes\n", Mixed).Data.RowCount);
    }

    [Fact]
    public void A_row_of_words_further_down_is_not_the_header()
    {
        const string Text = "team,role,days,score,,\nred,lead,10,1,,\nred,aide,12,2,,\nblue,aide,away,later,,\nblue,lead,50,9,,\nred,lead,5,9,,\n";
        var (data, notes) = ReadText(Text, Mixed with { Columns = "1,2" });
        Assert.Equal((5, ""), (data.RowCount, notes));
    }

    [Theory]
    [InlineData("# 2 Market St")]
    [InlineData("%ile")]
    [InlineData("//host")]
    [InlineData("#REF!")]
    public void A_line_shaped_like_the_data_is_data_whatever_it_starts_with(string start)
    {
        Assert.Equal([[10, 1], [11, 2], [50, 9]], ReadText($"store,sales,staff\nNorth,10,1\n{start},11,2\nSouth,50,9\n").Data.ToRows());
        Assert.Equal([[11, 2], [10, 1], [50, 9]], ReadText($"{start},11,2\nNorth,10,1\nSouth,50,9\n").Data.ToRows());
        Assert.Equal([[11, 2], [10, 1], [50, 9]], ReadText($"store,sales,staff\n{start},11,2\nNorth,10,1\nSouth,50,9\n").Data.ToRows());
    }

    [Theory]
    [InlineData("a,b\n1,2\n# checked\n3,4\n", "a comment on line 3")]
    [InlineData("a,b\n1,2\n# checked, twice\n3,4\n", "a comment on line 3")]
    [InlineData("2,rows\n1,2,p,q\n3,4,p,r\n", "starts on line 2; --skip-lines")]
    [InlineData("# a b\n1 2\n3 4\n", "starts on line 2; --skip-lines")]
    [InlineData("Report,,,\nYear,2020,,\n,,,\nname,a,b,kind\nx,1,2,p\ny,3,4,q\n", "starts on line 4")]
    [InlineData("Report,,\n,,\nname,a,b\nx,1,2\ny,3,4\n", "starts on line 3; --skip-lines")]
    [InlineData("Report\nRun on,2020-01-01\n\nname,a,b,c\nx,1,2,\ny,3,4,\n", "starts on line 4; --skip-lines")]
    public void Whatever_is_skipped_is_noted(string text, string note)
    {
        var (data, notes) = ReadText(text);
        Assert.Equal([[1, 2], [3, 4]], data.ToRows());
        Assert.Contains(note, notes);
        Assert.Contains("Skipped", notes);
    }

    [Fact]
    public void Lines_can_be_skipped_at_either_end()
    {
        const string Text = "made,by hand\na,b\n1,2\n3,4\n5,6\n(3 rows)\nSource: a survey\n";
        Assert.Contains("Line 6 has 1 cell, but the table has 2 columns. If a footer starts there, pass --skip-last 2.", TextRefusal(Text));
        Assert.Contains("pass --skip-lines 1 --header yes", TextRefusal(Text, new() { SkipLast = 2 }));
        Assert.Equal([[1, 2], [3, 4]], ReadText(Text, new() { SkipLines = 1, SkipLast = 3 }).Data.ToRows());
    }

    [Theory]
    [InlineData("land,a,b\nx,1,2\ny,3,4\nTotal,4,6\n", 4)]
    [InlineData("year,a\n2019,1\n2020,3\n2021,5\nGrand Total,9\n", 5)]
    [InlineData("a,b\n1.5,20\n3,40\n2,15\n6.5,75\n", 5)]
    [InlineData("land,a\nWorld,9\nx,1\ny,3\nz,5\n", 2)]
    [InlineData("land,a\nx,1\ny,3\nSubtotal,4\nz,5\n", 4)]
    public void A_totals_row_is_kept_with_a_warning(string text, int line)
    {
        var summary = Json("kmeans", Write("data.csv", text), "-k", 2);
        Assert.Equal(text.Count('\n') - 1, (int)summary["rows"]!);
        Assert.StartsWith($"Line {line} looks like a totals row", (string)summary["warnings"]![0]!);
    }

    [Theory]
    [InlineData("a,b\n1,None\n2,3\n4,5\n", 2)]
    [InlineData("\n\ntitle\r\na,b\r\n\r\n1,2\r\n\r\n2,None\r\n4,5\r\n", 8)]
    [InlineData("a,b,c\n1,2,\"x\r\ny\nz\"\n# note\n2,None,w\n4,5,w\n", 6)]
    public void An_error_cites_its_line(string text, int line) => Assert.Contains($"Line {line}, column 'b': 'None'", TextRefusal(text));

    [Fact]
    public void A_separator_inside_cells_does_not_split_them()
    {
        Assert.Equal([[1], [2], [3]], ReadText("n,scores\n1,4;5;6\n2,3;4;5\n3,1;2;3\n").Data.ToRows());
        Assert.Contains("--delimiter comma", ReadText("1,4;5\n2,3;4\n3,1;2\n").Notes);
        Assert.Equal([[12], [1200]], ReadText("price\n12 €\n1 200 €\n").Data.ToRows());
    }

    [Theory]
    [InlineData("\"q\\\"r\"", "q\"r")]
    [InlineData("\"say \\\"a\tb\\\" twice\"", "say \"a\tb\" twice")]
    [InlineData("\"5\\\"\"", "5\"")]
    [InlineData("\"C:\\dir\\\"", "C:\\dir\\")]
    public void Quotes_may_be_escaped_as_R_does(string written, string meant)
    {
        var data = ReadText($"\"a\"\t\"f\"\n\"1\"\t1.5\t\"x\"\n\"2\"\t2\t{written}\n\"3\"\t3\t\"x\"\n", Mixed).Data;
        Assert.Equal(3, data.RowCount);
        Assert.Equal(["x", meant], data.Categories[1]!);
    }

    [Fact]
    public void A_last_column_that_fills_only_far_down_is_kept()
    {
        var data = ReadText(string.Concat(Enumerable.Repeat("1,2,\n", 1000)) + "3,4,5\n").Data;
        Assert.Equal((1001, 5), (data.RowCount, data[1000, 2]));
    }

    [Fact]
    public void Rows_after_a_long_run_of_empty_lines_are_found() =>
        Assert.Equal([[1, 2], [3, 4]], ReadText($"a,b{new string('\n', 200_000)}1,2\n3,4\n").Data.ToRows());
}
