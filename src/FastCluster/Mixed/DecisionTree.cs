using FastCluster.Data;

namespace FastCluster.Mixed;

/// <summary>
/// A C4.5 tree (Quinlan 1993) over categories, unpruned. It serves to find rows, so a node is the run of training rows that reach it.
/// </summary>
internal sealed class DecisionTree
{
    /// <summary>A split must leave this many rows in at least two branches.</summary>
    private const int MinBranch = 2;
    private const int MaxDepth = 24;

    private readonly Columns<int> features;
    private readonly int[] classes,
        rows,
        classCounts;
    private readonly long[] keys;
    private readonly int[] candidates;
    private readonly CancellationToken cancellation;
    private readonly Node root;

    /// <param name="features">One training row to a column; −1 is missing.</param>
    /// <param name="candidates">The features that it may split on.</param>
    /// <param name="classes">Each row's class, or −1 to leave the row out.</param>
    /// <param name="cancellation">Ends the growing.</param>
    public DecisionTree(Columns<int> features, int[] candidates, int[] classes, CancellationToken cancellation)
    {
        (this.features, this.candidates, this.cancellation) = (features, candidates, cancellation);
        var numbers = classes.Distinct().Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        this.classes = [.. classes.Select(value => numbers[value])];
        classCounts = new int[numbers.Count];
        rows = [.. Enumerable.Range(0, classes.Length).Where(row => classes[row] >= 0)];
        keys = new long[rows.Length];
        root = Grow(0, rows.Length, 0);
    }

    /// <summary>A row that lacks a node's feature, or has a value never seen there, belongs in every branch: it gets all the node's rows.</summary>
    public ReadOnlySpan<int> RowsLike(ReadOnlySpan<int> row)
    {
        var node = root;
        while (node.Feature >= 0 && node.Values.AsSpan().BinarySearch(row[node.Feature]) is >= 0 and var branch)
            node = node.Children[branch];
        return rows.AsSpan(node.Start..node.End);
    }

    private static double Information(int count) => count <= 1 ? 0 : count * Math.Log(count);

    private Node Grow(int start, int end, int depth)
    {
        cancellation.ThrowIfCancellationRequested();
        bool isPure = Array.FindIndex(rows, start, end - start, row => classes[row] != classes[rows[start]]) < 0;
        if (isPure || end - start < 2 * MinBranch || depth == MaxDepth || ChooseFeature(start, end) is not (>= 0 and var feature))
            return new(start, end, -1, [], []);
        SortBy(feature, start, end);
        var branches = new List<(int Value, int Start, int End)>();
        for (int at = start, next; at < end; at = next)
        {
            int value = features[feature, rows[at]];
            for (next = at; next < end && features[feature, rows[next]] == value;)
                next++;
            if (value >= 0)
                branches.Add((value, at, next));
        }
        return new(
            start,
            end,
            feature,
            [.. branches.Select(branch => branch.Value)],
            [.. branches.Select(branch => Grow(branch.Start, branch.End, depth + 1))]
        );
    }

    /// <summary>The highest gain ratio among the features of at least average gain.</summary>
    private int ChooseFeature(int start, int end)
    {
        var splits = candidates.Select(feature => Measure(feature, start, end)).Where(split => split.Gain > 1e-9).ToList();
        double average = splits.Count == 0 ? 0 : splits.Average(split => split.Gain);
        return splits.Count == 0 ? -1 : splits.Where(split => split.Gain >= average - 1e-9).MaxBy(split => split.Ratio).Feature;
    }

    /// <summary>The gain counts only rows that have the feature; those that lack it are one more branch of the split's own entropy.</summary>
    private (int Feature, double Gain, double Ratio) Measure(int feature, int start, int end)
    {
        SortBy(feature, start, end);
        int first = Array.FindIndex(rows, start, end - start, row => features[feature, row] >= 0),
            large = 0;
        if (first < 0)
            return (feature, 0, 0);
        double gain = Entropy(first, end),
            splitEntropy = Information(end - start) - Information(first - start);
        for (int at = first, next; at < end; at = next)
        {
            for (next = at; next < end && keys[next] >> 32 == keys[at] >> 32;)
                next++;
            gain -= Entropy(at, next);
            splitEntropy -= Information(next - at);
            large += next - at >= MinBranch ? 1 : 0;
        }
        return large < 2 ? (feature, 0, 0) : (feature, gain, gain / splitEntropy);
    }

    /// <summary>Of the classes of a run of rows, times its length.</summary>
    private double Entropy(int start, int end)
    {
        double entropy = Information(end - start);
        foreach (int row in rows.AsSpan(start..end))
            classCounts[classes[row]]++;
        foreach (int row in rows.AsSpan(start..end))
        {
            entropy -= Information(classCounts[classes[row]]);
            classCounts[classes[row]] = 0;
        }
        return entropy;
    }

    private void SortBy(int feature, int start, int end)
    {
        for (int at = start; at < end; at++)
            keys[at] = (long)features[feature, rows[at]] << 32 | (uint)rows[at];
        keys.AsSpan(start..end).Sort();
        for (int at = start; at < end; at++)
            rows[at] = (int)keys[at];
    }

    private sealed record Node(int Start, int End, int Feature, int[] Values, Node[] Children);
}
