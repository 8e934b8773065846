using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>The centres that each run starts from: the given ones, or a seeding of its own.</summary>
internal readonly struct NumericStarts<T>(
    PartitionClusterer options, FitInput<T> input, NumericSeeds<T> rows, Buffer<double> weights, Scheduler scheduler
)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SeedSampling<T, NumericSeeds<T>> sampling =
        options.InitialCenters is null ? new(rows, options.Clusters, options.Seed, scheduler, weights) : default;

    /// <summary>Writes one centre to each column, in scaled units.</summary>
    public void Write(int run, Columns<double> centers, Scheduler scheduler)
    {
        if (options.InitialCenters is null)
            rows.ReadCenters(sampling.ChooseSeeds(run, scheduler), centers);
        else
            options.ReadInitialCenters(input, centers);
    }
}
