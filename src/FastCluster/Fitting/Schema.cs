using System.Collections.Immutable;
using FastCluster.Data;

namespace FastCluster.Fitting;

/// <summary>What a model must know of the columns that it was fitted on.</summary>
/// <param name="Names">Their names.</param>
/// <param name="Scales">How each was scaled.</param>
/// <param name="Categories">The names of a categorical column's codes; null for a numeric column.</param>
internal sealed record Schema(ImmutableArray<string> Names, ColumnScale[] Scales, IReadOnlyList<IReadOnlyList<string>?> Categories)
{
    private readonly Dictionary<string, int>?[] codes = new Dictionary<string, int>?[Categories.Count];

    public Dictionary<string, int>? CodesOf(int column) =>
        codes[column] ??= Categories[column]?.Index().ToDictionary(category => category.Item, category => category.Index);

    /// <summary>For each categorical column, this schema's code for each of the data's; one that it lacks gets −1.</summary>
    public int[]?[] Recode(Dataset data) =>
        [
            .. Categories.Select(
                (known, column) =>
                    known is null != data.Categories[column] is null
                        ? throw new InvalidInputException(
                            $"{data.Describe(column)} must be {(known is null ? "numeric" : "categorical")}, as it is in the fitted data."
                        )
                        : data.Categories[column]?.Select(category => CodesOf(column)!.GetValueOrDefault(category, -1)).ToArray()
            ),
        ];

    /// <summary>Centres in the input's units, from scaled ones laid out row after row.</summary>
    public Dataset ToCenters(double[] scaled)
    {
        var centers = new Dataset<double>(scaled.Length / Names.Length, Names.Length, Names) { Categories = Categories };
        ReadOnlySpan<double> unscaled = [.. scaled.Select((value, at) => Scales[at % Names.Length].Undo(value))];
        centers.WriteRows(0, unscaled.AsRows(Names.Length));
        return centers.Seal();
    }
}
