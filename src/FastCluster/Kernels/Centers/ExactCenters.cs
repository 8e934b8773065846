using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>
/// Centres in double precision, and rounded to T for the vector kernels. Those settle a row when its second-nearest centre is farther
/// than rounding could make it seem; any other row is settled by <see cref="NearestCenter"/>.
/// </summary>
internal readonly unsafe struct ExactCenters<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Columns<double> asRows;

    /// <summary>A second distance within slope × the least + intercept is in doubt.</summary>
    private readonly T slope, intercept;

    /// <summary>Takes one centre to a column.</summary>
    public ExactCenters(Columns<double> centers, Arena arena)
    {
        Rounded = arena.RentPacked<T>(centers.Rows, centers.Count);
        asRows = arena.RentColumns<double>(centers.Count, centers.Rows);
        double longest = 0;
        for (int center = 0; center < centers.Count; center++)
        {
            TensorPrimitives.ConvertTruncating<double, T>(centers[center], Rounded[center]);
            asRows.WriteRow(center, centers[center]);
            longest = Math.Max(longest, TensorPrimitives.Norm<double>(centers[center]));
        }

        // Derived in docs/exactness.md, "Rounded centres".
        double ulp = Roundoff.Ulp<T>(), underflow = 4 * Math.Sqrt(centers.Rows * double.CreateTruncating(T.Epsilon));
        slope = T.CreateTruncating(1 + (centers.Rows + 8) * ulp);
        intercept = T.CreateTruncating(2 * ulp * longest + underflow);
    }

    /// <summary>One to a column.</summary>
    public Columns<T> Rounded { get; }

    public bool IsInDoubt(T leastSquared, T secondSquared) => T.Sqrt(secondSquared) <= T.Sqrt(leastSquared) * slope + intercept;

    /// <summary>The same for a block's rows, a bit for each.</summary>
    public ulong InDoubt(in RunValues<T> least, in RunValues<T> second) =>
        Simd.Run<T, ulong, DoubtKernel>(new((T*)Unsafe.AsPointer(in least), (T*)Unsafe.AsPointer(in second), slope, intercept));

    /// <summary><paramref name="work"/> is room for a row.</summary>
    public int NearestTo(in Columns<T> points, int row, Span<double> work)
    {
        points.ReadDoubles(row, work);
        return NearestCenter.Of(work, asRows);
    }

    private readonly struct DoubtKernel(T* least, T* second, T slope, T intercept) : IKernel<T, ulong>
    {
        public ulong Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, T>
        {
            ulong doubts = 0;
            for (int row = 0; row < CenterDistance.BlockRows; row += TLanes.Count)
            {
                var bound = TLanes.MultiplyAdd(TLanes.Sqrt(TLanes.Load(least + row)), TLanes.Of(slope), TLanes.Of(intercept));
                doubts |= (ulong)TLanes.AtMost(TLanes.Load(second + row), bound * bound) << row;
            }
            return doubts;
        }
    }
}
