using System.Text;
using System.Text.RegularExpressions;
using FastCluster.IO.Files;

namespace FastCluster.IO.Layout;

/// <summary>The trimmed cells of one line, or of several where a quoted cell spans them.</summary>
internal sealed partial record TextRecord(int Line, string[] Cells)
{
    /// <summary>The line after its last.</summary>
    public int NextLine { get; init; } = Line + 1;

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Filled => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    public bool StartsAsComment => StartsComment(Cells[0]);

    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    /// <summary>A spreadsheet's errors, such as #N/A and #REF!, are cells.</summary>
    public static bool StartsComment(ReadOnlySpan<char> text) => text is ['#' or '%', ..] or ['/', '/', ..] && !SheetError().IsMatch(text);

    /// <summary>
    /// Splits text forgivingly, for a first look at a file and for formats with quotes of their own. Only a quote that starts a
    /// cell and is closed at the end of one counts. Empty lines are skipped, and so are cells that are far beyond the limit.
    /// </summary>
    public static IEnumerable<TextRecord> Split(string text, char delimiter, string quotes = "\"", bool backslashEscapes = false, int firstLine = 1)
    {
        var cells = new List<string>();
        for (int at = 0, line = firstLine; at < text.Length;)
        {
            int start = at;
            cells.Clear();
            for (bool more = true; more; at = Math.Min(at + 1, text.Length))
            {
                while (at < text.Length && text[at] is ' ' or '\t' && (text[at] != delimiter || delimiter == ' '))
                    at++;
                bool startsQuoted = at < text.Length && quotes.Contains(text[at], StringComparison.Ordinal);
                string? quoted = startsQuoted ? TryReadQuoted(text, ref at, delimiter, backslashEscapes)?.Trim() : null;
                string cell = quoted ?? ReadPlain(text, ref at, delimiter);
                if ((quoted is not null || cell.Length > 0 || delimiter != ' ') && cells.Count < 2 * Limits.Columns)
                    cells.Add(cell);
                more = at < text.Length && text[at] != '\n';
            }

            int nextLine = line + Math.Max(text.AsSpan(start, at - start).Count('\n'), 1);
            if (cells is not ([] or [""]))
                yield return new TextRecord(line, [.. cells]) { NextLine = nextLine };
            line = nextLine;
        }
    }

    private static string ReadPlain(string text, ref int at, char delimiter)
    {
        int start = at, length = text.AsSpan(at).IndexOfAny(delimiter, '\n');
        at = length < 0 ? text.Length : at + length;
        return text[start..at].Trim();
    }

    private static string? TryReadQuoted(string text, ref int at, char delimiter, bool backslashEscapes)
    {
        var cell = new StringBuilder();
        char quote = text[at];
        for (int next = at + 1; next < text.Length; next++)
        {
            if (next + 1 < text.Length && (text[next] == '\\' && backslashEscapes || text[next] == quote && text[next + 1] == quote))
            {
                cell.Append(text[++next]);
            }
            else if (text[next] != quote)
            {
                cell.Append(text[next]);
            }
            else
            {
                // Only padding may follow, and looking no further keeps a line of quotes from taking quadratic time.
                for (next++; next < text.Length && text[next] is ' ' or '\t' && text[next] != delimiter;)
                    next++;
                if (next < text.Length && text[next] != delimiter && text[next] != '\n')
                    return null;
                at = next;
                return cell.ToString();
            }
        }
        return null;
    }

    [GeneratedRegex("^#(N/A|[A-Z/0]+[!?])", RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SheetError();
}
