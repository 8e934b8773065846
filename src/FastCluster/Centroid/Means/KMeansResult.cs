using FastCluster.Centroid;

namespace FastCluster;

/// <summary>The result of <see cref="KMeans"/>.</summary>
public sealed class KMeansResult : CenteredResult
{
    internal KMeansResult(int[] labels, Dataset source, Dataset imputed, CenterModel model)
        : base(labels, source, imputed, model) { }

    /// <summary>
    /// The weighted sum of the squared differences between every known value and its row's centre, in scaled units. Under the cosine
    /// metric the rows have unit length, which makes it twice the sum of the cosine distances.
    /// </summary>
    public double Inertia { get; internal init; }
}
