using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using FastCluster.Data;

namespace FastCluster.IO.Models;

/// <summary>Writes little-endian values, and keeps their length and checksum.</summary>
internal sealed class ModelWriter(Stream stream)
{
    private readonly XxHash64 hash = new();

    public long Length { get; private set; }

    public ulong Checksum => hash.GetCurrentHashAsUInt64();

    public void Raw<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        for (int part; !values.IsEmpty; values = values[part..])
        {
            var bytes = MemoryMarshal.AsBytes(values[..(part = Math.Min(values.Length, 1 << 24))]);
            hash.Append(bytes);
            stream.Write(bytes);
            Length += bytes.Length;
        }
    }

    public void Value<T>(T value)
        where T : unmanaged => Raw<T>([value]);

    public void List<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        Value(values.Length);
        Raw(values);
    }

    /// <summary>A flag for floats, and then the values column after column.</summary>
    public void Points(Dataset points)
    {
        Value(points is Dataset<float>);
        for (int column = 0; column < points.ColumnCount; column++)
        {
            if (points is Dataset<float> singles)
                Raw<float>(singles.Values[column]);
            else
                Raw<double>(((Dataset<double>)points).Values[column]);
        }
        GC.KeepAlive(points);
    }

    public void Text(string text) => List<byte>(Encoding.UTF8.GetBytes(text));
}
