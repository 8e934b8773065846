namespace FastCluster.Centroid;

/// <summary>One cluster's sums, or a chunk's changes to them. They lie side by side, so that whole tallies add as vectors.</summary>
internal readonly ref struct Tally(Span<double> values, int columns)
{
    private readonly Span<double> values = values;

    /// <summary>The number of rows that have any weight.</summary>
    public ref double Rows => ref values[0];

    public ref double Weight => ref values[1];

    /// <summary>The weighted sums of the known values, about the column means.</summary>
    public Span<double> Sums => values.Slice(2, columns);

    /// <summary>The weight of the rows that lack each column.</summary>
    public Span<double> Gaps => values.Slice(2 + columns, columns);

    /// <summary>Sums of the rule's own, which last for one step.</summary>
    public Span<double> Carried => values[(2 + 2 * columns)..];

    public static int Length(int columns, bool carries) => 2 + (carries ? 3 : 2) * columns;
}
