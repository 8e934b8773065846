using FastCluster.Clouds;
using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Gaps;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>Suggests an eps: the one at which DBSCAN comes closest to what HDBSCAN finds, or failing that the k-distance curve's knee.</summary>
internal static class EpsilonChoice
{
    /// <summary>Larger inputs are sampled: to this many rows, and to this many differences between values.</summary>
    private const double MostRows = 1e6, MostWork = 5e10;

    /// <summary>Clusters that hold less of the points than this, or that no eps matches so well, are only the ripples of one.</summary>
    private const double LeastCoverage = 0.7, LeastAgreement = 0.7;

    /// <summary>For all the options but eps itself.</summary>
    public static double For(Dbscan options, Dataset data, Workspace? workspace, CancellationToken cancellation)
    {
        using var lease = Workspace.Enter(workspace, data, options.Progress, cancellation);
        return data is Dataset<float> singles ? For(options, singles, lease.Scheduler) : For(options, (Dataset<double>)data, lease.Scheduler);
    }

    private static double For<T>(Dbscan options, Dataset<T> data, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (metric, cloud) = (options.Metric, options.Cloud with { FillDepth = false });
        var input = FitInput<T>.Prepare(data, options.Scaling, metric, scheduler);
        cloud.CheckAgainst(data, options.Scaling, metric);
        var points = KDistanceCurve.Measurable(cloud.Filter.Apply(input, scheduler), metric, out double unit, scheduler);
        points = new CloudSteps<T>(cloud.InUnitsOf(unit), input, points, radius: 0, options.Seed, scheduler).Points;

        var rows = RowSelection.Complete(points, scheduler);
        var sample = new Rng(0).Sample(rows, AffordableRows(metric.SearchedColumns(points.Count)), scheduler.Scratch);
        int rank = KDistanceCurve.RankFor(options.MinPoints * (sample.Length / Math.Max(rows.Length, 1.0)), input.Weights);
        var graph = metric.IsAngular() || FarValues.FirstUnsquarable(points) < 0
            ? ReachabilityTree.Of(sample.Length < rows.Length ? scheduler.Gather(points, sample) : points, metric, rank, scheduler)
            : default;
        Plateau.RaiseToLatticeStep(graph.Edges);
        var best = Plateau.Best(graph, rank, scheduler);
        if (best is { Coverage: >= LeastCoverage, Agreement: >= LeastAgreement } plateau && MakesMostCore(plateau.Epsilon, graph.Cores))
            return KDistanceCurve.RoundedUp(plateau.Epsilon * unit, below: plateau.High * unit);

        double[] curve = KDistanceCurve.Of(points, KDistanceCurve.RankFor(options.MinPoints, input.Weights), metric, scheduler);
        return curve is [.., 0] && Plateau.Positive(graph.Edges) is [var shortest, ..]
            ? KDistanceCurve.RoundedUp(shortest.Distance * unit / 2)
            : KDistanceCurve.Knee(Array.ConvertAll(curve, distance => distance * unit));
    }

    /// <summary>A search meets about twice as many points for each further column, until it meets them all.</summary>
    public static int AffordableRows(int columns) =>
        (int)Math.Min(MostRows, Math.Max(MostWork / columns / Math.ScaleB(64, columns), Math.Sqrt(MostWork / columns)));

    /// <summary>Where densities differ widely, the best match may be with the densest cluster alone.</summary>
    private static bool MakesMostCore(double epsilon, ReadOnlySpan<double> cores)
    {
        int count = 0;
        foreach (double core in cores)
            count += core <= epsilon ? 1 : 0;
        return 2L * count >= cores.Length;
    }
}
