using FastCluster.Collections;

namespace FastCluster.Mixed;

/// <summary>Which columns are numeric and which categorical. All categories are numbered in one run, column after column.</summary>
internal sealed class MixedLayout
{
    public MixedLayout(IReadOnlyList<IReadOnlyList<string>?> categories)
    {
        Numeric = [.. Enumerable.Range(0, categories.Count).Where(column => categories[column] is null)];
        Categorical = [.. Enumerable.Range(0, categories.Count).Except(Numeric)];
        Starts = [.. Categorical.Select(column => categories[column]!.Count), 0];
        PrefixSum.Exclusive(Starts);
    }

    public int[] Numeric { get; }

    public int[] Categorical { get; }

    /// <summary>The number of each categorical column's first category, and then the number of all.</summary>
    public int[] Starts { get; }

    public int CategoryCount => Starts[^1];

    public Range CategoriesOf(int column) => Starts[column]..Starts[column + 1];

    /// <summary>The kind of one of the input's columns, and its position among those of that kind.</summary>
    public (bool IsNumeric, int Position) PositionOf(int column)
    {
        // A search that fails gives the complement of the number of numeric columns before this one.
        int numeric = Array.BinarySearch(Numeric, column);
        return numeric >= 0 ? (true, numeric) : (false, column - ~numeric);
    }
}
