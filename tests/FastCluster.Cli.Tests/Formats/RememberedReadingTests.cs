using FastCluster.Cli.Tests.Support;
using FastCluster.IO;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Formats;

/// <summary>A model reads the next file as its own was read.</summary>
public class RememberedReadingTests : CliTest
{
    private string Model => At("model.fcm");

    [Theory]
    [InlineData("age,income\n20,10\n22,11\n21,-999\n60,90\n62,95\n61,-999\n", "kmeans -k 2 --na -999")]
    [InlineData("x,x,y\n1,100,1\n2,101,2\n9,5,9\n8,6,8\n", "kmeans -k 2")]
    [InlineData("x,x,y\n1,100,1\n9,101,2\n1,5,1\n9,6,2\n", "kmeans -k 2 --columns 2,3")]
    [InlineData("x,red,green,blue\n1,0,0,0\n2,255,255,0\n1,250,255,0\n2,5,0,0\n", "kmeans -k 2 --columns x --color-weight 50")]
    [InlineData("x,day\n1,01/02/2020\n1,02/02/2020\n1,01/09/2020\n1,02/09/2020\n", "kmeans -k 2 --columns x,day --dates day-first")]
    [InlineData("1,2,3\n10,20,31\n11,21,30\n90,80,70\n91,81,71\n", "kmeans -k 2 --header yes")]
    public void Predict_needs_none_of_the_options_of_the_fit(string text, string command)
    {
        int[] fitted = Labels([.. command.Split(' '), Write("data.csv", text), "--save-model", Model]);
        Assert.Equal(2, fitted.Distinct().Count());
        Assert.Equal(fitted, Labels("predict", Model, At("data.csv")));

        var model = ModelFile.Load(Model);
        Assert.Equal(fitted, model.Predict(DataFile.ReadFor(model, At("data.csv"))));
    }

    [Theory]
    [InlineData("01|A1|02|B2", "02|01")]
    [InlineData("1.1|5|1.10|7", "1.10|1.1")]
    [InlineData("1.0|2.0|3.0|4.0", "3|1")]
    [InlineData("5|A|-|B", "-|5")]
    public void A_code_is_the_same_category_whatever_type_the_next_file_gives_it(string fittedCodes, string newCodes)
    {
        string Table(string codes) => "code,x\n" + string.Concat(codes.Split('|').Select(code => $"{code},1\n"));
        int[] fitted = Labels("mixed", Write("fit.csv", Table(fittedCodes)), "-k", 4, "--categorical", "code", "--save-model", Model);
        Assert.Equal(4, fitted.Distinct().Count());
        Assert.Equal([fitted[2], fitted[0]], Labels("predict", Model, Write("new.csv", Table(newCodes))));
    }

    [Fact]
    public void The_decimal_mark_and_the_unit_of_time_are_remembered()
    {
        const string Fit = "n\twhen\n1.200,5\t2020-01-01 10:00\n3,5\t2020-06-01 10:00\n";
        Succeed("kmeans", Write("fit.tsv", Fit), "-k", 2, "--columns", "n,when", "--save-model", Model);
        var data = DataFile.ReadFor(ModelFile.Load(Model), Write("new.tsv", "n\twhen\n1.200\t1970-01-02\n"));
        Assert.Equal([[1200, 86_400]], data.ToRows());
    }
}
