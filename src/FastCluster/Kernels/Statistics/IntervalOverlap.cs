using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>Finds where the most closed intervals overlap.</summary>
internal static unsafe class IntervalOverlap
{
    /// <summary>Up to this many intervals, sorting them all is quicker than choosing which to sort.</summary>
    private const int FewIntervals = 12;
    private const int MaxBins = 4096;

    /// <summary>
    /// The middle of the stretch that the most intervals cover; of several, the longest, and then the lowest. A histogram of the ends
    /// bounds the depth in each bin, and only the bins that can hold the deepest stretch are sorted.
    /// </summary>
    public static T Deepest<T>(ReadOnlySpan<T> lows, ReadOnlySpan<T> highs, Arena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Debug.Assert(lows.Length == highs.Length, "Each interval has two ends.");
        int count = lows.Length, binCount = Math.Min(count / 2, MaxBins);
        T min = RowSurvey.Extent(lows).Min, perUnit = T.CreateTruncating(binCount - 0.5) / (RowSurvey.Extent(highs).Max - min);
        var best = new Stretch<T>();
        if (count <= FewIntervals || !T.IsNormal(perUnit))
        {
            best.Pass(arena.Copy(lows), arena.Copy(highs), 0);
            return best.Middle;
        }

        Buffer<int> lowBins = Bin(lows, min, perUnit, arena), highBins = Bin(highs, min, perUnit, arena);
        Buffer<int> opens = Histogram(lowBins, binCount, arena), closes = Histogram(highBins, binCount, arena);
        int deepest = 0;
        for (int bin = 0, depth = 0; bin < binCount; bin++)
            deepest = Math.Max(deepest, depth += opens.Pointer[bin] - closes.Pointer[bin]);

        // From here on a bin's counts are where its next ends go, or −1 if it cannot matter.
        var kept = arena.Rent<KeptBin>(binCount);
        int keptCount = 0, keptLows = 0, keptHighs = 0;
        for (int bin = 0, depth = 0; bin < binCount; bin++)
        {
            int opened = opens.Pointer[bin], closed = closes.Pointer[bin];
            opens.Pointer[bin] = closes.Pointer[bin] = -1;
            if (depth + opened >= deepest && opened + closed > 0)
            {
                kept[keptCount++] = new KeptBin(depth, keptLows, opened, keptHighs, closed);
                (opens[bin], closes[bin]) = (keptLows, keptHighs);
                (keptLows, keptHighs) = (keptLows + opened, keptHighs + closed);
            }
            depth += opened - closed;
        }
        Buffer<T> binnedLows = Distribute(lows, lowBins, opens, keptLows, arena),
            binnedHighs = Distribute(highs, highBins, closes, keptHighs, arena);
        foreach (var bin in kept.Slice(0, keptCount))
            best.Pass(binnedLows.Slice(bin.FirstLow, bin.Lows), binnedHighs.Slice(bin.FirstHigh, bin.Highs), bin.Depth);
        return best.Middle;
    }

    private static Buffer<int> Bin<T>(ReadOnlySpan<T> ends, T min, T perUnit, Arena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Span<T> scaled = arena.Rent<T>(ends.Length);
        var bins = arena.Rent<int>(ends.Length);
        TensorPrimitives.Subtract(ends, min, scaled);
        TensorPrimitives.Multiply(scaled, perUnit, scaled);
        TensorPrimitives.ConvertToIntegerNative<T, int>(scaled, bins);
        return bins;
    }

    private static Buffer<int> Histogram(ReadOnlySpan<int> bins, int binCount, Arena arena)
    {
        var counts = arena.Rent(binCount, 0);
        foreach (int bin in bins)
            counts[bin]++;
        return counts;
    }

    private static Buffer<T> Distribute<T>(ReadOnlySpan<T> ends, Buffer<int> bins, Buffer<int> next, int kept, Arena arena)
        where T : unmanaged
    {
        var binned = arena.Rent<T>(kept);
        for (int i = 0; i < ends.Length; i++)
        {
            ref int at = ref next.Pointer[bins.Pointer[i]];
            if (at >= 0)
                binned[at++] = ends[i];
        }
        return binned;
    }

    private readonly record struct KeptBin(int Depth, int FirstLow, int Lows, int FirstHigh, int Highs);

    private struct Stretch<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private int bestDepth;
        private T bestLow, bestHigh;
        private T lastLow;
        private int depthAtLastLow;

        public readonly T Middle => bestLow + (bestHigh - bestLow) / T.CreateTruncating(2);

        /// <summary>
        /// Passes some ends in order, starting inside <paramref name="depth"/> intervals. A peak is a low end followed by a high one.
        /// </summary>
        public void Pass(Span<T> lows, Span<T> highs, int depth)
        {
            lows.Sort();
            highs.Sort();
            for (int low = 0, high = 0; low < lows.Length || high < highs.Length;)
            {
                if (high == highs.Length || low < lows.Length && lows[low] <= highs[high])
                {
                    (lastLow, depthAtLastLow) = (lows[low++], ++depth);
                    continue;
                }
                if (depth == depthAtLastLow && (depth > bestDepth || depth == bestDepth && highs[high] - lastLow > bestHigh - bestLow))
                    (bestDepth, bestLow, bestHigh) = (depth, lastLow, highs[high]);
                (depthAtLastLow, depth, high) = (0, depth - 1, high + 1);
            }
        }
    }
}
