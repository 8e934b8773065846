using FastCluster.Data;

namespace FastCluster.Kernels;

internal static unsafe class KnownValues
{
    /// <summary>
    /// Writes each value's offset from <paramref name="origin"/> and a 1, or two zeros where it is missing. Rows come in whole blocks.
    /// </summary>
    public static void Split(Buffer<double> values, double origin, Buffer<double> offsets, Buffer<double> known)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length % CenterDistance.BlockRows, 0);
        Simd.Run<double, int, Kernel>(new(values, origin, offsets.Slice(0, values.Length).Pointer, known.Slice(0, values.Length).Pointer));
    }

    private readonly struct Kernel(Buffer<double> values, double origin, double* offsets, double* known) : IKernel<double, int>
    {
        public int Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, double>
        {
            TLanes one = TLanes.Of(1), center = TLanes.Of(origin);
            for (int row = 0; row < values.Length; row += TLanes.Count)
            {
                TLanes offset = TLanes.Load(values.Pointer + row) - center, mask = TLanes.Known(offset);
                (offset & mask).Store(offsets + row);
                (one & mask).Store(known + row);
            }
            return 0;
        }
    }
}
