namespace FastCluster.Kernels;

/// <summary>
/// Reduced distances for a whole <see cref="Tile"/> of doubles. The arithmetic is <see cref="Norms.Add"/>'s to the last bit: column by column,
/// and never fused. So each is final, and as rounding is monotone, none to a box exceeds that to a point in it.
/// </summary>
internal static unsafe class ExactTile<TLanes, TNorm>
    where TLanes : struct, ILanes<TLanes, double>
    where TNorm : struct, INorm
{
    /// <summary>The reduced distances from a vector of points, which start at <paramref name="first"/>, to a box of <see cref="Boxes{T}"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes ToBox(double* first, nint stride, nint columns, double* box)
    {
        Debug.Assert(columns > 0, "The loop tests at its end.");
        TLanes sum = default;
        double* end = box + columns;
        do
        {
            var own = TLanes.Load(first);
            Add(ref sum, TLanes.Max(TLanes.Max(TLanes.Of(*box) - own, own + TLanes.Of(box[columns])), default));
            first += stride;
        } while (++box < end);
        return sum;
    }

    /// <summary>Writes the reduced distances from one point to the sixteen that start at <paramref name="tile"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void ToTile(double* point, double* tile, nint stride, nint columns, double* distances)
    {
        for (int done = 0; done < Tile.Size; done += 4 * TLanes.Count)
        {
            bool takesFour = 4 * TLanes.Count <= Tile.Size;
            TLanes a = default, b = default, c = default, d = default;
            nint at = 0, end = columns * stride;
            do
            {
                var own = TLanes.Of(point[at]);
                double* targets = tile + done + at;
                Add(ref a, own - TLanes.Load(targets));
                Add(ref b, own - TLanes.Load(targets + TLanes.Count));
                if (takesFour)
                {
                    Add(ref c, own - TLanes.Load(targets + 2 * TLanes.Count));
                    Add(ref d, own - TLanes.Load(targets + 3 * TLanes.Count));
                }
            } while ((at += stride) < end);
            a.Store(distances + done);
            b.Store(distances + done + TLanes.Count);
            if (takesFour)
            {
                c.Store(distances + done + 2 * TLanes.Count);
                d.Store(distances + done + 3 * TLanes.Count);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(ref TLanes reduced, TLanes difference)
    {
        if (TNorm.Kind == Norm.Euclidean)
            reduced += difference * difference;
        else
            TNorm.Add<double, TLanes>(ref reduced, difference);
    }
}
