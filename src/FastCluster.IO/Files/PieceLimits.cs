namespace FastCluster.IO.Files;

/// <summary>How a file is read when it is not to be held whole.</summary>
/// <param name="PieceBytes">About how much memory the values of a piece may take.</param>
/// <param name="WholeBytes">The most that a file may take if its format can only be read whole.</param>
internal sealed record PieceLimits(int PieceBytes, long WholeBytes)
{
    /// <summary>
    /// The runs of rows in which to read those that a header declares, if the bytes after it can hold them. Without limits there is just
    /// one; and there is one even if there are no rows.
    /// </summary>
    public static IEnumerable<RowRun> Runs(PieceLimits? limits, long rows, long bytesPerRow, long bytesLeft, string unit = "rows")
    {
        if (limits is null)
        {
            var whole = new RowRun(0, Limits.CheckRows(rows, bytesPerRow, bytesLeft, unit), rows);
            return rows * bytesPerRow <= Limits.MemoryBytes ? [whole] : throw Limits.DoesNotFit($"its {unit} take {rows * bytesPerRow / 1e9:F1} GB");
        }

        Limits.CheckRoom(rows, bytesPerRow, bytesLeft, unit);
        return InRuns(rows, Math.Max(limits.PieceBytes / Math.Max(2 * bytesPerRow, sizeof(double)), 1));
    }

    /// <summary>Refuses a file that must be read whole, if that would take too much.</summary>
    public void CheckWhole(double bytes, string what)
    {
        if (bytes > WholeBytes)
        {
            throw new InvalidInputException(
                $"{what} cannot be read in pieces, and whole it would pass --max-memory. Convert it to npy, LAS, binary PCD or PLY, Parquet or CSV."
            );
        }
    }

    private static IEnumerable<RowRun> InRuns(long rows, long length)
    {
        for (long first = 0; first == 0 || first < rows; first += length)
            yield return new(first, (int)Math.Min(length, rows - first), rows);
    }
}

/// <summary>Some consecutive rows of a file that has <paramref name="Total"/>.</summary>
internal readonly record struct RowRun(long First, int Count, long Total);
