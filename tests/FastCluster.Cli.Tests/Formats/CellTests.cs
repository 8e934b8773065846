using System.Globalization;
using System.Text.RegularExpressions;
using FastCluster.Cli.Tests.Support;
using FastCluster.IO;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Formats;

/// <summary>Cells as spreadsheets show them, and the types of the columns that they make.</summary>
public class CellTests : CliTest
{
    private static readonly ReadOptions Mixed = new() { KeepCategories = true };

    [Theory]
    [InlineData("$1,200.50", 1200.5)]
    [InlineData("-$12", -12)]
    [InlineData("$-12", -12)]
    [InlineData("($12.00)", -12)]
    [InlineData("$ (1,200.00)", -1200)]
    [InlineData("(7)", -7)]
    [InlineData("US$ 5", 5)]
    [InlineData("R$ 1.234,56", 1234.56)]
    [InlineData("1\u202F234,50\u00A0€", 1234.5)]
    [InlineData("12,- €", 12)]
    [InlineData("CHF 1'200.50", 1200.5)]
    [InlineData("99 kr", 99)]
    [InlineData("₹12,34,567", 1234567)]
    [InlineData("5%", 5)]
    [InlineData("−2,5 %", -2.5)]
    [InlineData("(5.5%)", -5.5)]
    [InlineData("1.200,50-", -1200.5)]
    [InlineData("-", double.NaN)]
    [InlineData("—", double.NaN)]
    [InlineData("$ -", double.NaN)]
    public void A_dressed_number_is_a_number(string cell, double value) => Assert.Equal(value, ReadText($"a\tb\n1\t{cell}\n2\t0\n").Data[0, 1]);

    [Theory]
    [InlineData("CAD123")]
    [InlineData("18-")]
    [InlineData("5 kg")]
    [InlineData("$$")]
    [InlineData("$5%")]
    [InlineData("--5")]
    [InlineData("10-20")]
    [InlineData("1.2.10")]
    public void Other_text_with_digits_is_text(string cell) =>
        Assert.Equal([cell], ReadText($"a\tb\n1\t{cell}\n2\t{cell}\n", Mixed).Data.Categories[1]!);

    [Theory]
    [InlineData("en-US", "C2")]
    [InlineData("en-IN", "C2")]
    [InlineData("de-DE", "C2")]
    [InlineData("fr-FR", "N2")]
    [InlineData("de-CH", "N2")]
    public void Amounts_come_back_as_they_were_formatted(string style, string format)
    {
        NumberFormatInfo Style(string mark, string group, int positive, int negative, params int[] sizes) =>
            new()
            {
                CurrencySymbol = "€",
                CurrencyDecimalSeparator = mark,
                NumberDecimalSeparator = mark,
                CurrencyGroupSeparator = group,
                NumberGroupSeparator = group,
                CurrencyGroupSizes = sizes,
                CurrencyPositivePattern = positive,
                CurrencyNegativePattern = negative,
            };

        Sample.ForSeeds(17, random =>
        {
            var (mark, group) = style switch { "de-DE" => (",", "."), "fr-FR" => (",", "\u202F"), "de-CH" => (".", "’"), _ => (".", ",") };
            var numbers = Style(mark, group, random.Next(4), random.Next(17), style == "en-IN" ? [3, 2] : [3]);
            var rows = Sample.Rows(30, 2, (_, _) => Math.Round(random.Normal() * Math.Pow(10, random.Next(8)), 2));
            string text = string.Concat(rows.Select(row => $"{row[0].ToString(format, numbers)}\t{row[1].ToString(format, numbers)}\n"));
            Assert.Equal(rows, ReadText("a\tb\n" + text).Data.ToRows());
        });
    }

    [Theory]
    [InlineData("a;b\n168,519;1\n741,020;2\n", 168.519, "--decimal point")]
    [InlineData("a;b\n12.500;1\n950;2\n", 12500, "--decimal point")]
    [InlineData("a;b\n12.500;1,5\n1.250;2\n", 12500, "--decimal point")]
    [InlineData("a;b\n12.500;0.25\n950;2\n", 12.5, "")]
    [InlineData("a;b\n12.500;1\n1.250;2\n", 12.5, "--decimal comma")]
    [InlineData("a,b\n\"1,429\",1\n884,2\n", 1429, "--decimal comma")]
    [InlineData("a,b\n12.500,1\n950,2\n", 12.5, "--decimal comma")]
    [InlineData("a,b\n12.500,1\n1.250,2\n", 12.5, "")]
    public void Three_digits_after_a_mark_are_settled_by_the_rest_of_the_file(string text, double first, string wayOut)
    {
        var (data, notes) = ReadText(text);
        Assert.Equal(first, data[0, 0]);
        Assert.Equal(wayOut, Regex.Match(notes, @"--decimal \w+").Value);
    }

