using System.Globalization;
using System.Text;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Clouds;

/// <summary>Reads the text parts of a cloud file, a line of words at a time, and leaves the stream just after the last line read.</summary>
internal sealed class CloudText(Stream stream)
{
    private const int LongestToken = 64;

    private readonly StringBuilder text = new();
    private bool isAtLineStart = true;

    public long Offset { get; private set; }

    public int Line { get; private set; }

    /// <summary>The words of the next line that has any, or null at the end.</summary>
    public string[]? NextWords()
    {
        for (int next = 0, empty = 0; next >= 0; empty++)
        {
            Limits.CheckEmptyLines(empty, rows: 0);
            text.Clear();
            Line++;
            while ((next = ReadByte()) >= 0 && next != '\n')
            {
                if (text.Append((char)next).Length > Limits.HeaderBytes)
                    throw new InvalidInputException($"Line {Line} is over {Limits.HeaderBytes:N0} bytes long.");
            }
            if (text.ToString().Split([' ', '\t', '\r'], StringSplitOptions.RemoveEmptyEntries) is [_, ..] words)
                return words;
        }
        return null;
    }

    /// <summary>The next word wherever it is, past any comment, and the one white character after it.</summary>
    public string NextToken()
    {
        text.Clear();
        bool inComment = false;
        while (ReadByte() is >= 0 and var next && text.Length < LongestToken)
        {
            // A line feed belongs to the line that it ends, as does the word before it.
            if (isAtLineStart)
                Line++;
            isAtLineStart = next == '\n';
            inComment = next != '\n' && (inComment || next == '#');
            if (!inComment && !char.IsWhiteSpace((char)next))
                text.Append((char)next);
            else if (!inComment && text.Length > 0)
                break;
        }
        return text.Length > 0 ? text.ToString() : throw new EndOfStreamException();
    }

    /// <summary>The words of the next header line.</summary>
    public string[] NextHeaderWords(string lastKeyword) =>
        Offset <= Limits.HeaderBytes && NextWords() is { } words
            ? words
            : throw new InvalidInputException($"Its header is truncated or damaged: there is no {lastKeyword} line.");

    public long Count(string word) =>
        long.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out long count)
            ? count
            : throw new InvalidInputException($"Line {Line}: {Quote.Of(word)} is not a count.");

    /// <summary>The words of the line that holds point number <paramref name="row"/>.</summary>
    public string[] NextPoint(int row, RowRun run) =>
        NextWords()
        ?? throw new InvalidInputException($"It is truncated: its header declares {run.Total:N0} points, but it holds {run.First + row:N0}.");

    public void Parse(NumberColumn column, int row, string word)
    {
        if (!column.TryParse(row, word))
            throw new InvalidInputException($"Line {Line}: {Quote.Of(word)} is not a value that field {Quote.Of(column.Name)} can hold.");
    }

    private int ReadByte()
    {
        int next = stream.ReadByte();
        if (next >= 0)
            Offset++;
        return next;
    }
}
