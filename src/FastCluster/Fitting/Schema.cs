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

    /// <summary>Whether the fit was on floats, which it rounded after scaling or filling them. A model must round as it did.</summary>
    public bool IsSingle { get; init; }

    public Metric Metric { get; init; }

    /// <summary>The fitted data's <see cref="Dataset.Reading"/>.</summary>
    public object? Reading { get; init; }

    public static Schema Unscaled(Dataset data) => new(data.ColumnNames, [.. data.ColumnNames.Select(_ => ColumnScale.Identity)], data.Categories);

    public double Round(double value) => IsSingle && Math.Abs(value) <= float.MaxValue ? (float)value : value;

    public double Scale(double value, int column) => Scales[column] == ColumnScale.Identity ? value : Round(Scales[column].Apply(value));

    public Dictionary<string, int>? CodesOf(int column) =>
        codes[column] ??= Categories[column]?.Index().ToDictionary(category => category.Item, category => category.Index);

    /// <summary>Centres in the input's units, from scaled ones laid out row after row.</summary>
    public Dataset ToCenters(double[] scaled)
    {
        var centers = new Dataset<double>(scaled.Length / Names.Length, Names.Length, Names) { Categories = Categories };
        ReadOnlySpan<double> unscaled = [.. scaled.Select((value, at) => Scales[at % Names.Length].Undo(value))];
        centers.WriteRows(0, unscaled.AsRows(Names.Length));
        return centers.Seal();
    }
}
