using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using FastCluster.IO.Cells;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Text;

/// <summary>Weka's ARFF format, with dense or sparse rows. Its header gives the columns' types.</summary>
internal sealed partial class ArffReader : ICellGrid
{
    private readonly TextSource text;
    private readonly CancellationToken cancellation;
    private readonly ArffHeader header;

    private ArffReader(TextSource text, int skipLast, CancellationToken cancellation)
    {
        (this.text, this.cancellation) = (text, cancellation);
        header = ArffHeader.Read(Lines());
        Names = [.. header.Attributes.Select(attribute => attribute.Name)];
        foreach (var (number, line) in DataLines())
        {
            // A faulty row is found before the rest is read, and a row count that cannot fit as soon as it is reached.
            if (RowCount++ == 0)
                CellsOf(number, line);
            Limits.CheckFits(RowCount, Names.Count);
        }
        RowCount = Math.Max(RowCount - skipLast, 0);
    }

    public int RowCount { get; }

    public IReadOnlyList<string> Names { get; }

    /// <summary>Whether the first line that is not a comment declares a relation.</summary>
    public static bool Recognizes(ReadOnlySpan<byte> head) => Start().IsMatch(Encoding.Latin1.GetString(head));

    public static Table Read(Source source, ReadOptions options) => TextSource.Read(source, options, (text, options) =>
        ColumnTyping.Read("ARFF", new ArffReader(text, options.SkipLast, source.Cancellation), options with { DecimalMark = '.' }));

    public IEnumerable<string[]> Cells(IReadOnlyList<int> places) => DataLines().Take(RowCount).Select(line => CellsOf(line.Number, line.Text));

    public int LineOf(int row) => DataLines().ElementAt(row).Number;

    public Declaration DeclarationOf(int column) => header.Attributes[column].Type;

    private IEnumerable<(int Number, string Text)> Lines()
    {
        using var reader = text.Open();
        int comments = 0, others = 0;
        foreach (var line in TextLines.Read(reader, cancellation))
        {
            Limits.CheckEmptyLines(line.Text[0] == '%' ? ++comments : comments, others);
            if (line.Text[0] == '%')
                continue;
            others++;
            yield return line;
        }
    }

    private IEnumerable<(int Number, string Text)> DataLines() => Lines().SkipWhile(line => line.Number <= header.DataLine);

    private string[] CellsOf(int number, string line)
    {
        if (line.StartsWith('{'))
            return SparseCells(number, line);

        char delimiter = line.Contains(',') || Names.Count == 1 ? ',' : line.Contains('\t') ? '\t' : ' ';
        string[] cells = ArffHeader.Split(line, delimiter);

        // A row may end with a separator, or with a weight in braces.
        cells = cells.Length == Names.Count + 1 && cells[^1] is "" or ['{', .., '}'] ? cells[..^1] : cells;
        return cells.Length == Names.Count
            ? cells
            : throw new InvalidInputException($"Line {number} has {cells.Length} values, but the header declares {Names.Count} attributes.");
    }

    /// <summary>{2 1.5, 7 red} gives attributes by their numbers from 0. The rest are 0, or their first category; they are not missing.</summary>
    private string[] SparseCells(int number, string line)
    {
        string[] cells = [.. header.Attributes.Select(attribute => attribute.Omitted)];
        int at = 1;
        for (Match entry; (entry = SparseEntry().Match(line, at)).Success; at += entry.Length)
        {
            var index = entry.Groups["index"].ValueSpan;
            if (!int.TryParse(index, CultureInfo.InvariantCulture, out int column) || column >= cells.Length)
                throw new InvalidInputException($"Line {number} names attribute {Quote.Of(index)}, but they run from 0 to {cells.Length - 1}.");
            cells[column] = ArffHeader.Split(entry.Groups["value"].Value, ',')[0];
        }

        return line.AsSpan(at).TrimStart() is ['}', ..]
            ? cells
            : throw new InvalidInputException($"Line {number}: a sparse row lacks a number, a value or a brace at {Quote.Of(line.AsSpan(at))}.");
    }

    [GeneratedRegex("""\G(?>\s*)(?<index>[0-9]+)(?>\s+)(?<value>'(?>\\.|[^'\\])*'|"(?>\\.|[^"\\])*"|(?>[^,}]+))(?>\s*)(,|(?=\}))""",
        RegexOptions.ExplicitCapture)]
    private static partial Regex SparseEntry();

    [GeneratedRegex(@"^(\xEF\xBB\xBF)?(?>\s+|%[^\r\n]*)*@relation\s", RegexOptions.IgnoreCase)]
    private static partial Regex Start();
}
