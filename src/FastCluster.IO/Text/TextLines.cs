using System.Text;
using FastCluster.IO.Files;

namespace FastCluster.IO.Text;

/// <summary>Lines of text within bounds, since a small compressed file can hold an endless line, or endless empty ones.</summary>
internal static class TextLines
{
    /// <summary>Each line that is not empty, trimmed, with its number.</summary>
    public static IEnumerable<(int Number, string Text)> Read(TextReader reader, CancellationToken cancellation)
    {
        var line = new StringBuilder();
        char[] block = new char[1 << 14];
        int number = 1, filled = 0;
        bool afterReturn = false;
        for (int length; (length = reader.Read(block)) > 0; cancellation.ThrowIfCancellationRequested())
        {
            for (int at = 0; at < length; at++)
            {
                int run = block.AsSpan(at, length - at).IndexOfAny('\r', '\n') is >= 0 and var end ? end : length - at;
                if (line.Append(block, at, run).Length > Limits.LineLength)
                    throw Limits.LongLine(number);

                at += run;
                bool endsLine = at < length && !(afterReturn && run == 0 && block[at] == '\n');
                afterReturn = at < length && block[at] == '\r';
                if (!endsLine)
                    continue;

                if (line.ToString().Trim() is not "" and var text)
                {
                    filled++;
                    yield return (number, text);
                }
                Limits.CheckEmptyLines(number++ - filled, filled);
                line.Clear();
            }
        }

        if (line.ToString().Trim() is not "" and var last)
            yield return (number, last);
    }

    /// <summary>Moves to the start of a line without keeping those before it.</summary>
    public static TextReader SkipTo(TextReader reader, int line)
    {
        for (int number = 1, length = 0; number < line && reader.Read() is >= 0 and var letter;)
        {
            if (letter == '\n' || letter == '\r' && reader.Peek() != '\n')
                (number, length) = (number + 1, 0);
            else if (++length > Limits.LineLength)
                throw Limits.LongLine(number);
        }
        return reader;
    }
}
