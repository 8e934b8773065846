using System.Globalization;
using System.Numerics.Tensors;
using FastCluster.Data;

namespace FastCluster.IO.Tables;

/// <summary>Numbers parsed from text. A file's columns share one block in a data set's layout, so a run of them becomes one with no copy.</summary>
internal sealed class ParsedColumn(string name, PinnedArena owner, Columns<double> block, int index) : NumericColumn(name)
{
    public override Type ValueType => typeof(double);

    /// <summary>Null if its numbers show none.</summary>
    public char? DecimalMark { get; init; }

    private int Index => index;

    public override double this[int row] => block[row, index];

    /// <summary>The data set of these columns, if they lie side by side in one block.</summary>
    public static Dataset? TryShare(IReadOnlyList<Column> columns) =>
        columns[0] is ParsedColumn first
        && columns.Index().All(entry => entry.Item is ParsedColumn parsed && parsed.Index == first.Index + entry.Index)
            ? first.Share(columns)
            : null;

    public override string? TextAt(int row) => double.IsNaN(this[row]) ? null : this[row].ToString(CultureInfo.InvariantCulture);

    public override void CopyTo<T>(Span<T> target)
    {
        TensorPrimitives.ConvertTruncating<double, T>(block[index], target);
        GC.KeepAlive(owner);
    }

    private Dataset<double> Share(IReadOnlyList<Column> columns) =>
        new Dataset<double>(owner, block.SliceColumns(index, columns.Count), columns.Select(column => column.Name)).Seal();
}
