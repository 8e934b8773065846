using FastCluster.Cli.Tests.Support;

namespace FastCluster.Cli.Tests.Formats;

public class WorkbookTests : CliTest
{
    private static readonly byte[] Book = WorkbookFiles.Of(
        ("Cover", []),
        ("Sales", ["|Quarterly sales", "", "|x|share|member|day|clock|price", "|1.234|0.07%|TRUE|43904d|0.5t|$5", "",
            "|#N/A|0.5%|FALSE|43905d|0.75t|-", ""]),
        ("Other", ["a|b", "1|2", "3|#DIV/0!", "5|6"]));

    [Fact]
    public void A_sheet_is_read_as_it_is_shown()
    {
        double[][] rows = ReadRows("book.xlsx", Book, new() { Columns = "1-6" });
        Assert.Equal([1.234, 7, 1, 18335, 43_200, 5], rows[0]);
        Assert.All(rows[1], value => Assert.Equal(double.NaN, value));
        Assert.Equal([double.NaN, 50, 0, 18336, 64_800, double.NaN], rows[2]);

        string notes = Succeed("kmeans", At("book.xlsx"), "-k", 1, "-o", At("out.csv")).Messages;
        Assert.Contains("Reading sheet 'Sales'; --sheet chooses another: 'Other'.", notes);
        Assert.StartsWith("x,share,member,day,clock,price,cluster\n1.234,7%,TRUE,2020-03-14,12:00:00,$5,0\n", File.ReadAllText(At("out.csv")));
    }

    [Fact]
    public void One_that_openpyxl_wrote_keeps_its_padded_codes_and_its_percentages()
    {
        Succeed("kmeans", Path.Join(Repository, "tests/FastCluster.Cli.Tests/Fixtures/tables/book.xlsx"), "-k", 1, "-o", At("out.csv"));
        Assert.StartsWith(
            "zip,spend,discount,member,since,visits,cluster\n01234,1200.5,5%,TRUE,2020-03-14,3,0\n90210,980,7%,FALSE,2021-01-02,,0\n00501,-12,",
            File.ReadAllText(At("out.csv")));
    }

    [Theory]
    [InlineData("other", "Line 3, column 'b': '#DIV/0!'")]
    [InlineData("3", "Line 3, column 'b': '#DIV/0!'")]
    [InlineData("Cover", "It is empty")]
    [InlineData("4", "There is no sheet '4'. It has 'Cover', 'Sales', 'Other'.")]
    public void A_sheet_is_chosen_by_name_or_number(string sheet, string error) =>
        AssertFails(1, [error], "kmeans", Write("book.xlsx", Book), "-k", 1, "--sheet", sheet);

    [Fact]
    public void One_that_unpacks_to_far_more_than_a_table_would_is_refused() =>
        Assert.Contains("times its size", Refusal("book.xlsx", WorkbookFiles.Of(("Long", [new string('x', 40_000_000)]))));
}
