namespace FastCluster.IO.Tables;

/// <summary>Columns of numbers, one after another, without a copy.</summary>
internal sealed class JoinedColumn : NumericColumn
{
    /// <summary>Where each part ends.</summary>
    private readonly int[] ends;

    public JoinedColumn(string name, IReadOnlyList<(NumericColumn Column, int Rows)> parts)
        : base(name)
    {
        int end = 0;
        Parts = [.. parts.Where((part, at) => part.Rows > 0 || at == 0)];
        ends = [.. Parts.Select(part => end += part.Rows)];
        ValueType = Parts.Select(part => part.Column.ValueType).Distinct().ToArray() is [var only] ? only : typeof(double);
    }

    public IReadOnlyList<(NumericColumn Column, int Rows)> Parts { get; }

    public override Type ValueType { get; }

    public override double this[int row] => PartAt(ref row)[row];

    public override string? TextAt(int row) => PartAt(ref row).TextAt(row);

    public override void CopyTo<T>(Span<T> target)
    {
        foreach (var ((column, rows), end) in Parts.Zip(ends))
            column.CopyTo(target[(end - rows)..end]);
    }

    public override void Write(int row, Span<byte> target)
    {
        if (ValueType == typeof(double))
            base.Write(row, target);
        else
            PartAt(ref row).Write(row, target);
    }

    /// <summary>Turns the row into one of that part.</summary>
    private NumericColumn PartAt(ref int row)
    {
        int part = Array.BinarySearch(ends, row) is var found && found < 0 ? ~found : found + 1;
        row -= ends[part] - Parts[part].Rows;
        return Parts[part].Column;
    }
}
