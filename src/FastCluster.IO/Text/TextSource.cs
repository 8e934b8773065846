using System.Text;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Text;

/// <summary>A file as text. Its encoding is found from its mark or its zero bytes, else is UTF-8 if that is valid, else Windows-1252.</summary>
internal sealed class TextSource(Source source, Encoding encoding)
{
    private const int HeadBytes = 4096,
        LeastPartBytes = 1 << 18,
        MostPartBytes = 1 << 22;

    private static readonly Encoding StrictUtf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: true, throwOnInvalidBytes: true);

    /// <summary>Calls <paramref name="read"/> with the text, and once more if that turns out not to be UTF-8.</summary>
    /// <remarks>Notes are held back until the encoding is known, so that none is given twice.</remarks>
    public static Table Read(Source source, ReadOptions options, Func<TextSource, ReadOptions, Table> read)
    {
        var notes = new List<string>();
        var holding = options with { OnNote = notes.Add };
        try
        {
            return read(new(source, Guess(source.Head(HeadBytes))), holding);
        }
        catch (DecoderFallbackException)
        {
            notes.Clear();
            notes.Add("The text is not UTF-8, so it is read as Windows-1252.");
            return read(new(source, CodePagesEncodingProvider.Instance.GetEncoding(1252)!), holding);
        }
        finally
        {
            notes.ForEach(note => options.OnNote?.Invoke(note));
        }
    }

    /// <summary>Whether a character takes two bytes or more, so that the text cannot be cut at any line feed's byte.</summary>
    public static bool IsWide(Source source) => source.Head(HeadBytes) is var head && (head.Contains((byte)0) || head is [>= 0xFE, ..]);

    public StreamReader Open() => new(source.Open(), encoding, detectEncodingFromByteOrderMarks: true, 1 << 16);

    /// <summary>Ways to open consecutive runs of whole lines; none if the file is small, compressed or in a wide encoding.</summary>
    public List<Func<StreamReader>> Split()
    {
        using var stream = source.Open();
        if (!stream.CanSeek || stream.Length < 2 * LeastPartBytes || IsWide(source))
            return [];
        long partBytes = Math.Clamp(stream.Length / 8, LeastPartBytes, MostPartBytes);
        var parts = new List<Func<StreamReader>>();
        for (long next = 0; next < stream.Length; next = stream.Position)
        {
            stream.Position = Math.Min(next + partBytes, stream.Length);
            while (stream.ReadByte() is not (-1 or '\n'))
                source.Cancellation.ThrowIfCancellationRequested();
            long start = next,
                length = stream.Position - next;
            parts.Add(() => new(new RangeStream(source.OpenAt(start), length), encoding, detectEncodingFromByteOrderMarks: start == 0, 1 << 14));
        }
        return parts;
    }

    private static Encoding Guess(byte[] head)
    {
        if (head is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..])
            return StrictUtf8;
        int[] zeros = [0, 0];
        for (int at = 0; at < head.Length; at++)
            zeros[at % 2] += head[at] == 0 ? 1 : 0;
        if (zeros.Max() > head.Length / 4 && zeros.Min() <= head.Length / 100)
            return zeros[1] > zeros[0] ? Encoding.Unicode : Encoding.BigEndianUnicode;
        return zeros.Sum() == 0 ? StrictUtf8 : throw new InvalidInputException("It is binary, and in no format that FastCluster reads.");
    }
}
