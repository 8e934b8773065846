using FastCluster.Data;

namespace FastCluster.Fitting;

/// <summary>A data set seen with the columns and the category codes of a fit.</summary>
internal sealed class MatchedColumns : IRowSource
{
    private readonly Dataset data;
    private readonly int[] positions;

    /// <summary>For each categorical column, the fit's code for each of the data's; one that it never saw gets −1.</summary>
    private readonly int[]?[] codes;

    public MatchedColumns(Schema schema, Dataset data)
    {
        (this.data, positions) = (data, Positions(schema.Names, data.ColumnNames));
        codes = new int[]?[positions.Length];
        foreach (var (column, position) in positions.Index())
        {
            var known = schema.CodesOf(column);
            if (known is null != data.Categories[position] is null)
            {
                throw new InvalidInputException(
                    $"{data.Describe(position)} must be {(known is null ? "numeric" : "categorical")}, as it is in the fitted data."
                );
            }

            codes[column] = data.Categories[position]?.Select(category => known!.GetValueOrDefault(category, -1)).ToArray();
        }
    }

    public int RowCount => data.RowCount;

    public int ColumnCount => positions.Length;

    public double this[int row, int column] =>
        data[row, positions[column]] is var value && codes[column] is { } own && !double.IsNaN(value) ? own[(int)value] : value;

    public void CopyTo<TTarget>(int firstRow, Columns<TTarget> target)
        where TTarget : unmanaged, IFloatingPointIeee754<TTarget>
    {
        for (int column = 0; column < positions.Length; column++)
        {
            if (data is Dataset<float> singles)
                Convert(singles.Values[positions[column]], target[column]);
            else
                Convert(((Dataset<double>)data).Values[positions[column]], target[column]);
            for (int row = 0; codes[column] is not null && row < target.Rows; row++)
                target[row, column] = TTarget.CreateTruncating(this[firstRow + row, column]);
        }

        void Convert<T>(Span<T> values, Span<TTarget> to)
            where T : INumberBase<T> => TensorPrimitives.ConvertTruncating<T, TTarget>(values.Slice(firstRow, to.Length), to);
    }

    /// <summary>
    /// Where each wanted column is among the given ones. Names decide, and a repeated name is matched in order. Columns are taken by
    /// position only where names say nothing: where one side has none, or the two have none in common.
    /// </summary>
    public static int[] Positions(IReadOnlyList<string> wanted, IReadOnlyList<string> given)
    {
        int[] positions = ByName(Numbered(wanted), given);
        int lacking = Array.IndexOf(positions, -1);
        bool namesSayNothing = AreUnnamed(given) || lacking >= 0 && (AreUnnamed(wanted) || positions.All(position => position < 0));
        if (namesSayNothing && given.Count == wanted.Count)
            return [.. Enumerable.Range(0, wanted.Count)];
        if (namesSayNothing)
            throw new InvalidInputException($"The model has {wanted.Count} columns, but was given {given.Count}.");
        return lacking < 0 ? positions : throw new InvalidInputException($"There is no column '{wanted[lacking]}', which the fitted data has.");
    }

    /// <summary>For a model that a fit goes on from, whose columns cannot be put in another order.</summary>
    public static void RequireSameOrder(IReadOnlyList<string> ofModel, IReadOnlyList<string> given)
    {
        if (!Positions(ofModel, given).SequenceEqual(Enumerable.Range(0, given.Count)))
            throw new InvalidInputException($"The rows must have just the earlier model's columns, in its order: {string.Join(", ", ofModel)}.");
    }

    /// <summary>Each name with its occurrence: how many of the same name come before it.</summary>
    public static (string Name, int Occurrence)[] Numbered(IEnumerable<string> names)
    {
        var seen = new Dictionary<string, int>();
        return [.. names.Select(name => (name, seen[name] = seen.GetValueOrDefault(name, -1) + 1))];
    }

    /// <summary>Where each wanted column is, or −1. Exact names are matched first, and the rest in any case. No column serves twice.</summary>
    public static int[] ByName((string Name, int Occurrence)[] wanted, IReadOnlyList<string> given)
    {
        int[] positions = [.. wanted.Select(_ => -1)];
        var taken = new HashSet<int>();
        foreach (var comparer in new[] { StringComparer.Ordinal, StringComparer.OrdinalIgnoreCase })
        {
            var namesakes = Enumerable.Range(0, given.Count).ToLookup(position => given[position], comparer);
            foreach (var (column, (name, occurrence)) in wanted.Index().Where(column => positions[column.Index] < 0))
                positions[column] = namesakes[name].Skip(occurrence).FirstOrDefault(taken.Add, -1);
        }
        return positions;
    }

    private static bool AreUnnamed(IReadOnlyList<string> names) => names.Index().All(name => name.Item == Dataset.DefaultName(name.Index));
}
