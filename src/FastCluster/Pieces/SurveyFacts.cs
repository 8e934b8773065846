namespace FastCluster.Pieces;

/// <summary>The counts of a <see cref="Survey"/>. The least weight is the least above zero; doubles are needed where floats fall short.</summary>
internal readonly record struct SurveyFacts(
    int Columns,
    double LeastWeight,
    long Rows = 0,
    long IncompleteRows = 0,
    long BlankRows = 0,
    bool NeedsDoubles = false,
    bool HasWeights = false,
    bool HasNegativeWeights = false
)
{
    public static SurveyFacts Of(Dataset piece)
    {
        double least = piece.Weights.IsEmpty && piece.RowCount > 0 ? 1 : double.PositiveInfinity;
        foreach (double weight in piece.Weights.Values)
            least = weight > 0 && weight < least ? weight : least;
        return new(
            piece.ColumnCount,
            least,
            piece.RowCount,
            piece.IncompleteRowCount,
            piece.BlankRowCount,
            NeedsDoubles: piece.ElementType == typeof(double),
            HasWeights: !piece.Weights.IsEmpty,
            HasNegativeWeights: piece.Weights.NegativeTotal > 0
        );
    }

    public SurveyFacts Merge(SurveyFacts other) =>
        other.Columns != Columns
            ? throw new InvalidInputException($"One piece has {Columns} columns, and another {other.Columns}.")
            : new(
                Columns,
                Math.Min(LeastWeight, other.LeastWeight),
                Rows + other.Rows,
                IncompleteRows + other.IncompleteRows,
                BlankRows + other.BlankRows,
                NeedsDoubles || other.NeedsDoubles,
                HasWeights || other.HasWeights,
                HasNegativeWeights || other.HasNegativeWeights
            );
}
