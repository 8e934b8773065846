using FastCluster.Density;
using FastCluster.Metrics;
using FastCluster.Threading;

namespace FastCluster.Choosing;

/// <summary>Chooses a method for a table. docs/auto.md gives the rules and their grounds.</summary>
internal sealed class TableChoice(Trials trials)
{
    private const int LeastRows = 12;

    /// <summary>Up to this many columns, density can be estimated from neighbours; past the other limit, covariances cannot.</summary>
    private const int FewColumns = 3, ManyColumns = 64;

    private const int NarrowSampleRows = 100_000, SampleRows = 4000, SilhouetteSampleRows = 2000;

    /// <summary>Columns whose ranges differ by more than this are taken to be in different units.</summary>
    private const double MostRangeRatio = 10;

    /// <summary>Over this share of noise, HDBSCAN has found only the clusters' peaks.</summary>
    private const double MuchNoise = 0.3;

    /// <summary>
    /// A mixture describes HDBSCAN's clusters, and is not just subdividing them, if it has at most this many components for each and at least
    /// this adjusted Rand index.
    /// </summary>
    private const double MostComponentsEach = 1.25, LeastAgreement = 0.6;

    /// <summary>Structureless rows in many columns score about 0.01.</summary>
    private const double LeastSilhouette = 0.03;

    /// <summary>From this many rows on, a mixture's last slow steps take longer than they are worth.</summary>
    private const int ManyRows = 100_000, StepsOnManyRows = 20;

    private const string Apart = "empty space parts the clusters", TooFewRows = "there are too few rows to tell";

    public AutoChoice Choose()
    {
        var data = trials.Data;
        if (data.HasCategories)
            return ForCategories();
        if (trials.UsableRows < LeastRows)
            return trials.NoClusters(TooFewRows);
        if (UnitLength.IsOfAll(data) && data.ColumnCount > FewColumns)
            return ByKMeans(Metric.Cosine, Scaling.None, "the rows have unit length, as embeddings do");

        double[] ranges = [.. ColumnSummaries.Of(data).Select(column => column.Range).Where(range => range > 0)];
        if (ranges is [])
            return trials.NoClusters("all its rows are alike");
        var scaling = ranges.Max() <= MostRangeRatio * ranges.Min() ? Scaling.None : Scaling.Range;
        return ranges.Length <= FewColumns ? ForFewColumns(scaling)
            : ranges.Length <= ManyColumns && trials.UsableRows > 2 * ranges.Length ? ForSeveralColumns(scaling)
            : ByKMeans(Metric.Euclidean, scaling, "there are too many columns to estimate densities or shapes");
    }

    public AutoChoice ForPlaces()
    {
        trials.Data.RequireNumeric();
        if (trials.UsableRows < LeastRows)
            return trials.NoClusters(TooFewRows);
        var sample = trials.CompleteSample(10 * NarrowSampleRows, Scaling.None);
        var density = DensityTrial.Run(trials, sample, Metric.Haversine);
        return density.Clusters == 0 ? trials.NoClusters("the places never split into two groups")
            : !density.IsClear && MixtureTrial.Run(trials, sample.Sample(SampleRows), MostComponents(density)).IsFeatureless
                ? trials.NoClusters("the places are one even spread or one blob")
            : new(trials.Finish(density.Recipe), "HDBSCAN by distance on the Earth, since the rows are places, which gather in groups of any shape.");
    }

    private AutoChoice ForFewColumns(Scaling scaling)
    {
        var sample = trials.CompleteSample(NarrowSampleRows, scaling);
        var density = DensityTrial.Run(trials, sample, Metric.Euclidean);
        if (density is { IsClear: true, IsClean: true })
            return ByDensity(density, scaling, Apart);

        var mixture = MixtureTrial.Run(trials, sample.Sample(SampleRows), MostComponents(density));
        return mixture.IsFeatureless ? Featureless(density, mixture, scaling)
            : density.NoiseShare > MuchNoise ? ByMixture(mixture, scaling, "the clusters overlap too much for any valley to part them")
            : density.IsClean ? ByDensity(density, scaling, Apart)
            : Describes(mixture, density, sample) ? ByMixture(mixture, scaling, "the dense groups are blobs that touch")
            : ByDensity(density, scaling, "the dense groups are not simple blobs");
    }

    private AutoChoice ForSeveralColumns(Scaling scaling)
    {
        var sample = trials.CompleteSample(SampleRows, scaling);
        var density = DensityTrial.Run(trials, sample, Metric.Euclidean);
        var mixture = MixtureTrial.Run(trials, sample, MostComponents(density));
        bool isAffordable = trials.UsableRows <= EpsilonChoice.AffordableRows(sample.ColumnCount);
        return mixture.IsFeatureless ? Featureless(density, mixture, scaling)
            : density is { IsClear: true, IsClean: true } && mixture.Clusters > 2 * density.Clusters && isAffordable
                ? ByDensity(density, scaling, "empty space parts clusters that are not simple blobs")
            : ByMixture(mixture, scaling, "in this many columns it tells groups apart better than density does");
    }

