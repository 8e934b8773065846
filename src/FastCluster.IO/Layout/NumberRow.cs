using FastCluster.IO.Cells;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Layout;

/// <summary>A first record of numbers over numbers. It is a header only as a series that the rows are not: years, 0, 1, 2…, wavelengths.</summary>
internal sealed class NumberRow
{
    /// <summary>One row in 2,520 of so many random numbers is in order.</summary>
    private const int LongSeries = 7;

    private readonly double[] own;
    private readonly double[][] below;
    private readonly bool hasCorner;

    public NumberRow(TextRecord first, List<TextRecord> body, int width, CellParser parser)
    {
        double ValueOf(string cell)
        {
            parser.Parse(cell, null, out double value);
            return value;
        }

        int[] columns = [.. Enumerable.Range(0, width).Where(column => !double.IsNaN(ValueOf(first[column])))];
        own = [.. columns.Select(column => ValueOf(first[column]))];
        below = [.. body.Select(record => columns.Select(column => ValueOf(record[column])).ToArray())];
        hasCorner = (first[0] is "" || parser.KindOf(first[0]) == ColumnKind.Text) && !body.Exists(record => record[0] == first[0]);
        StartsWithWord = parser.KindOf(first[0]) == ColumnKind.Text && HeaderGuess.KindOf(body, 0, parser) != ColumnKind.Text;
        IsPandas = first[0] is "" && own is [0, ..] && own.Length == width - 1 && IsCounting(own);
    }

    private bool StartsWithWord { get; }

    /// <summary>A data frame with no names: an empty corner over the index, then 0, 1, 2….</summary>
    private bool IsPandas { get; }

    /// <param name="words">How many of its cells are words over columns of values.</param>
    public HeaderGuess Judge(int words)
    {
        if (own is [] || below is [])
            return new(IsHeader: false, IsSure: words == 0);

        int unlike = Enumerable.Range(0, own.Length).Count(IsUnlike);
        bool allUnlike = unlike == own.Length, mostUnlike = 2 * unlike > own.Length;
        bool isSeries = own.Length > 1 && IsInOrder(own);
        bool aloneInOrder = isSeries && !below.Any(IsInOrder), aloneEven = own.Length > 2 && IsEven(own) && !below.Any(IsEven);

        bool areYears = own.All(IsYear) && (isSeries || own.Length == 1 && hasCorner) && below.Average(row => row.Count(IsYear)) < own.Length / 2.0;
        bool counts = IsCounting(own) && own.Length > 1
            && (aloneEven && (own[0] == 0 || own.Length > 3) || Enumerable.Range(0, own.Length).All(IsWholeOverFractions));
        bool isScale = aloneEven && (own.Length > 4 || allUnlike && (hasCorner || own.Length > 3))
            || aloneInOrder && own.Length >= LongSeries && below.Length > 2
            || isSeries && allUnlike && hasCorner && own.Length > 2;
        bool hasOneWord = words > 0 && (StartsWithWord || mostUnlike || own.Length > 2 && (aloneInOrder || aloneEven));
        if (IsPandas || areYears || counts || isScale || hasOneWord)
            return new(IsHeader: true, IsSure: false);

        bool mayBeHeader = words > 0 || own.Length > 1 && (IsCounting(own) || isSeries && own.All(IsYear)) || allUnlike && (isSeries || hasCorner);
        return new(IsHeader: false, IsSure: !mayBeHeader);
    }

    public static bool IsYear(double value) => value is >= 1700 and <= 2200 && double.IsInteger(value);

    private static IEnumerable<double> Steps(double[] row) => row.Skip(1).Select((value, before) => value - row[before]);

    private static bool IsInOrder(double[] row) => Steps(row).All(step => step > 0) || Steps(row).All(step => step < 0);

    private static bool IsEven(double[] row) =>
        row[1] - row[0] is var first && Steps(row).All(step => Math.Abs(step - first) < 1e-6 * Math.Abs(first));

    private static bool IsCounting(double[] row) => row[0] is 0 or 1 && Steps(row).All(step => step == 1);

    private double[] Known(int column) => [.. below.Select(row => row[column]).Where(value => !double.IsNaN(value))];

    private bool IsWholeOverFractions(int column) =>
        double.IsInteger(own[column]) && Known(column) is { Length: > 1 } known && known.Count(double.IsInteger) <= known.Length / 4;

    /// <summary>Whether it is of another sort, or farther outside the column's range than that range is wide.</summary>
    private bool IsUnlike(int column) =>
        IsWholeOverFractions(column)
        || Known(column) is { Length: > 1 } known && Math.Abs(own[column] - (known.Max() + known.Min()) / 2) > 1.5 * (known.Max() - known.Min());
}
