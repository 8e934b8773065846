using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>One fit of k-means, step by step.</summary>
/// <param name="Rows">The rows that took part.</param>
/// <param name="Gaps">What their gaps were compared as.</param>
/// <param name="Centers">One to a column.</param>
/// <param name="Outcome">How the best run ended.</param>
internal readonly record struct KMeansFit<T>(UsableRows<T> Rows, GapValues Gaps, Columns<double> Centers, RunOutcome Outcome)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static KMeansFit<T> Run(KMeans options, in FitInput<T> input, Span<int> labels, Scheduler scheduler)
    {
        bool isSpherical = options.Metric == Metric.Cosine;
        if (isSpherical && options.Missing is not (KMeansMissing.Auto or KMeansMissing.Drop))
            throw new InvalidInputException($"The strategy {options.Missing} is not defined under the metric {options.Metric}. Use Auto or Drop.");
        var rows = new UsableRows<T>(input, completeOnly: options.Missing == KMeansMissing.Drop, scheduler);
        options.CheckAgainst(rows);

        // MD_E from a centre is the distance from the filled row, plus a variance that is the same for every centre.
        var gaps = GapValues.For(options.Missing, options.GapDistribution, options.Seed, input, rows, scheduler);
        var compared = gaps.Apply(rows, scheduler);
        bool keepsGaps = rows.HasGaps && gaps.IsEmpty;

        var search = new Search(options, input, rows, compared, keepsGaps, scheduler);
        var plain = new LloydRows<T>(compared, compared, keepsGaps, rows.Weights, isSpherical);
        var outcome = (rows.HasGaps ? options.Missing : KMeansMissing.Auto) switch
        {
            KMeansMissing.Mm => search.KeepBest(new Majorization<T>(options.Clusters, compared.Count, scheduler.Scratch), plain, scheduler),
            KMeansMissing.Mde => search.KeepBest(new KnownMeans<T>(), plain with { Averaged = rows.Points }, scheduler),
            KMeansMissing.HistMde => search.KeepBestOfExpansion(scheduler),
            _ => search.KeepBest(new KnownMeans<T>(), plain, scheduler),
        };
        if (isSpherical && rows.HasGaps)
            Spherical.LabelIncompleteRows(compared, search.Centers, search.Labels, scheduler);

        rows.Scatter(search.Labels, labels);
        return new(rows, gaps, Renumbering.DropUnused(search.Centers, labels, scheduler), outcome);
    }

    public static KMeansResult BuildResult(KMeans options, in FitInput<T> input, int[] labels, Scheduler scheduler)
    {
        var (rows, gaps, centers, outcome) = Run(options, input, labels, scheduler);
        var model = new CenterModel(input.ToSchema(options.Metric), centers.Flat.ToArray(), ModelGaps.Of(gaps))
        {
            Weights = PartialKMeans<T>.KnownWeights(input, labels, centers.Count),
        };
        bool isSpherical = options.Metric == Metric.Cosine;
        var imputed = Imputed(options.Missing, isSpherical, gaps, input, labels, centers, scheduler);
        string[] warnings = isSpherical ? ZeroRows.Warnings(input, scheduler) : rows.Warnings(input, rangesMatter: options.Scaling == Scaling.None);
        return new KMeansResult(labels, input.Source, imputed, model)
        {
            Inertia = Inertia<T>.Of(input.Points, input.Weights.Values, labels, centers, scheduler),
            Iterations = outcome.Iterations,
            Converged = outcome.Converged,
            Warnings = [.. options.ShortfallWarnings(model.ClusterCount), .. gaps.Warnings, .. warnings],
        };
    }

    /// <summary>The result of one step from an earlier model.</summary>
    public static KMeansResult BuildPartialResult(KMeans options, CenterModel earlier, in FitInput<T> input, int[] labels, Scheduler scheduler)
    {
        var model = PartialKMeans<T>.Step(options, earlier, input, labels, scheduler);
        var centers = scheduler.Scratch.Copy(model.Centers).AsColumns(0, input.Points.Count, model.ClusterCount);
        var imputed = Imputed(options.Missing, model.Schema.Metric == Metric.Cosine, default, input, labels, centers, scheduler);
        return new KMeansResult(labels, input.Source, imputed, model)
        {
            Inertia = labels is [] ? 0 : Inertia<T>.Of(input.Points, input.Weights.Values, labels, centers, scheduler),
            Iterations = 1,
            Converged = model.Centers.AsSpan().SequenceEqual(earlier.Centers),
        };
    }

    private static Dataset Imputed(
        KMeansMissing missing,
        bool isSpherical,
        GapValues gaps,
        in FitInput<T> input,
        int[] labels,
        Columns<double> centers,
        Scheduler scheduler
    ) =>
        missing is not (KMeansMissing.Auto or KMeansMissing.Mm or KMeansMissing.Mde or KMeansMissing.HistMde)
            ? gaps.ToImputed(input, labels, scheduler)
        : isSpherical ? Spherical.ToImputed(input, labels, centers, scheduler)
        : input.ToImputed((row, column) => labels[row] < 0 ? double.NaN : centers[column, labels[row]]);

    /// <summary>What the runs share, and the best that they have found.</summary>
    private readonly struct Search(KMeans options, in FitInput<T> input, UsableRows<T> rows, Columns<T> compared, bool hasGaps, Scheduler scheduler)
    {
        private readonly NumericStarts<T> starts = new(
            options,
            input,
            new(compared, hasGaps, rows.Middle(scheduler.Scratch)),
            rows.Weights,
            scheduler
        );

        public Columns<double> Centers { get; } = scheduler.Scratch.RentPacked<double>(compared.Count, options.Clusters);

        public Buffer<int> Labels { get; } = scheduler.Scratch.Rent<int>(compared.Rows);

        public RunOutcome KeepBest<TRule>(TRule rule, LloydRows<T> points, Scheduler scheduler, bool keepsLabels = true)
            where TRule : struct, ILloydRule<T>
        {
            using var scope = scheduler.Scratch.Open();
            var lloyd = new Lloyd<T, TRule>(points, rule, rows, options.Clusters, scheduler.Scratch);
            double tolerance = options.Tolerance * rows.Spread;
            var runs = new Runs<TRule>(lloyd, starts, options.MaxIterations, tolerance, Centers, keepsLabels ? Labels : default);
            return RestartLoop.KeepBest(ref runs, options.Runs, scheduler);
        }

        /// <summary>HistMD_E finds its centres on the expanded rows, and then labels the rows themselves by MD_E.</summary>
        public RunOutcome KeepBestOfExpansion(Scheduler scheduler)
        {
            using var scope = scheduler.Scratch.Open();
            var parts = new HistogramExpansion<T>(rows, options.Bins, options.Seed, scheduler);
            var outcome = KeepBest(new KnownMeans<T>(), new(parts.Points, parts.Points, Weights: parts.Weights), scheduler, keepsLabels: false);

            NearestCenters<T>.Label(compared, Centers, Labels, scheduler);
            return outcome;
        }
    }

    private struct Runs<TRule>(
        Lloyd<T, TRule> lloyd, NumericStarts<T> starts, int maxIterations, double tolerance, Columns<double> bestCenters, Buffer<int> bestLabels
    ) : IRestartable
        where TRule : struct, ILloydRule<T>
    {
        public readonly void Seed(int run, Scheduler scheduler) => starts.Write(run, lloyd.Centers, scheduler);

        public RunOutcome Improve(int run, Scheduler scheduler) => lloyd.Run(maxIterations, tolerance, scheduler);

        public readonly void Keep(Scheduler scheduler)
        {
            lloyd.Centers.CopyTo(bestCenters);
            lloyd.Labels.Slice(0, bestLabels.Length).Span.CopyTo(bestLabels);
        }
    }
}
