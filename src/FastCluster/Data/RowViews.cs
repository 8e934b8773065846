using CommunityToolkit.HighPerformance;

namespace FastCluster.Data;

/// <summary>Row-major values as a two-dimensional view, whose size is not bound by a span's.</summary>
internal static class RowViews
{
    public static ReadOnlySpan2D<T> AsRows<T>(this ReadOnlySpan<T> values, int columns) =>
        values.Length % Rule.Count.Check(columns, nameof(columns)) != 0 ? throw ShortRow(values.Length, columns)
        : values.IsEmpty ? new ReadOnlySpan2D<T>([], 0, columns)
        : values.AsSpan2D(values.Length / columns, columns);

    public static InvalidInputException ShortRow(long values, int columns) =>
        new($"Row {values / columns + 1} has {values % columns} values; {columns} were expected.");
}
