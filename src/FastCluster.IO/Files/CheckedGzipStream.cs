using System.IO.Compression;

namespace FastCluster.IO.Files;

/// <summary>Unpacks gzip, and on reaching the end says how many bytes there were.</summary>
internal sealed class CheckedGzipStream(Stream packed, Action<long> atEnd) : GZipStream(packed, CompressionMode.Decompress)
{
    private long unpacked;

    /// <summary>In a derived class, every other way of reading comes through here.</summary>
    public override int Read(byte[] buffer, int offset, int count)
    {
        int read = base.Read(buffer, offset, count);
        unpacked += read;
        if (read == 0 && count > 0)
            atEnd(unpacked);
        return read;
    }
}
