using FastCluster.IO.Files;

namespace FastCluster.IO.Text;

/// <summary>Cuts text in a narrow encoding into runs of whole records.</summary>
internal static class LineRuns
{
    /// <summary>
    /// Each run has the number of lines before it, and is valid until the next is asked for. The last is at least half as long as the
    /// others, so that it holds any footer.
    /// </summary>
    public static IEnumerable<(Source Text, int LinesBefore, bool IsLast)> Of(Source source, int runBytes)
    {
        using var stream = source.Open();
        byte[] block = new byte[runBytes + runBytes / 2];
        for (int held = 0, lines = 0; ;)
        {
            source.Cancellation.ThrowIfCancellationRequested();
            held += stream.ReadAtLeast(block.AsSpan(held), block.Length - held, throwOnEndOfStream: false);
            bool isLast = held < block.Length;
            int length = isLast ? held : EndOfLastRecord(block.AsSpan(0, block.Length - runBytes / 2));
            if (length == 0 && !isLast)
            {
                Array.Resize(ref block, block.Length <= 4 * Limits.LineLength ? 2 * block.Length : throw Limits.LongLine(lines + 1));
                continue;
            }

            yield return (Source.FromBytes(source.Name, block, length, source.Cancellation), lines, isLast);
            if (isLast)
                yield break;
            lines = int.CreateSaturating((long)lines + block.AsSpan(0, length).Count(block[length - 1]));
            block.AsSpan(length..held).CopyTo(block);
            held -= length;
        }
    }

    /// <summary>After the last line end that is outside quotes; or if a stray quote leaves none, after the last of all.</summary>
    private static int EndOfLastRecord(ReadOnlySpan<byte> text)
    {
        byte lineEnd = text.Contains((byte)'\n') ? (byte)'\n' : (byte)'\r';
        int last = text[..^1].LastIndexOf(lineEnd) + 1, quotes = text[..last].Count((byte)'"');
        for (int end = last, start; end > 0; quotes -= text[start..end].Count((byte)'"'), end = start)
        {
            if (quotes % 2 == 0)
                return end;
            start = text[..(end - 1)].LastIndexOf(lineEnd) + 1;
        }
        return last;
    }
}
