using System.Runtime.InteropServices;

namespace FastCluster.IO.Tables;

/// <summary>A column of text, stored as codes into its distinct values. A missing cell has the code −1.</summary>
/// <remarks>One that has a <see cref="Column.Fault"/> looks meant to be numbers.</remarks>
internal sealed class TextColumn : Column
{
    private readonly int[] codes;
    private readonly IReadOnlyList<string> categories;

    public TextColumn(string name, int[] codes, IReadOnlyList<string> categories)
        : base(name) => (this.codes, this.categories, Kind) = (codes, categories, ColumnKind.Text);

    public int[] Codes => codes;

    public IReadOnlyList<string> Categories => categories;

    /// <summary>Whether its numbers and words look like categories of one kind, as 0, 1, 2 and 3+ do.</summary>
    public bool IsMixture { get; init; }

    public override string? TextAt(int row) => codes[row] < 0 ? null : categories[codes[row]];

    public override void CopyTo<T>(Span<T> target)
    {
        for (int row = 0; row < codes.Length; row++)
            target[row] = codes[row] < 0 ? T.NaN : T.CreateTruncating(codes[row]);
    }

    /// <summary>The column with some of its categories turned into missing values.</summary>
    public TextColumn Without(IEnumerable<string> missing)
    {
        var kept = categories.Except(missing).Index().ToDictionary(category => category.Item, category => category.Index);
        return new(Name, [.. codes.Select(code => code < 0 ? -1 : kept.GetValueOrDefault(categories[code], -1))], [.. kept.Keys]) { Place = Place };
    }

    public override TextColumn AsText(int rows) => this;
}

internal sealed class TextColumnBuilder
{
    private readonly Dictionary<string, int> codeOf = new(StringComparer.Ordinal);
    private readonly int[] codes;

    public TextColumnBuilder(int rows) => Array.Fill(codes = new int[rows], -1);

    public void Set(int row, ReadOnlySpan<char> text)
    {
        ref int code = ref CollectionsMarshal.GetValueRefOrAddDefault(codeOf.GetAlternateLookup<ReadOnlySpan<char>>(), text, out bool known);
        codes[row] = known ? code : code = codeOf.Count - 1;
    }

    public TextColumn Build(string name, int? place) =>
        new(name, codes, [.. codeOf.OrderBy(entry => entry.Value).Select(entry => entry.Key)]) { Place = place };
}
