namespace FastCluster.Collections;

/// <summary>
/// Disjoint sets that any number of threads may merge at once, without locks: linking by compare-and-swap in a fixed order, with path
/// halving (Anderson and Woll 1991; Jayanti and Tarjan 2016). The root of a set is always its member with the lowest <c>order</c>, so the
/// outcome does not depend on which thread came first.
/// </summary>
/// <remarks>
/// A parent always has a lower order than its child, so no cycle can form, and an element that has stopped being a root never is one again.
/// That makes each race harmless:
/// <list type="bullet">
/// <item>Two threads link the same root. Only one swap succeeds, and the other thread finds the new roots and tries again.</item>
/// <item>A root is linked under an element that has just stopped being one. That is still a member of the right set, of lower order.</item>
/// <item>Two threads shorten the same path. Each writes an ancestor into an element that is no root, so either write is right.</item>
/// <item>A thread asks about two sets while they merge. It may be told "apart", and then only does needless work. "Together" stays true.</item>
/// </list>
/// </remarks>
/// <param name="parents">Room for every element. An element is undefined until <see cref="Attach"/> sets it.</param>
/// <param name="order">A distinct number for each element.</param>
internal readonly ref struct UnionFind(Span<int> parents, ReadOnlySpan<int> order)
{
    private readonly Span<int> parents = parents;
    private readonly ReadOnlySpan<int> order = order;

    /// <summary>Starts an element under <paramref name="parent"/>: itself, or one of lower order.</summary>
    public void Attach(int element, int parent)
    {
        Debug.Assert(parent == element || order[parent] < order[element], "A parent has a lower order than its child.");
        parents[element] = parent;
    }

    public bool IsRoot(int element) => parents[element] == element;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(int element)
    {
        while (true)
        {
            int parent = Volatile.Read(ref parents[element]), grandparent = Volatile.Read(ref parents[parent]);
            if (parent == grandparent)
                return parent;
            parents[element] = grandparent;
            element = grandparent;
        }
    }

    /// <summary>
    /// Whether two elements are in one set. <paramref name="own"/> moves up to its root, so that asking again about other elements
    /// mostly takes one read.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool AreInOneSet(ref int own, int other) => parents[other] == own || (own = Find(own)) == Find(other);

    /// <summary>Merges two sets, and returns their root at that moment.</summary>
    public int Union(int first, int second)
    {
        while (true)
        {
            first = Find(first);
            second = Find(second);
            if (first == second)
                return first;
            if (order[second] < order[first])
                (first, second) = (second, first);
            if (Interlocked.CompareExchange(ref parents[second], first, second) == second)
                return first;
        }
    }
}
