using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>
/// A query in each lane of a vector, measured against boxes and points. The arithmetic is <see cref="Norms.Add"/>'s to the last bit: in
/// double precision, column by column, and never fused. So a measure is final, and no gap to a box exceeds a measure to a point in it.
/// </summary>
/// <param name="values">A vector for each column.</param>
/// <param name="columns">The number of columns.</param>
internal readonly unsafe struct LaneQueries<TLanes, TNorm>(double* values, int columns)
    where TLanes : struct, ILanes<TLanes, double>
    where TNorm : struct, INorm
{
    /// <summary>Points are measured this many at a time, so there must be room for a multiple of it.</summary>
    public const int Batch = 4;

    /// <summary>Takes consecutive points as the queries. Lanes beyond them repeat the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Load(in Columns<double> points, int start, int count)
    {
        double* column = points.Pointer + start;
        for (int axis = 0; axis < columns; axis++, column += points.Stride)
            Padded(column, count).Store(values + axis * TLanes.Count);
    }

    /// <summary>A vector of <paramref name="count"/> values, the last of which fills the other lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Padded(double* first, int count) =>
        count == TLanes.Count ? TLanes.Load(first) : TLanes.Select(TLanes.OfBits((1u << count) - 1), TLanes.Load(first), TLanes.Of(first[count - 1]));

    /// <summary>Each query's measure to a box of <see cref="Boxes{T}"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes GapsTo(Span<double> box)
    {
        double* bounds = (double*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(box)),
            query = values;
        TLanes sum = default;
        for (double* end = bounds + columns; bounds < end; bounds++, query += TLanes.Count)
        {
            var own = TLanes.Load(query);
            Add(ref sum, TLanes.Max(TLanes.Max(TLanes.Of(*bounds) - own, own + TLanes.Of(bounds[columns])), default));
        }
        return sum;
    }

    /// <summary>Writes a vector of measures for each of some consecutive points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Measure(in Columns<double> points, int start, int count, double* measures)
    {
        nint stride = points.Stride;
        double* end = values + columns * TLanes.Count;
        for (int point = 0; point < count; point += Batch, measures += Batch * TLanes.Count)
        {
            TLanes a = default,
                b = default,
                c = default,
                d = default;
            for (double* query = values, target = points.Pointer + start + point; query < end; query += TLanes.Count, target += stride)
            {
                var own = TLanes.Load(query);
                Add(ref a, own - TLanes.Of(target[0]));
                Add(ref b, own - TLanes.Of(target[1]));
                Add(ref c, own - TLanes.Of(target[2]));
                Add(ref d, own - TLanes.Of(target[3]));
            }
            a.Store(measures);
            b.Store(measures + TLanes.Count);
            c.Store(measures + 2 * TLanes.Count);
            d.Store(measures + 3 * TLanes.Count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(ref TLanes measure, TLanes difference)
    {
        if (TNorm.Squares)
            measure += difference * difference;
        else
            TNorm.Add<double, TLanes>(ref measure, difference);
    }
}
