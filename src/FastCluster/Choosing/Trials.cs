using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Gaps;
using FastCluster.Threading;

namespace FastCluster.Choosing;

/// <summary>The data that a method is being chosen for, and what its trial fits run on.</summary>
internal sealed record Trials(Dataset Data, int Seed, Workspace Workspace, CancellationToken Cancellation)
{
    /// <summary>Each number of clusters that is tried is this many times the last, or one more.</summary>
    private const double Growth = 1.25;

    /// <summary>The search ends after this many tries in a row that are no better.</summary>
    private const int Patience = 4;

    public int UsableRows => Data.RowCount - Data.BlankRowCount;

    /// <summary>Adds the options that every method has.</summary>
    public Recipe Finish(Recipe recipe, Scaling scaling = Scaling.None) =>
        recipe.With(Clusterer.Shared.Scaling with { Default = recipe.Clusterer.Scaling }, scaling).With(Clusterer.Shared.Seed, Seed);

    public AutoChoice NoClusters(string why) =>
        new(
            Recipe.Hdbscan.With(Hdbscan.Own.MinClusterSize, Math.Max(2, UsableRows)).With(Hdbscan.Own.Missing, HdbscanMissing.Drop),
            $"The data shows no clusters: {why}. Every row is labelled as noise.",
            hasClusters: false
        );

    /// <summary>A sample of complete rows in scaled units. Where few are complete, gaps are filled by a draw from the nearest donors.</summary>
    public Dataset CompleteSample(int rows, Scaling scaling)
    {
        bool areMostComplete = 2L * Data.IncompleteRowCount < UsableRows;
        var sample = Data.Sample(rows, completeOnly: areMostComplete);
        using var lease = Workspace.Enter(Workspace, sample, null, Cancellation);
        return sample is Dataset<float> singles
            ? Filled(singles, scaling, lease.Scheduler)
            : Filled((Dataset<double>)sample, scaling, lease.Scheduler);
    }

    /// <summary>The number of clusters of the least cost: it tries a geometric series, and then steps to either side while that helps.</summary>
    public static (int Clusters, double Cost) Cheapest(int least, int most, Func<int, double> costOf)
    {
        var costs = new Dictionary<int, double>();
        int best = least;
        bool Improves(int clusters)
        {
            if (clusters < least || clusters > most || costs.ContainsKey(clusters))
                return false;
            costs[clusters] = costOf(clusters);
            best = costs[clusters] < costs[best] ? clusters : best;
            return best == clusters;
        }

        for (int next = least, misses = 0; misses < Patience && !costs.ContainsKey(most); next = Math.Max(next + 1, (int)(next * Growth)))
            misses = Improves(Math.Min(next, most)) ? 0 : misses + 1;
        while (Improves(best - 1) || Improves(best + 1) || Improves(best - 2) || Improves(best + 2)) { }
        return (best, costs[best]);
    }

    private static Dataset<T> Filled<T>(Dataset<T> sample, Scaling scaling, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var input = FitInput<T>.Prepare(sample, scaling, Metric.Euclidean, scheduler);
        return Dataset<T>.CopyOf(GapFill<T>.WithoutRadius(input, scheduler));
    }
}
