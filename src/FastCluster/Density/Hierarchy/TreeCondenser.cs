using FastCluster.Data;

namespace FastCluster.Density;

/// <summary>
/// Takes a spanning tree's edges from the shortest, and notes where sets of points become clusters and where clusters meet. Edges of
/// one length count as taken at once, so that neither their order nor the choice among equal spanning trees shows in the result.
/// </summary>
internal ref struct TreeCondenser
{
    private const int Loose = -1;

    private readonly int minClusterSize;

    /// <summary>Each point's parent within its set, or the negated size at a root. A set stops growing once it is in a cluster.</summary>
    private readonly Span<int> sets;

    /// <summary>For the root of a set, the cluster that it joined, and at what distance.</summary>
    private readonly Span<int> joined;
    private readonly Span<double> levels;

    private readonly Span<Branch> clusters;

    /// <summary>For each cluster, itself, or one that it turned out to be part of from the moment that it formed.</summary>
    private readonly Span<int> sameAs;

    /// <summary>For each cluster, itself or one that it has merged into.</summary>
    private readonly Span<int> mergedInto;
    private int count;

    public TreeCondenser(Span<int> lastClusters, Span<double> levels, Span<Branch> clusters, int minClusterSize, Arena arena)
    {
        joined = lastClusters;
        this.levels = levels;
        this.clusters = clusters;
        this.minClusterSize = minClusterSize;
        joined.Fill(Loose);
        sets = arena.Rent(lastClusters.Length, -1);
        sameAs = arena.Rent<int>(clusters.Length);
        mergedInto = arena.Rent<int>(clusters.Length);
    }

    public void Take(in TreeEdge edge)
    {
        int first = RootOf(edge.From), second = RootOf(edge.To);
        if (joined[first] == Loose && joined[second] == Loose)
            Grow(first, second, edge.Distance);
        else if (joined[first] == Loose)
            Attach(first, Follow(mergedInto, joined[second]), edge.Distance);
        else if (joined[second] == Loose)
            Attach(second, Follow(mergedInto, joined[first]), edge.Distance);
        else
            Meet(Follow(mergedInto, joined[first]), Follow(mergedInto, joined[second]), edge.Distance);
    }

    /// <summary>Leaves only the true clusters, and gives every point its last cluster and its level. Returns the clusters' number.</summary>
    public readonly int Finish()
    {
        var numbers = mergedInto;
        int kept = 0;
        for (int cluster = 0; cluster < count; cluster++)
            numbers[cluster] = sameAs[cluster] == cluster ? kept++ : -1;
        for (int cluster = 0; cluster < count; cluster++)
            numbers[cluster] = numbers[Follow(sameAs, cluster)];
        for (int cluster = 0; cluster < count; cluster++)
        {
            if (sameAs[cluster] == cluster && clusters[cluster] is var own)
                clusters[numbers[cluster]] = own with { Parent = own.Parent == Branch.NoParent ? own.Parent : numbers[own.Parent] };
        }

        for (int point = 0; point < sets.Length; point++)
        {
            int root = RootOf(point);
            (joined[point], levels[point]) = (joined[root], levels[root]);
        }
        for (int point = 0; point < sets.Length; point++)
        {
            // A point that joined a cluster just as that met another was never in it alone.
            int cluster = numbers[joined[point]];
            joined[point] = levels[point] == clusters[cluster].Birth ? clusters[cluster].Parent : cluster;
        }
        return kept;
    }

    private static int Follow(Span<int> links, int from)
    {
        while (links[from] is var next && next != from)
            from = links[from] = links[next];
        return from;
    }

    /// <summary>Sets are joined by size and stay small, so their paths are short without being compressed.</summary>
    private readonly int RootOf(int point)
    {
        while (sets[point] >= 0)
            point = sets[point];
        return point;
    }

    private void Grow(int first, int second, double distance)
    {
        var (larger, smaller) = sets[first] <= sets[second] ? (first, second) : (second, first);
        sets[larger] += sets[smaller];
        sets[smaller] = larger;
        if (-sets[larger] >= minClusterSize)
            Attach(larger, Form(distance, isLeaf: true), distance);
    }

    private readonly void Attach(int root, int cluster, double distance) => (joined[root], levels[root]) = (cluster, distance);

    private int Form(double distance, bool isLeaf)
    {
        clusters[count] = new() { Parent = Branch.NoParent, Birth = double.PositiveInfinity, End = distance, IsLeaf = isLeaf };
        sameAs[count] = mergedInto[count] = count;
        return count++;
    }

    private void Meet(int first, int second, double distance)
    {
        // A leaf that formed at this very distance is only loose points below it, and so is no side of a split.
        if (clusters[first].End == distance && clusters[first].IsLeaf)
            Dissolve(first, second);
        else if (clusters[second].End == distance && clusters[second].IsLeaf)
            Dissolve(second, first);
        else if (clusters[first].End == distance)
            AddSide(second, first);
        else if (clusters[second].End == distance)
            AddSide(first, second);
        else
            AddSide(second, AddSide(first, Form(distance, isLeaf: false)));
    }

    /// <summary>Makes a cluster a side of a split, or all its sides if it splits at the same distance. Returns the one that splits.</summary>
    private readonly int AddSide(int side, int parent)
    {
        if (clusters[side].End == clusters[parent].End)
            Dissolve(side, parent);
        else
            (clusters[side].Parent, clusters[side].Birth, mergedInto[side]) = (parent, clusters[parent].End, parent);
        return parent;
    }

    private readonly void Dissolve(int cluster, int into) => sameAs[cluster] = mergedInto[cluster] = into;
}
