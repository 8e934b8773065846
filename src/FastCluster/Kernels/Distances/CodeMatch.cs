namespace FastCluster.Kernels;

/// <summary>Compares rows of category codes, padded to whole vectors.</summary>
internal static class CodeMatch
{
    public static int Width(int columns) => Math.Max(1, (columns + Vector<int>.Count - 1) / Vector<int>.Count) * Vector<int>.Count;

    /// <summary>In how many of the columns where <paramref name="counted"/> is 1 the rows differ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Differences(ReadOnlySpan<int> first, ReadOnlySpan<int> second, ReadOnlySpan<int> counted)
    {
        Vector<int> differences = default;
        for (int at = 0; at < first.Length; at += Vector<int>.Count)
            differences += Vector.AndNot(new Vector<int>(counted[at..]), Vector.Equals(new Vector<int>(first[at..]), new Vector<int>(second[at..])));
        return Vector.Sum(differences);
    }

    /// <summary>Adds <paramref name="amount"/> to the sum of each row of a column that does not have <paramref name="code"/>.</summary>
    public static void AddWhereDifferent(ReadOnlySpan<int> column, int code, double amount, Span<double> sums)
    {
        int row = 0, half = Vector<double>.Count;
        for (; row <= column.Length - Vector<int>.Count; row += Vector<int>.Count)
        {
            Vector.Widen(Vector.Equals(new Vector<int>(column[row..]), Vector.Create(code)), out var low, out var high);
            (new Vector<double>(sums[row..]) + Vector.AndNot(Vector.Create(amount), Vector.AsVectorDouble(low))).CopyTo(sums[row..]);
            (new Vector<double>(sums[(row + half)..]) + Vector.AndNot(Vector.Create(amount), Vector.AsVectorDouble(high))).CopyTo(
                sums[(row + half)..]
            );
        }
        for (; row < column.Length; row++)
            sums[row] += column[row] == code ? 0 : amount;
    }

    /// <summary>Adds 1 to the count of each column where the rows are equal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void CountEqual(ReadOnlySpan<int> first, ReadOnlySpan<int> second, Span<int> counts)
    {
        for (int at = 0; at < first.Length; at += Vector<int>.Count)
            (new Vector<int>(counts[at..]) - Vector.Equals(new Vector<int>(first[at..]), new Vector<int>(second[at..]))).CopyTo(counts[at..]);
    }
}
