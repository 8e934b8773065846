using System.Collections.Immutable;

namespace FastCluster.Cli.Running;

/// <summary>The clusters of DBSCAN* at one eps, from a fit of HDBSCAN.</summary>
internal sealed record Cut(double Epsilon, ImmutableArray<int> Labels, int Clusters, int Noise)
{
    public static Cut Of(HdbscanResult result, double epsilon)
    {
        var labels = result.LabelsAt(epsilon);
        int noise = labels.AsSpan().Count(-1) - result.BlankCount - result.ExcludedCount;
        return new(epsilon, labels, labels.Append(-1).Max() + 1, noise);
    }
}
