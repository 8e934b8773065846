using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>The centres that each run starts from: the given ones, or a seeding of its own.</summary>
internal readonly struct NumericStarts<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly PartitionClusterer options;
    private readonly FitInput<T> input;
    private readonly NumericSeeds<T> rows;
    private readonly SeedSampling<T, NumericSeeds<T>> sampling;

    public NumericStarts(PartitionClusterer options, in FitInput<T> input, NumericSeeds<T> rows, Buffer<double> weights, Scheduler scheduler)
    {
        (this.options, this.input, this.rows) = (options, input, rows);
        if (options.InitialCenters is null)
            sampling = new(rows, options.Clusters, options.Seed, scheduler, weights);
    }

    /// <summary>Writes one centre to each column, in scaled units.</summary>
    public void Write(int run, Columns<double> centers, Scheduler scheduler)
    {
        if (options.InitialCenters is null)
            rows.ReadCenters(sampling.ChooseSeeds(run, scheduler), centers);
        else
            options.ReadInitialCenters(input, centers);
    }
}
