namespace FastCluster.Pieces;

/// <summary>The counts of a <see cref="Survey"/>.</summary>
/// <param name="Columns">The values in a row.</param>
/// <param name="LeastWeight">The least that is above zero.</param>
internal readonly record struct SurveyFacts(int Columns, double LeastWeight)
{
    public long Rows { get; private init; }

    public long IncompleteRows { get; private init; }

    public long BlankRows { get; private init; }

    /// <summary>Whether floats cannot hold the values.</summary>
    public bool NeedsDoubles { get; private init; }

    public bool HasWeights { get; private init; }

    public bool HasNegativeWeights { get; private init; }

    public static SurveyFacts Of(Dataset piece)
    {
        double least = piece.Weights.IsEmpty && piece.RowCount > 0 ? 1 : double.PositiveInfinity;
        foreach (double weight in piece.Weights.Values)
            least = weight > 0 && weight < least ? weight : least;
        return new(piece.ColumnCount, least)
        {
            Rows = piece.RowCount,
            IncompleteRows = piece.IncompleteRowCount,
            BlankRows = piece.BlankRowCount,
            NeedsDoubles = piece.ElementType == typeof(double),
            HasWeights = !piece.Weights.IsEmpty,
            HasNegativeWeights = piece.Weights.NegativeTotal > 0,
        };
    }

    public SurveyFacts Merge(SurveyFacts other) =>
        other.Columns != Columns
            ? throw new InvalidInputException($"One piece has {Columns} columns, and another {other.Columns}.")
            : new(Columns, Math.Min(LeastWeight, other.LeastWeight))
            {
                Rows = Rows + other.Rows,
                IncompleteRows = IncompleteRows + other.IncompleteRows,
                BlankRows = BlankRows + other.BlankRows,
                NeedsDoubles = NeedsDoubles || other.NeedsDoubles,
                HasWeights = HasWeights || other.HasWeights,
                HasNegativeWeights = HasNegativeWeights || other.HasNegativeWeights,
            };
}
