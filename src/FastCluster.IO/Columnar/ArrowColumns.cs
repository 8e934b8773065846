using System.Globalization;
using Apache.Arrow;
using Apache.Arrow.Types;
using FastCluster.IO.Binary;
using FastCluster.IO.Cells;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Columnar;

/// <summary>A column to be written: its Arrow type, and a maker of the array for a run of rows, given the first and how many.</summary>
internal sealed record ArrowColumn(IArrowType Type, Func<int, int, IArrowArray> Rows);

/// <summary>Gives Arrow types to columns that had none. Whole numbers stay whole, and text that numbers would change, such as 007, stays.</summary>
internal sealed class ArrowColumns
{
    private readonly CancellationToken cancellation;
    private readonly bool[] isWhole = [], isText = [];

    /// <summary>The types follow from all the pieces if they were parsed from text, and otherwise from the first.</summary>
    public ArrowColumns(IEnumerable<Tables.Table> pieces, CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        foreach (var table in pieces)
        {
            if (isText is [])
                (isWhole, isText) = ([.. table.Columns.Select(_ => true)], new bool[table.Columns.Count]);
            foreach (var (at, column) in table.Columns.Index())
            {
                isWhole[at] &= column is ParsedColumn;
                isText[at] |= column is not NumericColumn { Kind: ColumnKind.Number };
            }

            EachCell(table, column => isWhole[column], (_, column, cell) =>
            {
                bool isLong = long.TryParse(cell, CultureInfo.InvariantCulture, out long value)
                    && cell.Trim() == value.ToString(CultureInfo.InvariantCulture);
                isWhole[column] &= isLong;
                isText[column] |= !isLong && !cell.AsSpan().Trim().ContainsAnyExceptInRange('0', '9');
            });
            if (table.Origin is not ICellGrid)
                break;
        }
    }

    public ArrowColumn[] Of(Tables.Table table)
    {
        string?[]?[] texts = [.. isText.Select(text => text ? new string?[table.RowCount] : null)];
        long[]?[] wholes = [.. isWhole.Select(whole => whole ? new long[table.RowCount] : null)];
        EachCell(table, column => isText[column] || isWhole[column], (row, column, cell) =>
        {
            texts[column]?[row] = cell;
            wholes[column]?[row] = long.Parse(cell, CultureInfo.InvariantCulture);
        });

        NumericColumn ValuesOf(int at) => wholes[at] is { } whole ? new NumberColumn<long>("", whole) : (NumericColumn)table.Columns[at];
        ArrowColumn Convert(Tables.Column column, int at) =>
            texts[at] is { } text ? Texts(text) : Numbers(ValuesOf(at), column.IsMissing, table.RowCount);
        return [.. table.Columns.Select(Convert)];
    }

    private void EachCell(Tables.Table table, Func<int, bool> wanted, Action<int, int, string> visit)
    {
        int[] columns = [.. Enumerable.Range(0, isText.Length).Where(column => wanted(column) && table.Columns[column] is not UnreadColumn)];
        foreach (var (row, cells) in columns is [] ? [] : table.Cells().Index())
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (int column in columns.Where(column => !table.Columns[column].IsMissing(row)))
                visit(row, column, cells[column]);
        }
    }

    private static ArrowColumn Texts(string?[] cells) =>
        new(StringType.Default, (first, count) => new StringArray.Builder().AppendRange(new ArraySegment<string?>(cells, first, count)).Build());

    private static ArrowColumn Numbers(NumericColumn column, Func<int, bool> isMissing, int rows)
    {
        column = column.ValueType == typeof(Half) ? Records.As<double>(column, rows) : column;
        var (kind, size) = NumberColumn.Describe(column.ValueType);
        IArrowType[] bySize = kind switch
        {
            'f' => [FloatType.Default, DoubleType.Default],
            'i' => [Int8Type.Default, Int16Type.Default, Int32Type.Default, Int64Type.Default],
            _ => [UInt8Type.Default, UInt16Type.Default, UInt32Type.Default, UInt64Type.Default],
        };
        var type = bySize.Cast<FixedWidthType>().First(candidate => candidate.BitWidth == 8 * size);

        return new(type, (first, count) =>
        {
            var known = new ArrowBuffer.BitmapBuilder(count);
            byte[] values = new byte[count * size];
            for (int row = 0; row < count; row++)
            {
                known.Append(!isMissing(first + row));
                column.Write(first + row, values.AsSpan(row * size));
            }
            return ArrowArrayFactory.BuildArray(new ArrayData(type, count, known.UnsetBitCount, 0, [known.Build(), new ArrowBuffer(values)]));
        });
    }
}
