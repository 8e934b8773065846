using FastCluster.Cli.Tests.Support;
using FastCluster.IO;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Formats;

public class ArffTests : CliTest
{
    private const string Header = "@relation r\n@attribute x numeric\n@attribute region {NA,'E, U',null}\n@attribute y real\n@data\n";

    private static readonly ReadOptions Mixed = new() { KeepCategories = true };

    [Fact]
    public void A_declared_category_is_never_missing()
    {
        var data = ReadText(Header + "1,NA,2\n3,null,?\n4,?,5\n", Mixed).Data;
        Assert.Equal(["NA", "null"], data.Categories[1]!);
        Assert.Equal([[1, 0, 2], [3, 1, double.NaN], [4, double.NaN, 5]], data.ToRows());
    }

    [Fact]
    public void Sparse_rows_are_the_dense_rows_with_zeros_and_first_categories_left_out()
    {
        var dense = ReadText(Header + "1.5,NA,0\n0,'E, U',-2\n0,NA,0\n?,null,7\n", Mixed).Data;
        var sparse = ReadText(Header + "{0 1.5}\n{ 1 'E, U' , 2 -2 }\n{}\n{0 ?,1 null,2 7}, {3}\n", Mixed).Data;
        Assert.Equal(dense.ToRows(), sparse.ToRows());
        Assert.Equal(dense.Categories, sparse.Categories);
    }

    [Theory]
    [InlineData("{3 1}", "Line 7 names attribute '3'")]
    [InlineData("{0 1, 2}", "Line 7: a sparse row")]
    [InlineData("{0 1", "Line 7: a sparse row")]
    [InlineData("{0 x}", "Line 7, column 'x'")]
    public void A_faulty_sparse_row_is_cited(string row, string message) => Assert.Contains(message, TextRefusal($"{Header}{{0 1}}\r\n{row}\n"));
}
