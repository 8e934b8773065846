using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>Grey-scale morphology on a grid of floats whose rows lie end to end.</summary>
internal static unsafe class Morphology
{
    /// <summary>
    /// Sets each of some cells to the least among itself and its four neighbours, or all eight. <paramref name="cells"/> starts a row and
    /// a cell before them, and ends as far after.
    /// </summary>
    public static void Erode(Buffer<float> cells, int stride, bool diagonals, Buffer<float> target)
    {
        float* first = cells.Slice(0, target.Length + 2 * stride + 2).Pointer + stride + 1;
        Debug.Assert(!cells.Span.Overlaps(target), "A cell is read after its neighbour is written.");
        Simd.Run<float, int, Kernel>(new(first, stride, diagonals, target));
    }

    /// <summary>Writes the heights upside down, and infinity where <paramref name="surface"/> has that, in whole vectors.</summary>
    public static void Invert(Buffer<float> heights, Buffer<float> surface, Buffer<float> target)
    {
        Debug.Assert(heights.Length >= target.Length && surface.Length >= target.Length, "Both inputs cover the target.");
        var none = Vector.Create(float.PositiveInfinity);
        for (int at = 0; at < target.Length; at += Vector<float>.Count)
        {
            Vector
                .ConditionalSelect(Vector.Equals(Vector.Load(surface.Pointer + at), none), none, -Vector.Load(heights.Pointer + at))
                .Store(target.Pointer + at);
        }
    }

    /// <summary>
    /// Lowers a surface to heights that are upside down, and makes <paramref name="kept"/> infinite where that is by more than
    /// <paramref name="drop"/>. It writes whole vectors, so only a table's last piece may be short of one.
    /// </summary>
    public static void Lower(Buffer<float> surface, Buffer<float> inverted, float drop, Buffer<float> kept)
    {
        Debug.Assert(inverted.Length >= surface.Length && kept.Length >= surface.Length, "Both cover the surface.");
        var none = Vector.Create(float.PositiveInfinity);
        for (int at = 0; at < surface.Length; at += Vector<float>.Count)
        {
            Vector<float> before = Vector.Load(surface.Pointer + at), after = -Vector.Load(inverted.Pointer + at);
            Vector
                .ConditionalSelect(Vector.GreaterThan(before - after, Vector.Create(drop)), none, Vector.Load(kept.Pointer + at))
                .Store(kept.Pointer + at);
            Vector.ConditionalSelect(Vector.Equals(before, none), none, after).Store(surface.Pointer + at);
        }
    }

    private readonly struct Kernel(float* cells, nint stride, bool diagonals, Buffer<float> target) : IKernel<float, int>
    {
        public int Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, float>
        {
            // The last vector overlaps the one before, so that nothing past the target is written.
            ArgumentOutOfRangeException.ThrowIfLessThan(target.Length, TLanes.Count);
            for (int next = 0, last = target.Length - TLanes.Count; next < target.Length; next += TLanes.Count)
            {
                int at = Math.Min(next, last);
                float* own = cells + at;
                var least = diagonals
                    ? TLanes.Min(Along<TLanes>(own - stride), Along<TLanes>(own + stride))
                    : TLanes.Min(TLanes.Load(own - stride), TLanes.Load(own + stride));
                TLanes.Min(least, Along<TLanes>(own)).Store(target.Pointer + at);
            }
            return 0;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static TLanes Along<TLanes>(float* cell)
            where TLanes : struct, ILanes<TLanes, float> => TLanes.Min(TLanes.Min(TLanes.Load(cell - 1), TLanes.Load(cell + 1)), TLanes.Load(cell));
    }
}
