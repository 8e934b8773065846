using System.Numerics;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>The centres that each run starts from: the given ones, or a seeding of its own.</summary>
internal readonly struct NumericStarts<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly PartitionClusterer options;
    private readonly Buffer<ColumnScale> scales;
    private readonly NumericSeeds<T> seeds;

    public NumericStarts(
        PartitionClusterer options, Buffer<ColumnScale> scales, Columns<T> points, bool hasGaps, Buffer<double> means, Scheduler scheduler
    )
    {
        (this.options, this.scales) = (options, scales);
        if (options.InitialCenters is null)
            seeds = new(points, Seeding.SampleFor(points.Rows, options.Clusters, options.Seed, scheduler.Scratch), hasGaps, means, scheduler);
    }

    /// <summary>Writes one centre to each column, in scaled units.</summary>
    public void Write(int run, Columns<double> centers, Scheduler scheduler)
    {
        if (options.InitialCenters is null)
            seeds.Choose(centers, new Rng(options.Seed, run), scheduler);
        else
            options.ReadInitialCenters(scales, centers);
    }
}
