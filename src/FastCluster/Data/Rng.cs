namespace FastCluster.Data;

/// <summary>SplitMix64 (Steele, Lea and Flood 2014): no allocation, the same on every platform, and cheap to start for each row.</summary>
internal struct Rng
{
    private ulong state;

    /// <summary>Different streams of one seed are independent.</summary>
    public Rng(int seed, long stream = 0)
    {
        state = (uint)seed;
        state = NextBits() + (ulong)stream;
        state = NextBits();
    }

    public ulong NextBits()
    {
        ulong bits = state += 0x9E3779B97F4A7C15;
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
        return bits ^ bits >> 31;
    }

    /// <summary>From 0 up to, but not including, 1.</summary>
    public double NextDouble() => (NextBits() >> 11) * (1.0 / (1L << 53));

    public int Next(int below) => (int)Math.BigMul(NextBits(), (ulong)below, out _);

    public double NextNormal() => Math.Sqrt(-2 * Math.Log(1 - NextDouble())) * Math.Cos(2 * Math.PI * NextDouble());

    /// <summary>Draws up to <paramref name="count"/> items, one from each of that many equal stretches, so they stay in order.</summary>
    public Buffer<int> Sample(ReadOnlySpan<int> items, int count, Arena arena)
    {
        var sample = arena.Rent<int>(Math.Min(count, items.Length));
        Draw(items, sample);
        return sample;
    }

    /// <summary>The same as an array.</summary>
    public int[] Sample(ReadOnlySpan<int> items, int count)
    {
        int[] sample = new int[Math.Min(count, items.Length)];
        Draw(items, sample);
        return sample;
    }

    private void Draw(ReadOnlySpan<int> items, Span<int> sample)
    {
        for (int i = 0; i < sample.Length; i++)
        {
            int start = (int)((long)i * items.Length / sample.Length),
                end = (int)((i + 1L) * items.Length / sample.Length);
            sample[i] = items[start + Next(end - start)];
        }
    }
}
