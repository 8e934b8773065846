namespace FastCluster.Data;

/// <summary>Rows grouped by a small number, such as their missingness pattern, and in order within each group.</summary>
internal readonly struct PatternGroups
{
    private readonly Buffer<int> rows,
        ends;

    /// <summary>Rows with a negative key are left out.</summary>
    public PatternGroups(ReadOnlySpan<int> keys, int count, Arena arena)
    {
        // Counts are kept two slots up. Summed, slot key + 1 is where a group starts; dealing its rows moves that on to its end.
        ends = arena.Rent(count + 2, 0);
        foreach (int key in keys)
        {
            // The sign bit, spread and inverted, sends a negative key to slot 0, which gets nothing. A branch would be mispredicted.
            int slot = (key + 2) & ~(key >> 31);
            ends[slot] += key >= 0 ? 1 : 0;
        }
        for (int key = 2; key < ends.Length; key++)
            ends[key] += ends[key - 1];
        Debug.Assert(ends[0] == 0 && ends[1] == 0, "The first group starts at 0.");
        rows = arena.Rent<int>(ends[count + 1]);
        for (int row = 0; row < keys.Length; row++)
        {
            if (keys[row] >= 0)
                rows[ends[keys[row] + 1]++] = row;
        }
    }

    public Buffer<int> this[int key] => rows.Slice(ends[key], ends[key + 1] - ends[key]);
}
