using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FastCluster.Data;

/// <summary>Turns rows into columns, and back.</summary>
internal static unsafe class Transposition
{
    /// <summary>Lines that are turned together, which fill a cache line of the target.</summary>
    private const int Band = 16;

    /// <summary>Writes each row of <paramref name="table"/> to a column of <paramref name="target"/>.</summary>
    public static void TransposeTo<T>(this in Columns<T> table, Columns<T> target)
        where T : unmanaged
    {
        Debug.Assert(table.Rows == 0 || !table.SharesMemoryWith(target), "A table is not turned in its own memory.");
        target = target.Slice(0, table.Count).SliceColumns(0, table.Rows);
        for (int first = 0; first < table.Count; first += Band)
        {
            // Each column is on a page of its own, and the processor does not foresee that.
            for (int next = first + Band; next < Math.Min(first + 2 * Band, table.Count); next++)
                Cache.Prefetch(table.Pointer + next * table.Stride, Math.Min(table.Rows, 256));
            int lines = Math.Min(Band, table.Count - first);
            Turn(table.Pointer + first * table.Stride, table.Stride, lines, table.Rows, target.Pointer + first, target.Stride);
        }
    }

    private static void Turn<T>(T* from, nint stride, int lines, int length, T* to, nint targetStride)
        where T : unmanaged
    {
        bool bySquares = sizeof(T) == sizeof(float) && Sse.IsSupported;
        (int wholeLines, int wholeLength) = bySquares ? (lines & ~3, length & ~3) : (0, 0);
        for (int at = 0; at < wholeLength; at += 4)
        {
            for (int line = 0; line < wholeLines; line += 4)
                TurnSquare((float*)(from + line * stride + at), stride, (float*)(to + at * targetStride + line), targetStride);
        }
        for (int at = wholeLines == lines ? wholeLength : 0; at < length; at++)
        {
            T* target = to + at * targetStride;
            for (nint line = at < wholeLength ? wholeLines : 0; line < lines; line++)
                target[line] = from[line * stride + at];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void TurnSquare(float* from, nint stride, float* to, nint targetStride)
    {
        Vector128<float> a = Vector128.Load(from), b = Vector128.Load(from + stride);
        Vector128<float> c = Vector128.Load(from + 2 * stride), d = Vector128.Load(from + 3 * stride);
        Vector128<float> lowAb = Sse.UnpackLow(a, b), lowCd = Sse.UnpackLow(c, d), highAb = Sse.UnpackHigh(a, b), highCd = Sse.UnpackHigh(c, d);
        Sse.MoveLowToHigh(lowAb, lowCd).Store(to);
        Sse.MoveHighToLow(lowCd, lowAb).Store(to + targetStride);
        Sse.MoveLowToHigh(highAb, highCd).Store(to + 2 * targetStride);
        Sse.MoveHighToLow(highCd, highAb).Store(to + 3 * targetStride);
    }
}
