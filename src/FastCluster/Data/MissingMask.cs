using CommunityToolkit.HighPerformance.Helpers;

namespace FastCluster.Data;

/// <summary>One bit for each value of a table, set where it is missing. A row takes as many words as its columns need.</summary>
internal readonly struct MissingMask(Columns<ulong> bits, int columns, int incompleteRows, int blankRows)
{
    /// <summary>Words marked at a time: few enough to stay in the cache for every column's pass.</summary>
    private const int ScanWords = 2048;

    /// <summary>A row's words to a column.</summary>
    private readonly Columns<ulong> bits = bits;

    public int Columns => columns;

    /// <summary>Rows that have some values and lack others.</summary>
    public int IncompleteRows => incompleteRows;

    /// <summary>Rows that have no value at all.</summary>
    public int BlankRows => blankRows;

    public bool IsComplete => IncompleteRows == 0 && BlankRows == 0;

    public static MissingMask Complete(int columns) => new(default, columns, 0, 0);

    /// <summary>Marks the NaNs of <paramref name="values"/>.</summary>
    public static MissingMask Scan<T>(Columns<T> values, Arena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int words = (values.Count - 1) / 64 + 1, step = Math.Max(64, ScanWords / words), touched = 0, blank = 0;
        var bits = arena.RentPacked<ulong>(words, values.Rows);
        for (int first = 0; first < values.Rows; first += step)
        {
            var rows = values.Slice(first, Math.Min(step, values.Rows - first));
            Span<ulong> rowBits = bits.SliceColumns(first, rows.Rows).Flat;
            rowBits.Clear();
            for (int column = 0; column < values.Count; column++)
                Mark(rows[column], rowBits[(column / 64)..], words, column % 64);

            for (int at = 0; at < rowBits.Length; at += words)
            {
                int missing = words == 1 ? BitOperations.PopCount(rowBits[at]) : CountBits(rowBits.Slice(at, words));
                touched += missing > 0 ? 1 : 0;
                blank += missing == values.Count ? 1 : 0;
            }
        }
        return new(bits, values.Count, touched - blank, blank);
    }

    /// <summary>The row's words; empty when the whole table is complete.</summary>
    public ReadOnlySpan<ulong> Pattern(int row) => IsComplete ? default : bits[row];

    public bool IsMissing(int row, int column) => !IsComplete && BitHelper.HasFlag(bits[column / 64, row], column % 64);

    public int MissingIn(int row) =>
        IsComplete ? 0
        : Columns <= 64 ? BitOperations.PopCount(bits[0, row])
        : CountBits(bits[row]);

    /// <summary>Equal for rows with the same pattern, and best mixed in its upper half.</summary>
    public ulong HashOf(int row)
    {
        ulong hash = 0;
        foreach (ulong word in Pattern(row))
            hash = (BitOperations.RotateLeft(hash, 31) ^ word) * 0x9E3779B97F4A7C15;
        return hash;
    }

    public bool IsBlank(int row) => MissingIn(row) == Columns;

    private static void Mark<T>(ReadOnlySpan<T> column, Span<ulong> rowBits, int words, int bit)
        where T : IFloatingPointIeee754<T>
    {
        int lanes = Vector<T>.Count;
        for (int first = 0; first < column.Length; first += lanes)
        {
            // Only NaN differs from itself, so most vectors of most tables are passed over in one comparison.
            int end = Math.Min(first + lanes, column.Length);
            if (end - first == lanes && new Vector<T>(column[first..]) is var values && Vector.EqualsAll(values, values))
                continue;
            for (int row = first; row < end; row++)
                BitHelper.SetFlag(ref rowBits[row * words], bit, T.IsNaN(column[row]));
        }
    }

    private static int CountBits(ReadOnlySpan<ulong> words) => (int)TensorPrimitives.PopCount(words);
}
