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

    private const int OldReturnCounts = 5;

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

    /// <summary>Sets the counts and the bounds.</summary>
    public void Summarize(PointTotals totals)
    {
        // The newer formats must leave the older counts at zero.
        bool hasOldCounts = PointFormat.IsLegacy || !IsExtended;
        Set(OldCount, hasOldCounts ? (uint)totals.Count : 0);
        for (int number = 1; number <= OldReturnCounts; number++)
            Set(OldReturns + sizeof(int) * (number - 1), hasOldCounts ? (uint)totals.ByReturn[number] : 0);
        for (int number = 1; IsExtended && number <= PointTotals.MostReturns; number++)
            Set(Returns + sizeof(long) * (number - 1), totals.ByReturn[number]);
        if (IsExtended)
            Set(Count, totals.Count);
        for (int axis = 0; axis < CloudShape.Axes.Length; axis++)
        {
            Set(Bounds + 2 * sizeof(double) * axis, totals.BoundsOf(axis).Max);
            Set(Bounds + 2 * sizeof(double) * axis + sizeof(double), totals.BoundsOf(axis).Min);
        }
    }
}
