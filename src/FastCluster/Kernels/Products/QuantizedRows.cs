using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>
/// Rows in sixteen bits a value, each in steps of its own size. A row knows how far it may be from the point that it stands for, so
/// distances between rows give bounds on the true ones. Those are derived in docs/exactness.md, "Quantised rows".
/// </summary>
internal readonly unsafe struct QuantizedRows
{
    private const int Padding = 16;

    /// <summary>The point is rounded to floats before it is stored, and the row again as it is read.</summary>
    private const double RoundingOfValues = 2 * Roundoff.OfFloat;

    /// <summary>A factor and a term for the rounding and the underflow of floats in which errors are summed, here and in the screens.</summary>
    private const double Inflation = 1.01, Underflow = 1e-16;

    private readonly Columns<short> values;
    private readonly Buffer<(float Step, float SquaredNorm, float Error)> facts;

    /// <summary>The error of a <see cref="Product"/> as a share of the two lengths' product. A lane sums at most an eighth of the terms.</summary>
    private readonly double productError;

    public QuantizedRows(int rows, int columns, Arena arena)
    {
        Columns = columns;
        values = arena.RentPacked<short>((columns + Padding - 1) / Padding * Padding, rows);
        facts = arena.Rent<(float, float, float)>(rows);
        productError = (Width / 8 + 8) * Roundoff.OfFloat;
    }

    public int Columns { get; }

    /// <summary>The length of a row with the zeros after it, which is the room that <see cref="Read"/> needs.</summary>
    public int Width => values.Rows;

    public float SquaredNormOf(int row) => facts[row].SquaredNorm;

    public float ErrorOf(int row) => facts[row].Error;

    /// <summary>
    /// Stores a row of <see cref="Width"/> values, which may already be <paramref name="error"/> from its point. It overwrites them.
    /// </summary>
    public void Write(int row, Span<float> point, double error)
    {
        Debug.Assert(error >= 0 && TensorPrimitives.IsFiniteAll<float>(point[..Columns]), "Only finite values can be counted in steps.");
        point[Columns..Width].Clear();
        point = point[..Width];
        float largest = Math.Max(Math.Abs(TensorPrimitives.MaxMagnitude<float>(point)), 1e-15f), step = largest / short.MaxValue;
        Vector<float> lost = default;
        Span<short> target = values[row];
        fixed (float* first = point)
        {
            Span<short> narrow = stackalloc short[Vector<short>.Count];
            for (int at = 0; at < Width; at += Vector<float>.Count)
            {
                var given = Vector.Load(first + at);
                var steps = Vector.Round(given * (1 / step));
                var whole = Vector.ConvertToInt32Native(steps);
                Vector.Narrow(whole, whole).CopyTo(narrow);
                narrow[..Vector<float>.Count].CopyTo(target[at..]);
                lost += (given - steps * step) * (given - steps * step);
            }
        }
        double square = (double)step * step * Product(row, row);
        error += Math.Sqrt(Vector.Sum(lost)) + RoundingOfValues * Math.Sqrt(square);
        facts[row] = (step, (float)square, (float)(error * Inflation + Underflow));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(int row, float* target)
    {
        var step = Vector.Create(facts[row].Step);
        short* from = values.Pointer + row * values.Stride;
        for (nint at = 0, width = Width; at < width; at += Vector<float>.Count)
            (Vector.ConvertToSingle(Vector.WidenLower(Vector.Load(from + at))) * step).Store(target + at);
    }

    /// <summary>The least and the most that the distance between two rows' points can be.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Lower, double Upper) DistanceBetween(int first, int second)
    {
        var (one, other) = (facts[first], facts[second]);
        double squares = (double)one.SquaredNorm + other.SquaredNorm, error = one.Error + other.Error;
        double reduced = squares - 2.0 * one.Step * other.Step * Product(first, second), doubt = 2 * productError * squares;
        return (Math.Sqrt(double.MaxNative(reduced - doubt, 0)) - error, Math.Sqrt(reduced + doubt) + error);
    }

    private float Product(int first, int second)
    {
        short* left = values.Pointer + first * values.Stride, right = values.Pointer + second * values.Stride;
        nint at = 0, width = Width;
        if (!Avx2.IsSupported)
        {
            Vector128<float> low = default, high = default;
            for (; at < width; at += Vector128<short>.Count)
            {
                var (own, theirs) = (Vector128.Widen(Vector128.Load(left + at)), Vector128.Widen(Vector128.Load(right + at)));
                low += Vector128.ConvertToSingle(own.Lower * theirs.Lower);
                high += Vector128.ConvertToSingle(own.Upper * theirs.Upper);
            }
            return Vector128.Sum(low + high);
        }

        Vector256<float> a = default, b = default, c = default, d = default;
        for (; at <= width - 4 * Padding; at += 4 * Padding)
        {
            a += Pairs(left + at, right + at);
            b += Pairs(left + at + Padding, right + at + Padding);
            c += Pairs(left + at + 2 * Padding, right + at + 2 * Padding);
            d += Pairs(left + at + 3 * Padding, right + at + 3 * Padding);
        }
        for (; at < width; at += Padding)
            a += Pairs(left + at, right + at);
        return Vector256.Sum(a + b + (c + d));
    }

    /// <summary>No value is −32,768, so two products add without overflow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Pairs(short* left, short* right) =>
        Vector256.ConvertToSingle(Avx2.MultiplyAddAdjacent(Vector256.Load(left), Vector256.Load(right)));
}
