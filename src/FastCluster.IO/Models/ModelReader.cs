using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using FastCluster.Data;

namespace FastCluster.IO.Models;

/// <summary>Reads what <see cref="ModelWriter"/> wrote. A checksum can be recomputed, so no count is trusted.</summary>
internal sealed class ModelReader(Stream stream, long length)
{
    public long Left { get; private set; } = length;

    public static void Require(bool condition, string what)
    {
        if (!condition)
            throw new InvalidInputException($"It is not a valid model: it has {what}.");
    }

    public void Raw<T>(Span<T> values)
        where T : unmanaged
    {
        Require((Left -= (long)values.Length * Unsafe.SizeOf<T>()) >= 0, "too few bytes");
        for (int part; !values.IsEmpty; values = values[part..])
            stream.ReadExactly(MemoryMarshal.AsBytes(values[..(part = Math.Min(values.Length, 1 << 24))]));
    }

    public T Value<T>()
        where T : unmanaged
    {
        T value = default;
        Raw(new Span<T>(ref value));
        return value;
    }

    /// <summary>A number of things, each of which takes at least the given bytes of what is left.</summary>
    public int Count(long bytesEach)
    {
        int count = Value<int>();
        Require(count >= 0 && count * bytesEach <= Left, "a count larger than the file");
        return count;
    }

    public T[] List<T>(params ReadOnlySpan<long> allowedLengths)
        where T : unmanaged
    {
        var values = new T[Count(Unsafe.SizeOf<T>())];
        Require(allowedLengths.IsEmpty || allowedLengths.Contains(values.Length), "a list of the wrong length");
        Raw<T>(values);
        return values;
    }

    public double[] Numbers(params ReadOnlySpan<long> allowedLengths)
    {
        double[] values = List<double>(allowedLengths);
        Require(Array.TrueForAll(values, double.IsFinite), "a number that is not finite");
        return values;
    }

    public Dataset Points(int rows, int columns) => Flag() ? Points<float>(rows, columns) : Points<double>(rows, columns);

    public bool Flag() => Value<byte>() != 0;

    public string Text() => Encoding.UTF8.GetString(List<byte>());

    private Dataset<T> Points<T>(int rows, int columns)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Require(rows >= 0 && (long)rows * columns <= Left / Unsafe.SizeOf<T>(), "too few bytes");
        var points = new Dataset<T>(rows, columns, null);
        for (int column = 0; column < columns; column++)
            Raw(points.Values[column]);
        return points.Seal();
    }
}
