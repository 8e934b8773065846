namespace FastCluster.IO.Cells;

/// <summary>How a column's points and commas are read.</summary>
/// <param name="Mark">The decimal mark; null if the column shows none, or leaves it in doubt.</param>
/// <param name="IsGuess">Whether no number with that decimal mark settles it.</param>
/// <param name="IsInDoubt">Whether there is too little even for a guess.</param>
internal readonly record struct MarkChoice(char? Mark, bool IsGuess = false, bool IsInDoubt = false);

/// <summary>
/// Decides whether 1,234 and 1.234 are above a thousand. The column's other numbers speak first, then the rest of the file, then the
/// file that the model was fitted on, and last the separator.
/// </summary>
internal sealed class DecimalMarks
{
    private const CellForm Definite = CellForm.Point | CellForm.Comma, Ambiguous = CellForm.MaybePoint | CellForm.MaybeComma;

    private readonly char? delimiter, shown;
    private readonly bool hasGroupedPoints;

    public DecimalMarks(CellForm[] forms, char? delimiter)
    {
        this.delimiter = delimiter;
        var all = CellForm.Missing;
        foreach (var form in forms)
        {
            if (form.HasAny(CellForm.Word))
                continue;
            all |= form;
            hasGroupedPoints |= (form & Ambiguous) == CellForm.MaybeComma || form.HasAny(CellForm.MaybePoint) && LooksGrouped(form);
        }

        shown = (all & Definite) switch
        {
            CellForm.Point => '.',
            CellForm.Comma => ',',
            _ => null,
        };
    }

    public MarkChoice For(CellForm form, char? remembered)
    {
        if (form.HasAny(Definite))
            return new(form.HasAny(CellForm.Point) ? '.' : ',');
        if (!form.HasAny(Ambiguous))
            return default;

        char? written = (form & Ambiguous) switch
        {
            CellForm.MaybePoint => '.',
            CellForm.MaybeComma => ',',
            _ => null,
        };
        if (written is not null && (written == shown || form.HasAny(CellForm.Ungrouped) && shown is null))
            return new(written, IsGuess: written != shown);
        if (shown is null && remembered is not null)
            return new(remembered);

        return (shown, written, delimiter) switch
        {
            (not null, _, _) => new(shown, IsGuess: true),
            (_, '.', ';') => new(hasGroupedPoints ? ',' : '.', IsGuess: true),
            (_, '.', _) => new('.', IsGuess: LooksGrouped(form)),
            (_, _, ';') => new(',', IsGuess: true),
            (_, _, ',') => new('.', IsGuess: true),
            (_, ',', _) when LooksGrouped(form) => new('.', IsGuess: true),
            _ => new(null, IsInDoubt: true),
        };
    }

    /// <summary>Beside 950, 12.500 is hardly a fraction: a writer of three decimals would have put 950.000.</summary>
    private static bool LooksGrouped(CellForm form) => (form & (CellForm.Whole | CellForm.Ungrouped)) == CellForm.Whole;
}
