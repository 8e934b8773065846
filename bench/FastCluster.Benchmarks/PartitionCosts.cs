using FastCluster.Pieces;


namespace FastCluster.Benchmarks;

/// <summary>What passes between the steps of DBSCAN in partitions.</summary>
internal static class PartitionCosts
{
    private const int PieceRows = 1 << 20, SampleRows = 1 << 21;

    /// <summary>Halving stops at the first size that fits, so a capacity of this many times a partition's share gives that many partitions.</summary>
    private const double Headroom = 1.7;

    public static object Of(Dataset data, Dbscan dbscan, int partitions)
    {
        using var workspace = new Workspace();
        using var fit = new SpilledDbscan(dbscan, new(workspace, 4L << 30, NewFile))
        {
            Sizes = new(PieceRows, (int)(Headroom * data.RowCount / partitions), SampleRows),
        };
        using var labels = NewFile();
        int clusters = 0;
        double seconds = Clock.Seconds(() =>
        {
            fit.Add(data);
            clusters = fit.Finish(labels);
        });
        return new { seconds, clusters, figures = fit.Figures };
    }

    private static FileStream NewFile() => File.Create(Path.GetTempFileName(), 0, FileOptions.DeleteOnClose);
}
