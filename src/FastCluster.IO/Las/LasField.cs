using FastCluster.IO.Tables;

namespace FastCluster.IO.Las;

/// <summary>A value in each point's record.</summary>
/// <param name="Name">Its column's name.</param>
/// <param name="Kind">f, i or u.</param>
/// <param name="Size">Its bytes.</param>
/// <param name="Place">The bytes in the record before it.</param>
internal sealed record LasField(string Name, char Kind, int Size, int Place)
{
    /// <summary>For a field that shares its byte: its lowest bit, and how many it has.</summary>
    public (int First, int Count)? Bits { get; init; }

    /// <summary>If set, the value is what is stored times the scale, plus the offset.</summary>
    public (double Scale, double Offset)? Scaling { get; init; }

    /// <summary>The stored number that stands for a missing value.</summary>
    public double? NoData { get; init; }

    /// <summary>The values that the stored numbers stand for.</summary>
    public Column Decode(NumberColumn stored, int rows)
    {
        if (Bits is var (first, count))
        {
            foreach (ref byte value in ((NumberColumn<byte>)stored).Values.AsSpan())
                value = (byte)(value >> first & (1 << count) - 1);
            return stored;
        }
        if (Scaling is null && NoData is null)
            return stored;
        var (scale, offset) = Scaling ?? (1, 0);
        double[] values = new double[rows];
        for (int row = 0; row < rows; row++)
            values[row] = stored[row] == NoData ? double.NaN : stored[row] * scale + offset;
        return new NumberColumn<double>(Name, values);
    }

    /// <summary>Whether a field of doubles or of unsigned whole numbers can store the value as it is.</summary>
    public bool Holds(double value) => Kind == 'f' || double.IsInteger(value) && value >= 0 && value < Math.ScaleB(1, Bits?.Count ?? 8 * Size);

    /// <summary>Adds a value to a record that starts as zeros.</summary>
    public void Encode(double value, Span<byte> record)
    {
        var (scale, offset) = Scaling ?? (1, 0);
        long bits = Kind == 'f' ? BitConverter.DoubleToInt64Bits(value) : (long)Math.Round((value - offset) / scale) << (Bits?.First ?? 0);
        for (int at = 0; at < Size; at++)
            record[Place + at] |= (byte)(bits >> 8 * at);
    }
}
