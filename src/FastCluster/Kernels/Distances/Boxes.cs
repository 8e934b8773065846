using System.Runtime.Intrinsics;
using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>
/// Bounding boxes, each stored as its minima followed by its negated maxima. A probe is stored the other way round, so the
/// separation of a box and a probe, on both sides of every axis, is one vector addition.
/// </summary>
internal readonly unsafe struct Boxes<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Columns<T> memory;

    public Boxes(Arena arena, int count, int dimensions, Norm norm)
    {
        (Dimensions, Norm) = (dimensions, norm);
        int width = (2 * dimensions + Vector<T>.Count - 1) / Vector<T>.Count * Vector<T>.Count;
        memory = arena.RentPacked<T>(width, count);
    }

    public int Dimensions { get; }

    /// <summary>The norm of distances and diagonals.</summary>
    public Norm Norm { get; }

    /// <summary>The length of a box or a probe, padded with zeros to whole vectors.</summary>
    public int Width => memory.Rows;

    public Span<T> this[int box]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => memory[box];
    }

    /// <summary>Fits a box to some points. It is unbounded along a column that any of them lacks.</summary>
    public void Enclose(int box, Columns<T> points)
    {
        Debug.Assert(points.Rows > 0 && points.Count == Dimensions, "A box holds at least one whole point.");
        var bounds = this[box];
        Vector<T>.Zero.CopyTo(bounds[^Vector<T>.Count..]);
        for (int column = 0; column < Dimensions; column++)
        {
            var (min, max) = Extent(points[column]);
            bounds[column] = min;
            bounds[Dimensions + column] = -max;
        }
    }

    public void Merge(int box, int first, int second)
    {
        Span<T> merged = this[box], left = this[first], right = this[second];
        for (int at = 0; at < merged.Length; at += Vector<T>.Count)
            Vector.MinNative(new Vector<T>(left[at..]), new Vector<T>(right[at..])).CopyTo(merged[at..]);
    }

    public void ProbeOfBox(int box, Span<T> probe)
    {
        var bounds = this[box];
        Vector<T>.Zero.CopyTo(probe[(Width - Vector<T>.Count)..]);
        for (int column = 0; column < Dimensions; column++)
        {
            probe[column] = bounds[Dimensions + column];
            probe[Dimensions + column] = bounds[column];
        }
    }

    /// <summary>The probe of a point. It is unbounded along the columns that the point lacks.</summary>
    public void ProbeOfPoint(ReadOnlySpan<T> point, Span<T> probe)
    {
        Vector<T>.Zero.CopyTo(probe[(Width - Vector<T>.Count)..]);
        for (int column = 0; column < Dimensions; column++)
        {
            bool missing = T.IsNaN(point[column]);
            probe[column] = missing ? T.NegativeInfinity : -point[column];
            probe[Dimensions + column] = missing ? T.NegativeInfinity : point[column];
        }
    }

    /// <summary>The reduced distance between a box and a probe.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T DistanceTo(int box, ReadOnlySpan<T> probe) =>
        Norm == Norm.Euclidean ? DistanceTo(box, probe, Norm.Euclidean)
        : Norm == Norm.Manhattan ? DistanceTo(box, probe, Norm.Manhattan)
        : DistanceTo(box, probe, Norm.Chebyshev);

    /// <summary>Moves the listed boxes whose reduced distance to a probe is within the limit to the front, and returns their number.</summary>
    public int KeepNear(Span<int> boxes, ReadOnlySpan<T> probe, T limit) =>
        Norm == Norm.Euclidean ? KeepNear(boxes, probe, limit, Norm.Euclidean)
        : Norm == Norm.Manhattan ? KeepNear(boxes, probe, limit, Norm.Manhattan)
        : KeepNear(boxes, probe, limit, Norm.Chebyshev);

    /// <summary>
    /// The diagonal of the box around two, which may be the same. It is summed as <see cref="RadiusPredicate{T}"/> sums, so no two of their
    /// points can be found farther apart.
    /// </summary>
    public double Diagonal(int first, int second)
    {
        Span<T> left = this[first], right = this[second];
        double sum = 0;
        for (int column = 0; column < Dimensions; column++)
        {
            double side = double.CreateTruncating(T.MinNative(left[column], right[column]))
                + double.CreateTruncating(T.MinNative(left[Dimensions + column], right[Dimensions + column]));
            sum = Norm.Add(sum, side);
        }
        return sum;
    }

    // From here on the norm is a constant at every call, so that inlining leaves no branch on it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T DistanceTo(int box, ReadOnlySpan<T> probe, Norm norm)
    {
        ref T bounds = ref this[box][0];
        ref readonly T other = ref probe[..Width][0];
        var sums = Terms(Vector.LoadUnsafe(ref bounds) + Vector.LoadUnsafe(in other), norm);
        for (nuint at = (nuint)Vector<T>.Count; at < (nuint)Width; at += (nuint)Vector<T>.Count)
        {
            var terms = Terms(Vector.LoadUnsafe(ref bounds, at) + Vector.LoadUnsafe(in other, at), norm);
            sums = norm == Norm.Chebyshev ? Vector.MaxNative(sums, terms) : sums + terms;
        }
        return Total(sums, norm);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int KeepNear(Span<int> boxes, ReadOnlySpan<T> probe, T limit, Norm norm)
    {
        int kept = 0;
        if (Width > Vector<T>.Count)
        {
            foreach (int box in boxes)
                kept += DistanceTo(boxes[kept] = box, probe, norm) <= limit ? 1 : 0;
            return kept;
        }

        var (other, all) = (new Vector<T>(probe), memory);
        foreach (int box in boxes)
        {
            boxes[kept] = box;
            kept += Total(Terms(Vector.LoadUnsafe(ref all[0, box]) + other, norm), norm) <= limit ? 1 : 0;
        }
        return kept;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> Terms(Vector<T> separations, Norm norm)
    {
        separations = Vector.MaxNative(separations, Vector<T>.Zero);
        return norm == Norm.Euclidean ? separations * separations : separations;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Total(Vector<T> terms, Norm norm)
    {
        if (norm != Norm.Chebyshev)
            return Vector.Sum(terms);
        var most = terms.AsVector128();
        if (Vector<T>.Count > Vector128<T>.Count)
        {
            var halved = Vector<T>.Count > Vector256<T>.Count
                ? Vector256.MaxNative(terms.AsVector512().GetLower(), terms.AsVector512().GetUpper())
                : terms.AsVector256();
            most = Vector128.MaxNative(halved.GetLower(), halved.GetUpper());
        }
        most = Vector128.MaxNative(most, SwapHalves(most));
        return (Vector128<T>.Count > 2 ? Vector128.MaxNative(most, SwapPairs(most)) : most).ToScalar();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (T Min, T Max) Extent(ReadOnlySpan<T> values)
    {
        int lanes = Vector128<T>.Count;
        Vector128<T> min = Vector128.Create(values[0]), max = min, known = Vector128<T>.AllBitsSet;
        if (values.Length < lanes)
        {
            foreach (T value in values)
                Include(Vector128.Create(value), ref min, ref max, ref known);
        }
        else
        {
            for (int at = 0; at < values.Length - lanes; at += lanes)
                Include(Vector128.LoadUnsafe(in values[0], (nuint)at), ref min, ref max, ref known);
            Include(Vector128.LoadUnsafe(in values[^lanes]), ref min, ref max, ref known);
        }
        if (!Vector128.AllWhereAllBitsSet(known))
            return (T.NegativeInfinity, T.PositiveInfinity);
        min = Vector128.MinNative(min, SwapHalves(min));
        max = Vector128.MaxNative(max, SwapHalves(max));
        if (lanes > 2)
        {
            min = Vector128.MinNative(min, SwapPairs(min));
            max = Vector128.MaxNative(max, SwapPairs(max));
        }
        return (min.ToScalar(), max.ToScalar());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Include(Vector128<T> values, ref Vector128<T> min, ref Vector128<T> max, ref Vector128<T> known)
    {
        min = Vector128.MinNative(min, values);
        max = Vector128.MaxNative(max, values);
        known &= Vector128.Equals(values, values);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<T> SwapHalves(Vector128<T> values) => Vector128.Shuffle(values.AsInt32(), Vector128.Create(2, 3, 0, 1)).As<int, T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<T> SwapPairs(Vector128<T> values) => Vector128.Shuffle(values.AsInt32(), Vector128.Create(1, 0, 3, 2)).As<int, T>();
}
