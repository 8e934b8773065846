using System.Runtime.InteropServices;

namespace FastCluster.IO.Las;

/// <summary>A variable-length record, such as the coordinate system: before the points, or in the extended form after them.</summary>
/// <param name="Start">Where it is in its file.</param>
/// <param name="Head">Its own header.</param>
internal sealed record LasRecord(long Start, byte[] Head)
{
    private const int HeadBytes = 54, ExtendedHeadBytes = 60, User = 2, Id = 18, LengthAt = 20, ExtraBytesId = 4;

    public long Length => IsExtended ? MemoryMarshal.Read<long>(Head.AsSpan(LengthAt)) : MemoryMarshal.Read<ushort>(Head.AsSpan(LengthAt));

    public long End => Start + Head.Length + Length;

    public bool IsExtended => Head.Length == ExtendedHeadBytes;

    public bool DescribesExtraBytes => Head.AsSpan(User).StartsWith(Specification) && MemoryMarshal.Read<ushort>(Head.AsSpan(Id)) == ExtraBytesId;

    private static ReadOnlySpan<byte> Specification => "LASF_Spec\0"u8;

    /// <summary>Those of some records, one after another, that end by <paramref name="end"/>.</summary>
    public static List<LasRecord> ReadAll(Stream stream, long start, long end, long count, bool extended)
    {
        var records = new List<LasRecord>();
        int length = extended ? ExtendedHeadBytes : HeadBytes;
        while (records.Count < count && start >= 0 && start <= end - length)
        {
            var record = new LasRecord(start, new byte[length]);
            stream.Position = start;
            stream.ReadExactly(record.Head);
            if (record.Length < 0 || record.Length > end - start - length)
                break;
            records.Add(record);
            start = record.End;
        }
        return records;
    }

    /// <summary>A whole record of these descriptors, which has this one's header if there is one.</summary>
    public static byte[] OfExtraBytes(byte[] descriptors, LasRecord? like)
    {
        byte[] head = like is null ? new byte[HeadBytes] : [.. like.Head];
        Specification.CopyTo(head.AsSpan(User));
        head[Id] = ExtraBytesId;
        if (like is { IsExtended: true })
            MemoryMarshal.Write(head.AsSpan(LengthAt), (long)descriptors.Length);
        else if (descriptors.Length <= ushort.MaxValue)
            MemoryMarshal.Write(head.AsSpan(LengthAt), (ushort)descriptors.Length);
        else
            throw new InvalidInputException($"A LAS file holds at most {ushort.MaxValue / ExtraBytes.DescriptorBytes} extra fields.");
        return [.. head, .. descriptors];
    }
}