    private AutoChoice ForCategories()
    {
        var sample = trials.Data.Sample(SilhouetteSampleRows);
        var (clusters, silhouette) = BySilhouette(sample, 10, count => new Kcmm(count));
        return new(
            trials.Finish(Recipe.WithClusters("mixed", new Kcmm(silhouette < LeastSilhouette ? 1 : clusters)), Scaling.ZScore),
            silhouette < LeastSilhouette
                ? "The data shows no clusters: no split of its rows has any silhouette to speak of. They are all labelled as one."
                : $"k-CMM, since there are categories, with the {clusters} clusters that have the best silhouette.",
            hasClusters: silhouette >= LeastSilhouette
        );
    }

    private AutoChoice ByKMeans(Metric metric, Scaling scaling, string why)
    {
        var sample = trials.Data.Sample(SilhouetteSampleRows);
        var (clusters, silhouette) = BySilhouette(sample, 200, count => new KMeans(count) { Metric = metric, Scaling = scaling });
        var recipe = Recipe.WithClusters("kmeans", new KMeans(clusters)).With(KMeans.Own.Metric, metric);
        recipe = trials.UsableRows > 10 * SilhouetteSampleRows ? recipe.With(PartitionClusterer.Partition.Restarts, 1) : recipe;
        string name = metric == Metric.Cosine ? "k-means by cosine distance" : "k-means";
        return silhouette < LeastSilhouette
            ? trials.NoClusters("no split of its rows has any silhouette to speak of")
            : new(trials.Finish(recipe, scaling), $"{name}{On(scaling)}, since {why}, with the {clusters} clusters that have the best silhouette.");
    }

    private (int Clusters, double Silhouette) BySilhouette(Dataset sample, int most, Func<int, PartitionClusterer> withClusters)
    {
        most = Math.Min(most, sample.RowCount / 5);
        if (most < 2)
            return (1, 0);
        var trial = new SilhouetteTrial(sample, SilhouetteSampleRows / 2, trials.Workspace, trials.Cancellation);
        var (clusters, cost) = Trials.Cheapest(2, most, count => -trial.Score(withClusters(count) with { Restarts = 2, Seed = trials.Seed }));
        return (clusters, -cost);
    }

    /// <summary>Enough to show whether a mixture would go on subdividing the clusters.</summary>
    private static int MostComponents(DensityTrial density) => Math.Clamp(3 * density.Clusters / 2 + 2, 12, 64);

    private bool Describes(MixtureTrial mixture, DensityTrial density, Dataset sample)
    {
        var (found, components) = (density.Result.Labels, mixture.Result.Model.Predict(sample, trials.Workspace, trials.Cancellation));
        int[] dense = [.. Enumerable.Range(0, found.Length).Where(row => found[row] >= 0)];
        return mixture.Clusters <= MostComponentsEach * density.Clusters
            && new Agreement(Array.ConvertAll(dense, row => found[row]), Array.ConvertAll(dense, row => components[row])).AdjustedRand
                > LeastAgreement;
    }

    private AutoChoice Featureless(DensityTrial density, MixtureTrial mixture, Scaling scaling)
    {
        string model = mixture.Clusters == 1 ? "one normal distribution" : "an even spread";
        return density.IsClear
            ? ByDensity(density, scaling, Apart)
            : trials.NoClusters($"{model} describes it as well as any mixture, and no empty space parts it");
    }

    private AutoChoice ByDensity(DensityTrial density, Scaling scaling, string why) =>
        new(trials.Finish(density.Recipe, scaling), $"HDBSCAN{On(scaling)}, since {why}.");

    private AutoChoice ByMixture(MixtureTrial mixture, Scaling scaling, string why)
    {
        var recipe = Recipe
            .WithClusters("mixture", new GaussianMixture(mixture.Clusters))
            .With(GaussianMixture.Own.Covariance, mixture.Result.Model.Covariance);
        recipe =
            trials.UsableRows > SampleRows && trials.Data.ColumnCount > FewColumns ? recipe.With(PartitionClusterer.Partition.Restarts, 3) : recipe;
        recipe = trials.UsableRows > ManyRows ? recipe.With(PartitionClusterer.Partition.MaxIterations, StepsOnManyRows) : recipe;
        return new(
            trials.Finish(recipe, scaling),
            $"A Gaussian mixture{On(scaling)}, since {why}, with the {mixture.Clusters} components that have the best BIC."
        );
    }

    private static string On(Scaling scaling) => scaling == Scaling.None ? "" : " on scaled columns (their ranges differ widely)";
}
