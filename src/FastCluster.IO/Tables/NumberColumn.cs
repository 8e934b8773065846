using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastCluster.IO.Cells;

namespace FastCluster.IO.Tables;

/// <summary>A column that a binary format's reader fills.</summary>
internal abstract class NumberColumn(string name) : NumericColumn(name)
{
    private static readonly (char Kind, int Size, Type Type, Func<string, int, NumberColumn> Create)[] Types =
    [
        Entry<float>('f'),
        Entry<double>('f'),
        Entry<Half>('f'),
        Entry<sbyte>('i'),
        Entry<short>('i'),
        Entry<int>('i'),
        Entry<long>('i'),
        Entry<byte>('u'),
        Entry<ushort>('u'),
        Entry<uint>('u'),
        Entry<ulong>('u'),
    ];

    /// <summary>Whether there is a type of this kind (f, i or u, as NumPy and PCD have it) and size in bytes.</summary>
    public static bool Supports(char kind, int size) => Types.Any(type => type.Kind == kind && type.Size == size);

    public static NumberColumn Create(string name, char kind, int size, int rows) =>
        Types.First(type => type.Kind == kind && type.Size == size).Create(name, rows);

    /// <summary>A copy of some rows of a column, in its own type.</summary>
    public static NumberColumn Of(string name, NumericColumn column, int[] rows)
    {
        var (kind, size) = Describe(column.ValueType);
        var copy = Create(name, kind, size, rows.Length);
        Span<byte> value = stackalloc byte[sizeof(double)];
        for (int at = 0; at < rows.Length; at++)
        {
            column.Write(rows[at], value);
            copy.Read(value, stride: 0, at, count: 1, bigEndian: false);
        }
        return copy;
    }

    public static (char Kind, int Size) Describe(Type valueType) =>
        Types.Where(type => type.Type == valueType).Select(type => (type.Kind, type.Size)).First();

    /// <summary>Reads <paramref name="count"/> values that lie <paramref name="stride"/> bytes apart.</summary>
    public abstract void Read(ReadOnlySpan<byte> bytes, int stride, int firstRow, int count, bool bigEndian);

    public abstract bool TryParse(int row, ReadOnlySpan<char> text);

    private static (char, int, Type, Func<string, int, NumberColumn>) Entry<TValue>(char kind)
        where TValue : unmanaged, INumber<TValue> =>
        (kind, Unsafe.SizeOf<TValue>(), typeof(TValue), (name, rows) => new NumberColumn<TValue>(name, new TValue[rows]));
}

internal sealed class NumberColumn<TValue>(string name, TValue[] values) : NumberColumn(name)
    where TValue : unmanaged, INumber<TValue>
{
    public TValue[] Values => values;

    public override Type ValueType => typeof(TValue);

    public override double this[int row] => double.CreateTruncating(values[row]);

    public override string? TextAt(int row) => TValue.IsNaN(values[row]) ? null : values[row].ToString(null, CultureInfo.InvariantCulture);

    public override void CopyTo<T>(Span<T> target)
    {
        for (int row = 0; row < values.Length; row++)
            target[row] = T.CreateTruncating(values[row]);
    }

    public override void Write(int row, Span<byte> target) => MemoryMarshal.Write(target, in values[row]);

    public override void Read(ReadOnlySpan<byte> bytes, int stride, int firstRow, int count, bool bigEndian)
    {
        var target = values.AsSpan(firstRow, count);
        for (int i = 0; i < target.Length; i++)
            target[i] = MemoryMarshal.Read<TValue>(bytes[(i * stride)..]);
        for (int i = 0; bigEndian && i < target.Length; i++)
            MemoryMarshal.AsBytes(target.Slice(i, 1)).Reverse();
    }

    public override bool TryParse(int row, ReadOnlySpan<char> text)
    {
        if (TValue.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out values[row]))
            return true;
        values[row] = TValue.CreateSaturating(NonFiniteText.Parse(text) ?? 0);
        return !TValue.IsFinite(values[row]);
    }
}
