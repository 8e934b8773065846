namespace FastCluster.IO.Tables;

/// <summary>A table to be written, which need never be in memory all at once.</summary>
/// <param name="RowCount">The rows of all the pieces.</param>
/// <param name="Pieces">At least one, all with the same columns. A writer may go through them more than once.</param>
internal sealed record PiecewiseTable(long RowCount, IEnumerable<Table> Pieces)
{
    public static implicit operator PiecewiseTable(Table table) => new(table.RowCount, [table]);

    /// <summary>For a format that cannot be written in pieces.</summary>
    public Table Whole(string format) =>
        Pieces.First() is var first && first.RowCount == RowCount
            ? first
            : throw new InvalidInputException($"{format} cannot be written in pieces. Write another format, or raise --max-memory.");
}
