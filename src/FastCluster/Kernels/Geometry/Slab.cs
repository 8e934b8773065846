using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>
/// The points within <paramref name="HalfThickness"/> of a plane. It is kept as a point on it, so that far from the origin nothing cancels.
/// </summary>
internal readonly record struct Slab(Point3 Origin, Point3 Normal, double HalfThickness)
{
    public bool Contains(Point3 point) => Math.Abs((point - Origin).Dot(Normal)) <= HalfThickness;

    /// <summary>Whether it holds a point, by the very operations of the kernel below, so that a model and its fit agree.</summary>
    public bool Holds<T>(ReadOnlySpan<T> point)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        static T Of(double value) => T.CreateTruncating(value);
        T height = (point[0] - Of(Origin.X)) * Of(Normal.X) + (point[1] - Of(Origin.Y)) * Of(Normal.Y) + (point[2] - Of(Origin.Z)) * Of(Normal.Z);
        return height * height <= Of(HalfThickness * HalfThickness);
    }

    /// <summary>A bit for each of up to 64 points that it holds.</summary>
    public ulong Holds<T>(Columns<T> run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)(run.Rows - 1), 63u);
        return Simd.Run<T, ulong, Kernel<T>>(new(run.SliceColumns(0, 3), this));
    }

    private readonly unsafe struct Kernel<T>(Columns<T> run, Slab slab) : IKernel<T, ulong>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ulong Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, T>
        {
            static TLanes Of(double value) => TLanes.Of(T.CreateTruncating(value));
            TLanes x = Of(slab.Origin.X),
                y = Of(slab.Origin.Y),
                z = Of(slab.Origin.Z),
                a = Of(slab.Normal.X),
                b = Of(slab.Normal.Y),
                c = Of(slab.Normal.Z),
                limit = Of(slab.HalfThickness * slab.HalfThickness);
            ulong held = 0;
            for (int first = 0; first < run.Rows; first += TLanes.Count)
            {
                T* values = run.Pointer + first;
                var height =
                    (TLanes.Load(values) - x) * a + (TLanes.Load(values + run.Stride) - y) * b + (TLanes.Load(values + 2 * run.Stride) - z) * c;
                held |= (ulong)TLanes.AtMost(height * height, limit) << first;
            }
            return held & SetBits.Lowest(run.Rows);
        }
    }
}
