using FastCluster.Centroid;
using FastCluster.Fitting;
using FastCluster.Normals;
using FastCluster.Threading;

namespace FastCluster.Mixtures;

/// <summary>Starts a mixture from the clusters of k-means, or of the given centres.</summary>
internal readonly struct MixtureStarts<T>(GaussianMixture options, FitInput<T> input, UsableRows<T> usable, EmRows<T> rows, Scheduler scheduler)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int LloydSteps = 30;
    private const double LloydTolerance = 1e-4;

    private readonly NumericStarts<T> seeds = new(
        options,
        input,
        new(rows.Points, rows.HasGaps, usable.Middle(scheduler.Scratch)),
        rows.Weights,
        scheduler
    );

    /// <summary>Leaves the normals stale.</summary>
    public void Write(int run, Mixture mixture, double addedVariance, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        var lloyd = new Lloyd<T, KnownMeans<T>>(
            new(rows.Points, rows.Points, rows.HasGaps, rows.Weights),
            default,
            usable,
            options.Clusters,
            scheduler.Scratch
        );
        seeds.Write(run, lloyd.Centers, scheduler);
        double inertia = lloyd.Run(options.InitialCenters is null ? LloydSteps : 0, LloydTolerance * usable.Spread, scheduler).Objective;

        // These first shapes only say how far a gap may be from its cluster's centre.
        lloyd.Centers.CopyTo(mixture.Means);
        mixture.Covariances.Flat.Clear();
        for (int column = 0; column < mixture.Columns; column++)
        {
            double variance = Math.Min(usable.Summaries[column].Variance, inertia / rows.TotalWeight / mixture.Columns);
            for (int component = 0; component < mixture.Components; component++)
                mixture.Covariances[column * mixture.DiagonalStep, component] = Math.Max(variance + addedVariance, 1e-280);
        }
        mixture.Refresh(scheduler);
        new EmStep<T>(rows, mixture, addedVariance) { Labels = lloyd.Labels }.Take(scheduler);
    }
}
