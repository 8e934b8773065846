using System.Text;

namespace FastCluster.IO.Text;

/// <summary>The lines of UTF-8 text, each as soon as it has ended. It never waits for more than that, and its memory never grows.</summary>
internal sealed class LiveLines(Stream stream)
{
    public const int MaxBytes = 1 << 20;

    private readonly byte[] bytes = new byte[MaxBytes];
    private readonly char[] letters = new char[MaxBytes];
    private int start, end, length;
    private bool isAtEnd, followsReturn;

    /// <summary>From 1.</summary>
    public long Number { get; private set; }

    /// <summary>Only the end of a line that was too long.</summary>
    public ReadOnlySpan<char> Current => letters.AsSpan(0, length).TrimStart('\uFEFF');

    public bool IsTooLong { get; private set; }

    public bool MoveNext()
    {
        IsTooLong = false;
        while (true)
        {
            if (followsReturn && start < end)
                (start, followsReturn) = (start + (bytes[start] == '\n' ? 1 : 0), false);
            int count = bytes.AsSpan(start..end).IndexOfAny((byte)'\n', (byte)'\r');
            if (count >= 0 || isAtEnd)
                return Take(count);

            IsTooLong |= end - start == bytes.Length;
            int kept = IsTooLong ? 1 : end - start;
            bytes.AsSpan(end - kept, kept).CopyTo(bytes);
            int read = stream.Read(bytes, kept, Math.Min(bytes.Length - kept, 1 << 16));
            (start, end, isAtEnd) = (0, kept + read, read == 0);
        }
    }

    /// <summary>A negative count takes what is left, if anything is.</summary>
    private bool Take(int count)
    {
        if (count < 0 && start == end)
            return false;
        length = Encoding.UTF8.GetChars(bytes.AsSpan(start, count < 0 ? end - start : count), letters);
        (followsReturn, start) = count < 0 ? (false, end) : (bytes[start + count] == '\r', start + count + 1);
        Number++;
        return true;
    }
}
