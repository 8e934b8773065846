namespace FastCluster;

/// <summary>The result of an algorithm whose clusters have centres.</summary>
public abstract class CenteredResult : ClusterResult
{
    private protected CenteredResult(int[] labels, Dataset source, Dataset imputed, ClusterModel model)
        : base(labels, source, imputed, model) => Centers = model.ToCenters()!;

    /// <summary>A row for each cluster, in the input's units. A categorical column has the cluster's commonest category.</summary>
    public Dataset Centers { get; }

    /// <summary>The steps taken by the run that was kept; for mean shift, by the slowest seed.</summary>
    public int Iterations { get; internal init; }

    /// <summary>Whether it settled before it ran out of steps.</summary>
    public bool Converged { get; internal init; }
}
