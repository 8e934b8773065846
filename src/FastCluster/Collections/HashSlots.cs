namespace FastCluster.Collections;

/// <summary>The slots of an open-addressed hash table. There are always more than the items, so every probe meets an empty one.</summary>
internal readonly struct HashSlots(int items)
{
    public int Count { get; } = (int)Math.Min(items * 3L / 2 + 2, int.MaxValue);

    /// <summary>The hash must be well mixed in its upper bits. Multiplying maps it onto any number of slots, without a division.</summary>
    public int First(ulong hash) => (int)Math.BigMul(hash, (ulong)Count, out _);

    public int Next(int slot) => slot + 1 == Count ? 0 : slot + 1;
}
