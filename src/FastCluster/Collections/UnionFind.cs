using System.Runtime.CompilerServices;

namespace FastCluster.Collections;

/// <summary>
/// Disjoint sets that any number of threads may join at once, without locks. The root of a set is always its member with the
/// lowest <c>order</c>, so the outcome does not depend on which thread came first.
/// </summary>
/// <param name="parents">Room for every element. An element is undefined until <see cref="Attach"/> sets it.</param>
/// <param name="order">A distinct number for each element.</param>
internal readonly ref struct UnionFind(Span<int> parents, ReadOnlySpan<int> order)
{
    private readonly Span<int> parents = parents;
    private readonly ReadOnlySpan<int> order = order;

    /// <summary>Starts an element under <paramref name="parent"/>: itself, or one of lower order.</summary>
    public void Attach(int element, int parent) => parents[element] = parent;

    public bool IsRoot(int element) => parents[element] == element;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(int element)
    {
        while (true)
        {
            int parent = Volatile.Read(ref parents[element]),
                grandparent = Volatile.Read(ref parents[parent]);
            if (parent == grandparent)
                return parent;
            // A plain write is safe: it replaces one ancestor with another, and only roots are ever linked.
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

    /// <summary>Joins two sets, and returns their root at that moment.</summary>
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
