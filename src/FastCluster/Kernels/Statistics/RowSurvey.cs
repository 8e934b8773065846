using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>Single passes over rows that may lack values.</summary>
internal static unsafe class RowSurvey
{
    /// <summary>The least and greatest known value; (+∞, −∞) if there is none.</summary>
    public static (T Min, T Max) Extent<T>(ReadOnlySpan<T> values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        fixed (T* first = values)
            return Simd.Run<T, (T, T), ExtentKernel<T>>(new(first, values.Length));
    }

    public static int CountComplete<T>(Columns<T> rows)
        where T : unmanaged, IFloatingPointIeee754<T> => Simd.Run<T, int, CompleteKernel<T>>(new(rows));

    private readonly struct ExtentKernel<T>(T* values, int count) : IKernel<T, (T, T)>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public (T, T) Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes lows = TLanes.Of(T.PositiveInfinity), highs = TLanes.Of(T.NegativeInfinity);
            int at = 0;
            for (; at <= count - TLanes.Count; at += TLanes.Count)
            {
                var lanes = TLanes.Load(values + at);
                lows = TLanes.Select(TLanes.Less(lanes, lows), lanes, lows);
                highs = TLanes.Select(TLanes.Less(highs, lanes), lanes, highs);
            }
            T* spilled = stackalloc T[2 * TLanes.Count];
            lows.Store(spilled);
            highs.Store(spilled + TLanes.Count);
            T min = T.PositiveInfinity, max = T.NegativeInfinity;
            for (int lane = 0; lane < TLanes.Count; lane++)
                (min, max) = (T.Min(min, spilled[lane]), T.Max(max, spilled[TLanes.Count + lane]));
            for (; at < count; at++)
                (min, max) = (T.MinNumber(min, values[at]), T.MaxNumber(max, values[at]));
            return (min, max);
        }
    }

    private readonly struct CompleteKernel<T>(Columns<T> rows) : IKernel<T, int>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public int Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, T>
        {
            int complete = 0;
            for (int row = 0; row < rows.Rows; row += TLanes.Count)
            {
                uint known = (1u << Math.Min(TLanes.Count, rows.Rows - row)) - 1;
                for (int column = 0; column < rows.Count; column++)
                {
                    var values = TLanes.Load(rows.Pointer + column * rows.Stride + row);
                    known &= TLanes.AtMost(values, values);
                }
                complete += BitOperations.PopCount(known);
            }
            return complete;
        }
    }
}
