using System.Runtime.InteropServices;
using System.Text;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Las;

/// <summary>The block that a LAS file starts with, as its bytes, so that what is not understood is still kept.</summary>
internal sealed class LasHeader(byte[] bytes)
{
    public const int OldLength = 227, NewLength = 375;

    /// <summary>Where its fields are.</summary>
    public const int Encoding = 6, Major = 24, Minor = 25, Software = 58, Length = 94, PointStart = 96, RecordCount = 100, Format = 104, Stride = 105;
    public const int OldCount = 107, OldReturns = 111, Scales = 131, Offsets = 155, Bounds = 179;
    public const int WaveStart = 227, ExtendedStart = 235, ExtendedCount = 243, Count = 247, Returns = 255;

    private const int OldReturnCounts = 5, ReturnCounts = 15;

    public static ReadOnlySpan<byte> Magic => "LASF"u8;

    public byte[] Bytes => bytes;

    public PointFormat PointFormat => PointFormat.All[bytes[Format]];

    public bool HasWaveStart => bytes[Minor] >= 3 && bytes.Length >= ExtendedStart;

    public bool IsExtended => bytes[Minor] >= 4;

    public long Points => IsExtended && Get<long>(Count) != 0 ? Get<long>(Count) : Get<uint>(OldCount);

    public IEnumerable<LasField> Axes =>
        CloudShape.Axes.Select((name, axis) =>
            new LasField(name, 'i', sizeof(int), sizeof(int) * axis)
            {
                Scaling = (Get<double>(Scales + sizeof(double) * axis), Get<double>(Offsets + sizeof(double) * axis)),
            }
        );

    public T Get<T>(int place)
        where T : unmanaged => MemoryMarshal.Read<T>(bytes.AsSpan(place));

    public void Set<T>(int place, T value)
        where T : unmanaged => MemoryMarshal.Write(bytes.AsSpan(place), in value);

    /// <summary>Sets the counts and the bounds to those of a table's rows.</summary>
    public void Summarize(int rows, IReadOnlyList<NumericColumn> axes, Func<int, int> returnOf)
    {
        long[] byReturn = new long[ReturnCounts + 1];
        for (int row = 0; row < rows; row++)
            byReturn[returnOf(row)]++;

        // The newer formats must leave the older counts at zero.
        Set(OldCount, PointFormat.IsLegacy || !IsExtended ? rows : 0);
        for (int number = 1; number <= OldReturnCounts; number++)
            Set(OldReturns + sizeof(int) * (number - 1), PointFormat.IsLegacy || !IsExtended ? (int)byReturn[number] : 0);
        for (int number = 1; IsExtended && number <= ReturnCounts; number++)
            Set(Returns + sizeof(long) * (number - 1), byReturn[number]);
        if (IsExtended)
            Set(Count, (long)rows);
        foreach (var (axis, column) in axes.Index())
        {
            var values = Enumerable.Range(0, rows).Select(row => column[row]).DefaultIfEmpty();
            Set(Bounds + 2 * sizeof(double) * axis, values.Max());
            Set(Bounds + 2 * sizeof(double) * axis + sizeof(double), values.Min());
        }
    }
}
