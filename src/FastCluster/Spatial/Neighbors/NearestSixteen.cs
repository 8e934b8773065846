using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using FastCluster.Kernels;

namespace FastCluster.Spatial;

internal static class NearestSixteen
{
    public const int Count = 16;

    /// <summary>What a distance of zero is kept as, since it would make a subnormal key, which some processors are slow on.</summary>
    public const double Least = 1e-300;
}

/// <summary>
/// Collects the sixteen nearest points without a branch. Each is a double whose upper half is its distance, to six digits,
/// and whose lower half is its row, so that a minimum and a maximum insert it in order.
/// </summary>
/// <param name="excluded">A row to pass over, or −1.</param>
internal struct NearestSixteen<T>(int excluded) : IPointCollector<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const long RowBits = uint.MaxValue;

    private InlineArray16<double> keys = None();

    public T Limit { get; private set; } = T.PositiveInfinity;

    /// <summary>The row at a rank, or −1 if fewer were found.</summary>
    public readonly int RowAt(int rank) => (int)BitConverter.DoubleToInt64Bits(keys[rank]);

    public readonly double DistanceAt(int rank) =>
        BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(keys[rank]) & ~RowBits) is > NearestSixteen.Least and var found ? found : 0;

    /// <summary>How many of the points found are within this reduced distance.</summary>
    public readonly int CountWithin(double limit)
    {
        var last = Vector512.Create(KeyAbove(limit));
        return BitOperations.PopCount(Vector512.LessThanOrEqual(Vector512.LoadUnsafe(in keys[0]), last).ExtractMostSignificantBits())
            + BitOperations.PopCount(Vector512.LessThanOrEqual(Vector512.LoadUnsafe(in keys[8]), last).ExtractMostSignificantBits());
    }

    public void Take(scoped in Blocks<T> blocks, int start, ulong found, scoped in RunValues<T> distances)
    {
        if (Avx512F.IsSupported)
        {
            Vector512<double> low = Vector512.LoadUnsafe(in keys[0]), high = Vector512.LoadUnsafe(in keys[8]);
            foreach (int point in new SetBits(found))
            {
                var key = Vector512.Create(KeyOf(blocks.Rows[start + point], distances[point]));
                high = Vector512.MaxNative(Avx512F.AlignRight64(high.AsInt64(), low.AsInt64(), 7).AsDouble(), Vector512.MinNative(key, high));
                low = Vector512.MaxNative(Avx512F.AlignRight64(low.AsInt64(), default, 7).AsDouble(), Vector512.MinNative(key, low));
            }
            low.StoreUnsafe(ref keys[0]);
            high.StoreUnsafe(ref keys[8]);
        }
        else
        {
            foreach (int point in new SetBits(found))
                Insert(KeyOf(blocks.Rows[start + point], distances[point]));
        }
        // Leaving out ties is what ends a search among duplicates at once.
        Limit = T.BitDecrement(T.CreateTruncating(DistanceAt(NearestSixteen.Count - 1)));
    }

    /// <summary>Sets the point at a rank, for a search that finds them in order.</summary>
    public void Set(int rank, int row, T distance) => keys[rank] = KeyOf(row, distance);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double KeyAbove(double distance) =>
        BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(double.MinNative(distance + NearestSixteen.Least, 1e308)) | RowBits);

    private void Insert(double key)
    {
        if (key >= keys[^1])
            return;
        for (int rank = NearestSixteen.Count - 1; rank > 0; rank--)
            keys[rank] = double.MaxNative(keys[rank - 1], double.MinNative(key, keys[rank]));
        keys[0] = double.MinNative(key, keys[0]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly double KeyOf(int row, T distance) =>
        row == excluded
            ? double.MaxValue
            : BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(KeyAbove(double.CreateTruncating(distance))) ^ (uint)~row);

    private static InlineArray16<double> None()
    {
        InlineArray16<double> none = default;
        ((Span<double>)none).Fill(double.MaxValue);
        return none;
    }
}
