namespace FastCluster.Collections;

/// <summary>Disjoint sets for one thread. The root of a set is its lowest member.</summary>
internal readonly ref struct SerialUnionFind
{
    private readonly Span<int> parents;

    /// <summary>Starts each element in a set of its own.</summary>
    public SerialUnionFind(Span<int> room)
    {
        parents = room;
        for (int element = 0; element < room.Length; element++)
            room[element] = element;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(int element)
    {
        while (parents[element] is var parent && parent != element)
            element = parents[element] = parents[parent];
        return element;
    }

    /// <summary>Returns false if the two were in one set already.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Union(int first, int second)
    {
        (first, second) = (Find(first), Find(second));
        parents[Math.Max(first, second)] = Math.Min(first, second);
        return first != second;
    }

    /// <summary>Ends the sets: leaves each element's set in its room, numbered in the order of their roots, and returns their number.</summary>
    public int Number()
    {
        int count = 0;
        for (int element = 0; element < parents.Length; element++)
            parents[element] = parents[element] == element ? count++ : parents[parents[element]];
        return count;
    }
}
