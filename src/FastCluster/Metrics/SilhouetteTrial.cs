namespace FastCluster.Metrics;

/// <summary>Scores clusterers that share a scaling by the silhouettes of their labels, on data of any kind.</summary>
internal sealed class SilhouetteTrial(Dataset data, int mostRows, Workspace workspace, CancellationToken cancellation)
{
    private readonly int[] labels = new int[data.RowCount];
    private OneHotSample? oneHot;

    /// <summary>0 if it finds fewer than two clusters.</summary>
    public double Score(Clusterer clusterer)
    {
        clusterer.Fit(data, labels, workspace, cancellation);
        oneHot ??= data.HasCategories ? new OneHotSample(data, clusterer.Scaling, mostRows) : null;
        var (rows, groups, scaling) = oneHot is null ? (data, labels, clusterer.Scaling) : (oneHot.Data, oneHot.Pick(labels), Scaling.None);
        return Silhouette.Score(rows, groups, clusterer.MetricInUse, scaling, mostRows, workspace, cancellation) ?? 0;
    }
}
