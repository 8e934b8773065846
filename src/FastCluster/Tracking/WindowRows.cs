using FastCluster.Data;

namespace FastCluster.Tracking;

/// <summary>The rows of a window, oldest first, each with its time and its number. They slide along a buffer, and move back at its end.</summary>
internal sealed class WindowRows
{
    private const int FirstCapacity = 1024;

    private readonly int columns;
    private PinnedArena memory = new();

    /// <summary>The last column has the times.</summary>
    private Columns<double> values;
    private Buffer<long> numbers;
    private int start;

    public WindowRows(int columns) =>
        (this.columns, values, numbers) = (columns, memory.RentColumns<double>(FirstCapacity, columns + 1), memory.Rent<long>(FirstCapacity));

    public int Count { get; private set; }

    /// <summary>The rows that have ever been added.</summary>
    public long Added { get; private set; }

    /// <summary>The views last until the next change, and only as long as this.</summary>
    public Columns<double> Values => values.Slice(start, Count).SliceColumns(0, columns);

    public ReadOnlySpan<long> Numbers => numbers.Slice(start, Count);

    /// <summary>Adds rows. Only those among the last <paramref name="mostRows"/> that have ever come are kept. The times may be empty.</summary>
    public void Add<TRows>(TRows rows, ReadOnlySpan<double> times, int mostRows)
        where TRows : IRowSource, allows ref struct
    {
        int count = Math.Min(rows.RowCount, mostRows), skipped = rows.RowCount - count;
        int leaving = Numbers.BinarySearch(Added + rows.RowCount - mostRows) is var at && at < 0 ? ~at : at;
        (start, Count) = (start + leaving, Count - leaving);
        if ((long)start + Count + count > values.Rows)
            MoveToFront(Count + count);

        var room = values.Slice(start + Count, count);
        rows.CopyTo(skipped, room.SliceColumns(0, columns));
        if (!times.IsEmpty)
            times[skipped..].CopyTo(room[columns]);
        for (int row = 0; row < count; row++)
            numbers[start + Count + row] = Added + skipped + row;
        (Count, Added) = (Count + count, Added + rows.RowCount);
    }

    /// <summary>Drops the oldest rows, as far as their times are at most the limit.</summary>
    public void DropOldest(double limit)
    {
        for (; Count > 0 && values[start, columns] <= limit; Count--)
            start++;
    }

    /// <summary>Drops all such rows, which matters only if some came late.</summary>
    public void DropAll(double limit)
    {
        int kept = 0;
        for (int row = start; row < start + Count; row++)
        {
            if (values[row, columns] <= limit)
                continue;
            for (int column = 0; start + kept < row && column <= columns; column++)
                values[start + kept, column] = values[row, column];
            numbers[start + kept++] = numbers[row];
        }
        Count = kept;
    }

    /// <summary>With half as much room again, each row is moved only a few times.</summary>
    private void MoveToFront(int needed)
    {
        var (oldMemory, oldValues, oldNumbers) = (memory, values, numbers);
        if (needed * 3L / 2 > values.Rows)
        {
            int capacity = int.CreateSaturating(2L * needed);
            memory = new();
            (values, numbers) = (memory.RentColumns<double>(capacity, columns + 1), memory.Rent<long>(capacity));
        }
        oldValues.Slice(start, Count).CopyTo(values);
        oldNumbers.Slice(start, Count).Span.CopyTo(numbers);
        start = 0;
        GC.KeepAlive(oldMemory);
    }
}
