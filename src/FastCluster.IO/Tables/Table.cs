using FastCluster.IO.Files;
using FastCluster.IO.Las;

namespace FastCluster.IO.Tables;

/// <summary>Everything that a file holds, whatever its format.</summary>
/// <param name="Format">The format, in words for a person.</param>
/// <param name="RowCount">The number of rows.</param>
/// <param name="Columns">The columns, in the file's order.</param>
internal sealed record Table(string Format, int RowCount, IReadOnlyList<Column> Columns)
{
    public CloudShape? Cloud { get; init; }

    public ITableOrigin? Origin { get; init; }

    public LasFile? Las { get; init; }

    /// <summary>Points that have coordinates, but only as a sensor's way to say that it saw nothing.</summary>
    public IReadOnlyList<int> InvalidRows { get; init; } = [];

    /// <summary>Told of what a format could not hold when this is written.</summary>
    public Action<string>? OnNote { get; init; }

    /// <summary>The decimal mark of the file's cells, which added columns are written with too.</summary>
    public char DecimalMark { get; init; } = '.';

    /// <summary>What may make a result on it misleading.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The separator of a text file.</summary>
    public char? Delimiter { get; init; }

    /// <summary>The rows' clusters, for the formats that show them as colours.</summary>
    public int[]? Labels { get; init; }

    /// <summary>The name, with a number added if it is taken. It is then taken.</summary>
    public static string UniqueName(string name, HashSet<string> taken) =>
        taken.Add(name) ? name : Enumerable.Range(2, int.MaxValue - 2).Select(number => $"{name}_{number}").First(taken.Add);

    public static string DefaultName(int column) => Dataset.DefaultName(column);

    public static bool IsDefaultName(string name) =>
        name.StartsWith("column", StringComparison.Ordinal) && name.Length > 6 && !name.AsSpan(6).ContainsAnyExceptInRange('0', '9');

    public static Table Of(Dataset data) =>
        new(
            "data",
            data.RowCount,
            [
                .. data.ColumnNames.Select(
                    Column (name, column) =>
                    {
                        var values = Enumerable.Range(0, data.RowCount).Select(row => data[row, column]);
                        return data.Categories[column] is { } categories
                                ? new TextColumn(name, [.. values.Select(code => double.IsNaN(code) ? -1 : (int)code)], categories)
                            : data.ElementType == typeof(float) ? new NumberColumn<float>(name, [.. values.Select(value => (float)value)])
                            : new NumberColumn<double>(name, [.. values]);
                    }
                ),
            ]
        );

    public Column? Find(string name) => Columns.FirstOrDefault(column => column.Name == name);

    /// <summary>Each row's cells as text, as the file had them where it did. The array is reused from row to row.</summary>
    public IEnumerable<string[]> Cells()
    {
        string[] cells = new string[Columns.Count];
        int[] places = [.. Columns.Select(column => column.Place).OfType<int>().Distinct().Order()];
        using var originals = places is [] ? null : Origin?.Cells(places).GetEnumerator();
        for (int row = 0; row < RowCount; row++)
        {
            if (originals?.MoveNext() == false)
                throw Source.Changed();
            for (int column = 0; column < cells.Length; column++)
                cells[column] = originals is not null && Columns[column].Place is { } place ? originals.Current[place] : TextAt(row, Columns[column]);
            yield return cells;
        }
    }

    /// <summary>For the formats that hold nothing else.</summary>
    public Table OnlyNumbers() => this with { Columns = [.. Columns.Where(column => column is NumericColumn { Problem: null })] };

    /// <summary>The columns as the file has them, whatever was read as missing.</summary>
    public Table Unmarked() => this with { Columns = [.. Columns.Select(column => column.Unmarked ?? column)] };

    public Table WithLabels(int[] labels) => Unmarked().With(new NumberColumn<int>("cluster", labels)) with { Labels = labels };

    /// <summary>The table with one more column. If its name is taken, a number is added to it.</summary>
    public Table With(Column added)
    {
        added.Name = UniqueName(added.Name, [.. Columns.Select(column => column.Name)]);
        return this with { Columns = [.. Columns, added] };
    }

    private string TextAt(int row, Column column) =>
        (column is NumericColumn ? column.TextAt(row)?.Replace('.', DecimalMark) : column.TextAt(row)) ?? "";
}
