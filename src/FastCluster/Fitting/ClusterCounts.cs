namespace FastCluster;

/// <summary>What a fit found, for a caller that holds the labels itself.</summary>
/// <param name="ClusterCount">The number of clusters. Their labels run from 0.</param>
/// <param name="NoiseCount">Rows that have a value but no cluster, and the label −1.</param>
/// <param name="BlankCount">Rows that have no value at all. Their label is −1 too.</param>
public readonly record struct ClusterCounts(int ClusterCount, int NoiseCount, int BlankCount)
{
    /// <summary>Rows that a condition or a range left out. Their label is −1 too.</summary>
    public int ExcludedCount { get; init; }

    internal static ClusterCounts Of(Labelling found, ReadOnlySpan<int> labels, Dataset data)
    {
        int blank = data.BlankRowCount - data.ExcludedRowCount - found.FilledBlanks, excluded = data.ExcludedRowCount + found.Dropped;
        return new(found.Clusters, labels.Count(-1) - blank - excluded, blank) { ExcludedCount = excluded };
    }
}

/// <summary>What labelling found: the number of clusters, of blank rows that it gave values, and of rows that it left out.</summary>
internal readonly record struct Labelling(int Clusters, int FilledBlanks, int Dropped = 0)
{
    public static implicit operator Labelling(int clusters) => new(clusters, 0);
}
