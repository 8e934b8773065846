namespace FastCluster.IO.Files;

/// <summary>Reads another stream, which it owns, with spaces in some ascending stretches of it. The zero bytes of UTF-16 stay.</summary>
internal sealed class BlankedStream(Stream inner, List<(long Start, long End)> blanks) : Stream
{
    private long position;

    public override bool CanRead => true;

    public override bool CanSeek => inner.CanSeek;

    public override bool CanWrite => false;

    public override long Length => inner.Length;

    public override long Position
    {
        get => position;
        set => position = inner.Position = value;
    }

    public override int Read(byte[] buffer, int offset, int count)
    {
        int read = inner.Read(buffer, offset, count), next = blanks.BinarySearch((position, long.MaxValue));
        for (next = Math.Max(~next - 1, 0); next < blanks.Count && blanks[next].Start < position + read; next++)
        {
            for (long at = Math.Max(blanks[next].Start, position); at < Math.Min(blanks[next].End, position + read); at++)
                buffer[offset + at - position] = buffer[offset + at - position] == 0 ? default : (byte)' ';
        }
        position += read;
        return read;
    }

    public override void Flush() => inner.Flush();

    public override long Seek(long offset, SeekOrigin origin) => position = inner.Seek(offset, origin);

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            inner.Dispose();
        base.Dispose(disposing);
    }
}
