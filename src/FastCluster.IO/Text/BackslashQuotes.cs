namespace FastCluster.IO.Text;

/// <summary>Turns R's \" into the doubled quote that CSV has.</summary>
internal sealed class BackslashQuotes(TextReader inner) : TextReader
{
    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        int length = inner.Read(buffer);
        for (int at = 0; at < length; at++)
        {
            if (buffer[at] == '\\' && (at + 1 < length ? buffer[at + 1] : inner.Peek()) == '"')
                buffer[at] = '"';
        }
        return length;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            inner.Dispose();
        base.Dispose(disposing);
    }
}
