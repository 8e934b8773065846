namespace FastCluster.IO.Cells;

/// <summary>True and false, as programs and spreadsheets in several languages write them. Yes and no are answers, and so categories.</summary>
internal static class BooleanText
{
    private static readonly HashSet<string> Trues = Words("true wahr vrai verdadero verdadeiro vero waar prawda истина");
    private static readonly HashSet<string> Falses = Words("false falsch faux falso onwaar fałsz ложь");

    public static bool? Parse(string cell) => Trues.Contains(cell) ? true : Falses.Contains(cell) ? false : null;

    private static HashSet<string> Words(string list) => new(list.Split(' '), StringComparer.OrdinalIgnoreCase);
}
