using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>Adds one row to sums over columns. Gaps fall at random, so they are masked and not branched on.</summary>
internal static unsafe class ClusterSums
{
    /// <summary>
    /// Adds the row's offsets from <paramref name="origin"/> to one cluster and takes them from another; a gap's weight moves instead.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Move<T>(
        in Columns<T> points,
        int row,
        ReadOnlySpan<double> origin,
        double weight,
        Span<double> sums,
        Span<double> gaps,
        double oldWeight,
        Span<double> oldSums,
        Span<double> oldGaps
    )
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T* value = (T*)Unsafe.AsPointer(ref points[row, origin.Length - 1]) - (origin.Length - 1) * points.Stride;
        int column = 0;
        for (int lanes = Vector<double>.Count; points.Stride == 1 && column <= origin.Length - lanes; column += lanes, value += lanes)
        {
            var offsets = DoubleVectors.Load(value) - new Vector<double>(origin[column..]);
            var known = Vector.Equals<double>(offsets, offsets);
            Add(sums[column..], (offsets & known) * weight);
            Add(oldSums[column..], (offsets & known) * -oldWeight);
            if (Vector.AllWhereAllBitsSet(known))
                continue;
            Add(gaps[column..], Vector.AndNot(Vector.Create(weight), known));
            Add(oldGaps[column..], Vector.AndNot(Vector.Create(-oldWeight), known));
        }
        for (; column < origin.Length; column++, value += points.Stride)
        {
            double offset = double.CreateTruncating(*value) - origin[column];
            long missing = double.IsNaN(offset) ? 1 : 0;
            offset = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(offset) & missing - 1);
            sums[column] += weight * offset;
            oldSums[column] -= oldWeight * offset;
            gaps[column] += weight * missing;
            oldGaps[column] -= oldWeight * missing;
        }
    }

    /// <summary>Adds <paramref name="plus"/> less <paramref name="minus"/>, times the weight, in the columns that the row lacks.</summary>
    public static void AddInGaps<T>(
        in Columns<T> points, int row, double weight, ReadOnlySpan<double> plus, ReadOnlySpan<double> minus, Span<double> sums
    )
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int column = 0; column < plus.Length; column++)
            sums[column] += (plus[column] - minus[column]) * weight * (T.IsNaN(points[row, column]) ? 1 : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(Span<double> sums, Vector<double> terms) => (new Vector<double>(sums) + terms).CopyTo(sums);
}
