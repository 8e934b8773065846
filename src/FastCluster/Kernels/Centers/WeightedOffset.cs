using FastCluster.Data;

namespace FastCluster.Kernels;

internal static unsafe class WeightedOffset
{
    /// <summary>
    /// Adds to each of <paramref name="sums"/> the weighted offsets of a run's points from <paramref name="origin"/>, and to the last
    /// one the weights. Points whose bits are clear in <paramref name="chosen"/> do not count.
    /// </summary>
    public static void Add<T>(Columns<T> run, ulong chosen, in RunValues<T> weights, ReadOnlySpan<T> origin, Span<double> sums)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        run = run.Slice(0, 64 - BitOperations.LeadingZeroCount(chosen));
        Simd.Run<T, int, Kernel<T>>(new(run, chosen, (T*)Unsafe.AsPointer(in weights), origin[..run.Count], sums[..(run.Count + 1)]));
    }

    private readonly ref struct Kernel<T>(Columns<T> run, ulong chosen, T* weights, ReadOnlySpan<T> origin, Span<double> sums) : IKernel<T, int>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private readonly ReadOnlySpan<T> origin = origin;
        private readonly Span<double> sums = sums;

        public int Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, T>
        {
            for (int column = 0; column <= run.Count; column++)
            {
                TLanes sum = default;
                for (int first = 0; first < run.Rows; first += TLanes.Count)
                {
                    var offsets =
                        column == run.Count ? TLanes.Of(T.One) : TLanes.Load(run.Pointer + column * run.Stride + first) - TLanes.Of(origin[column]);
                    sum += offsets * TLanes.Load(weights + first) & TLanes.OfBits((uint)(chosen >> first));
                }
                sums[column] += double.CreateTruncating(TLanes.Sum(sum));
            }
            return 0;
        }
    }
}