    [Fact]
    public void Several_currencies_in_a_column_are_noted() => Assert.Contains("'a' mixes $ and €", ReadText("a,b\n$5,1\n€6,2\n0,3\n").Notes);

    [Fact]
    public void Booleans_are_numbers_but_for_mixed_and_a_dash_among_words_is_a_category()
    {
        const string Text = "a,member,grade\n1,TRUE,+\n2,false,-\n3,-,+\n4,true,-\n";
        Assert.Equal([[1, 1], [2, 0], [3, double.NaN], [4, 1]], ReadText(Text).Data.ToRows());
        Assert.Equal([null, ["TRUE", "false"], ["+", "-"]], ReadText(Text, Mixed).Data.Categories);
        Assert.Equal("boolean", (string)Json("inspect", At("data.csv"))["column_details"]![1]!["type"]!);
    }

    [Theory]
    [InlineData("2020-03-14", 18335, "days since")]
    [InlineData("14/03/2020", 18335, "days since")]
    [InlineData("3/14/20", 18335, "days since")]
    [InlineData("14.03.2020", 18335, "days since")]
    [InlineData("14-Mar-20", 18335, "days since")]
    [InlineData("Saturday, March 14, 2020", 18335, "days since")]
    [InlineData("2020-03", 18322, "days since")]
    [InlineData("2020-03-14T01:00:00.5Z", 1584147600.5, "seconds since")]
    [InlineData("2020-03-14 06:30:00+05:30", 1584147600, "seconds since")]
    [InlineData("2020-03-13 21:30:00 -0330", 1584147600, "seconds since")]
    [InlineData("3/14/2020 1:00 AM", 1584147600, "seconds since")]
    [InlineData("12:30 am", 1800, "seconds")]
    [InlineData("17:24:05", 62645, "seconds")]
    public void A_date_is_left_out_until_it_is_named_and_then_has_a_stated_unit(string cell, double value, string unit)
    {
        string text = $"x\twhen\n1\t{cell}\n2\t\n";
        var (usual, leftOut) = ReadText(text, Mixed);
        Assert.Equal(1, usual.ColumnCount);
        Assert.Contains("Left out as dates or times: 'when'", leftOut);

        var (named, notes) = ReadText(text, new() { Columns = "x,when" });
        Assert.Equal([[1, value], [2, double.NaN]], named.ToRows());
        Assert.Contains($"'when' is read as {unit}", notes);
    }

    [Fact]
    public void An_ambiguous_date_is_an_error_only_if_it_is_used_and_nothing_settles_it()
    {
        const string Text = "x,when\n1,01/01/1970\n2,02/01/1970\n";
        var named = new ReadOptions { Columns = "when" };
        Assert.Equal(1, ReadText(Text).Data.ColumnCount);
        Assert.Matches("Line 3, column 'when': '02/01/1970' is ambiguous.*--dates", TextRefusal(Text, named));
        Assert.Equal(31, ReadText(Text, named with { DateOrder = DateOrder.MonthFirst }).Data[1, 0]);
        Assert.Equal(1, ReadText(Text + "3,13/01/1970\n", named).Data[1, 0]);
        Assert.Contains("Line 5", TextRefusal(Text + "3,13/01/1970\n4,01/13/1970\n", named));
    }

    [Fact]
    public void A_mixture_is_categorical_for_mixed_and_an_error_elsewhere()
    {
        const string Text = "children,income\n0,10\n1,12\n2,50\n3+,55\n0,9\n";
        var (data, notes) = ReadText(Text, Mixed);
        Assert.Equal(["0", "1", "2", "3+"], data.Categories[0]!);
        Assert.Contains("'children' mixes numbers with text such as '3+'", notes);
        Assert.Contains("Line 5, column 'children'", TextRefusal(Text));
    }

    [Fact]
    public void An_empty_column_is_left_out_with_a_note()
    {
        var (data, notes) = ReadText("a,b,c\n1,2,\n3,4,NA\n");
        Assert.Equal((2, "Left out as empty: 'c'."), (data.ColumnCount, notes));
    }

    [Theory]
    [InlineData("AMOUNT_PAID", 2)]
    [InlineData("COVID", 2)]
    [InlineData("humid", 2)]
    [InlineData("CustomerID", 1)]
    [InlineData("ORDER_ID", 1)]
    [InlineData("userid", 1)]
    public void Only_the_word_ID_makes_a_counter(string name, int columns) =>
        Assert.Equal(columns, ReadText($"age,{name}\n30,120\n31,135\n60,900\n").Data.ColumnCount);
}
