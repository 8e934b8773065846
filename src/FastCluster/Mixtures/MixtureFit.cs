using System.Collections.Immutable;
using System.Runtime.InteropServices;
using CommunityToolkit.HighPerformance;
using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Normals;
using FastCluster.Threading;

namespace FastCluster.Mixtures;

/// <summary>One fit of a Gaussian mixture, step by step. On many rows the seedings compete on a sample, and the best goes on to all.</summary>
internal readonly record struct MixtureFit<T>(GaussianMixture Options, Dataset Source, UsableRows<T> Usable, EmRows<T> Rows, Mixture Mixture)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double UsualAddedVariance = 1e-6,
        MostAddedShare = 1e-3;

    /// <summary>A sample has this many rows, or this many for each component and column.</summary>
    private const int SampleRows = 10_000,
        SampleRowsPerMean = 40;

    private double AddedVariance { get; } = Options.AddedVariance ?? DefaultAddedVariance(Usable);

    private RunOutcome Outcome { get; init; }

    /// <summary>Unless it is null, <paramref name="steps"/> gets the mean log-likelihood before each step of the run that is kept.</summary>
    public static MixtureFit<T> Run(GaussianMixture options, in FitInput<T> input, List<double>? steps, Scheduler scheduler)
    {
        var usable = new UsableRows<T>(input, completeOnly: options.Missing == MixtureMissing.Drop, scheduler);
        options.CheckAgainst(usable);
        var mixture = new Mixture(options.Clusters, usable.Points.Count, options.Covariance, scheduler.Scratch);
        var rows = EmRows<T>.Of(usable.Points, usable.Weights, default, usable.HasGaps, scheduler);
        var fit = new MixtureFit<T>(options, input.Source, usable, rows, mixture);
        if (options.InitialModel is { } start)
        {
            start.CopyTo(mixture, input.Scales);
            MatchedColumns.RequireSameOrder(start.ColumnNames, input.Source.ColumnNames);
        }
        else
        {
            var sample = options.InitialCenters is null ? fit.Sample(scheduler) : rows;
            bool isWhole = sample.Points.Rows == rows.Points.Rows;
            var starts = new MixtureStarts<T>(options, input, usable, sample, scheduler);
            var best = scheduler.Scratch.Rent<double>(mixture.Values.Length);
            var runs = new Runs(fit with { Rows = sample }, starts, best, isWhole || options.Runs > 1, isWhole ? steps : null);
            var outcome = RestartLoop.KeepBest(ref runs, options.Runs, scheduler);
            best.Span.CopyTo(mixture.Values);
            if (isWhole)
                return fit with { Outcome = outcome };
        }
        scheduler.BeginPhase("Moving centres");
        return fit with { Outcome = fit.Improve(steps, scheduler) };
    }

    public static MixtureResult BuildResult(GaussianMixture options, in FitInput<T> input, int[] labels, Scheduler scheduler)
    {
        List<double> steps = [];
        var fit = Run(options, input, steps, scheduler);
        var model = new MixtureModel(input.ToSchema(), options.Covariance, options.Clusters, fit.Mixture.Values);
        float[] confidence = new float[labels.Length];
        double[] densities = new double[labels.Length],
            memberships = options.KeepMemberships ? model.NewMemberships(labels.Length) : [];
        Array.Fill(densities, double.NaN);
        var byRow = options.KeepMemberships ? new Span2D<double>(memberships, labels.Length, options.Clusters) : default;
        fit.Report(new() { Labels = labels, Confidence = confidence, LogDensities = densities, Memberships = byRow }, scheduler);

        (double likelihood, double scaled, double weight) = (0, 0, 0);
        for (int row = 0; row < labels.Length; row++)
        {
            if (labels[row] < 0)
                continue;
            (scaled, weight) = (scaled + input.Weights[row] * densities[row], weight + input.Weights[row]);
            likelihood += input.Weights[row] * (densities[row] -= model.LogUnitOf(input.Mask, row));
        }
        var imputed = input.Mask.IncompleteRows == 0 || options.Missing == MixtureMissing.Drop
            ? input.Source
            : input.ToImputed(model.FillScaled(scheduler.Copy(input.Points), options.Imputation, options.Seed, scheduler));
        return new MixtureResult(labels, input.Source, imputed, model)
        {
            Memberships = ImmutableCollectionsMarshal.AsImmutableArray(memberships),
            Confidence = ImmutableCollectionsMarshal.AsImmutableArray(confidence),
            LogDensities = ImmutableCollectionsMarshal.AsImmutableArray(densities),
            LogLikelihood = likelihood,
            Bic = fit.Mixture.FreeParameters * Math.Log(weight) - 2 * likelihood,
            StepLikelihoods = [.. steps.Select(step => step + (likelihood - scaled) / weight)],
            Iterations = fit.Outcome.Iterations,
            Converged = fit.Outcome.Converged,
            Warnings =
            [
                .. fit.Usable.Warnings(input, rangesMatter: options is { Covariance: CovarianceKind.Spherical, Scaling: Scaling.None }),
                .. fit.ThinWarnings(),
            ],
        };
    }

    /// <summary>One more pass, which scores every row of the input under the final parameters.</summary>
    public void Report(MixtureScores scores, Scheduler scheduler)
    {
        scheduler.BeginPhase("Labelling");
        scheduler.Fill(scores.Labels, -1);
        Mixture.Refresh(scheduler);
        scheduler.For(Rows.Points.Rows, 8 * NormalRows.Size, new Reporting { Fit = this, Scores = scores }, static (ref job, chunk) =>
        {
            var (_, _, usable, rows, mixture) = job.Fit;
            var posteriors = new Posteriors(mixture, rows.HasGaps, chunk.Scratch);
            var values = chunk.Scratch.Rent<double>(mixture.Columns);
            for (int start = chunk.Start; start < chunk.End; start += NormalRows.Size)
            {
                posteriors.Find(rows.Points.Slice(start, Math.Min(NormalRows.Size, chunk.End - start)));
                for (int position = 0; position < posteriors.Rows.Count; position++)
                    job.Scores.Write(posteriors, position, usable.OriginOf(rows.OriginOf(start + position)), mixture, values);
            }
        });
    }

    private static double DefaultAddedVariance(in UsableRows<T> usable)
    {
        double added = UsualAddedVariance;
        foreach (var column in usable.Summaries)
            added = column.Range > 0 && column.Variance > 1e-280 ? Math.Min(added, MostAddedShare * column.Variance) : added;
        return added;
    }

    private EmRows<T> Sample(Scheduler scheduler)
    {
        int wanted = int.CreateSaturating(Math.Max(SampleRows, (double)SampleRowsPerMean * Options.Clusters * Mixture.Columns));

        // An even sample could miss the rows that have most of the weight.
        if (Usable.Points.Rows <= 2L * wanted || !Usable.Weights.IsEmpty)
            return Rows;
        var drawn = new Rng(Options.Seed, stream: -3).Sample(RowSelection.All(Usable.Points.Rows, scheduler.Scratch), wanted, scheduler.Scratch);
        return EmRows<T>.Of(Usable.Points, default, drawn, Usable.HasGaps, scheduler);
    }

    /// <summary>The objective is the negated mean log-likelihood before the last step.</summary>
    private RunOutcome Improve(List<double>? steps, Scheduler scheduler)
    {
        var outcome = new RunOutcome(double.PositiveInfinity, 0, false);
        while (true)
        {
            if (Mixture.FirstCollapsedColumn() is >= 0 and var column)
                throw new InvalidInputException($"{Source.Describe(column)} has no variance in one component. Add more variance, or ask for fewer.");
            if (outcome.Iterations == Options.MaxIterations || outcome.Converged)
                return outcome;
            Mixture.Refresh(scheduler);
            double likelihood = new EmStep<T>(Rows, Mixture, AddedVariance).Take(scheduler);
            steps?.Add(likelihood);
            outcome = new(-likelihood, outcome.Iterations + 1, Math.Abs(likelihood + outcome.Objective) < Options.Tolerance);
        }
    }

    private string[] ThinWarnings()
    {
        int needed = Mixture.Kind == CovarianceKind.Full ? Mixture.Columns + 1 : 2;
        double rows = TensorPrimitives.Min<double>(Mixture.Priors) * Usable.CountedRows;
        return Mixture.Kind != CovarianceKind.Tied && Usable.Weights.IsEmpty && Math.Round(rows) < needed
            ?
            [
                $"A component has about {rows:F0} rows, too few to show its shape, which inflates the likelihood. "
                    + "Try fewer components or a simpler covariance.",
            ]
            : [];
    }

    private ref struct Reporting
    {
        public MixtureFit<T> Fit;
        public MixtureScores Scores;
    }

    private readonly struct Runs(MixtureFit<T> fit, MixtureStarts<T> starts, Buffer<double> best, bool improves, List<double>? bestSteps)
        : IRestartable
    {
        private readonly List<double>? steps = bestSteps is null ? null : [];

        public void Seed(int run, Scheduler scheduler) => starts.Write(run, fit.Mixture, fit.AddedVariance, scheduler);

        public RunOutcome Improve(int run, Scheduler scheduler)
        {
            steps?.Clear();
            return improves ? fit.Improve(steps, scheduler) : default;
        }

        public void Keep(Scheduler scheduler)
        {
            fit.Mixture.Values.Span.CopyTo(best);
            bestSteps?.Clear();
            bestSteps?.AddRange(steps!);
        }
    }
}
