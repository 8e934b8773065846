using System.Collections.Immutable;
using System.Runtime.InteropServices;
using FastCluster.Centroid;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Threading;

namespace FastCluster.Fuzzy;

/// <summary>One fit of fuzzy clustering, step by step. Each seeding is run roughly, and only the best goes on to the tolerance.</summary>
internal readonly record struct FuzzyFit<T>(UsableRows<T> Rows, Prototypes Prototypes, RunOutcome Outcome, double PartitionCoefficient)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double RoughTolerance = 1e-4;

    /// <summary>Centres this close, as a share of the columns' variance, are one.</summary>
    private const double Coincident = 1e-6;

    public static FuzzyFit<T> Run(FuzzyCMeans options, in FitInput<T> input, FuzzyOutput<T> output, Scheduler scheduler)
    {
        options.CheckCombination();
        var rows = new UsableRows<T>(input, completeOnly: options.Missing == FuzzyMissing.Drop, scheduler);
        options.CheckAgainst(rows);

        var iteration = new FuzzyIteration<T>(options, rows, scheduler);
        var prototypes = Prototypes.Create(options.Clusters, rows.Points.Count, options.Variant, scheduler.Scratch);
        var start = Start(options, input, rows, iteration, prototypes, scheduler);

        // FMLE's seedings competed as FCM, so its own steps start here.
        scheduler.BeginPhase("Moving centres");
        bool fromBalls = options.Variant == FuzzyVariant.Fmle || options.InitialCenters is not null;
        int done = fromBalls ? 0 : start.Iterations;
        var finish = iteration.Run(prototypes, fromBalls, options.MaxIterations - done, options.Tolerance, scheduler);

        scheduler.BeginPhase("Labelling");
        var (objective, coefficient) = iteration.Report(prototypes, hasGuesses: finish.Iterations > 0, output, scheduler);
        return new(rows, prototypes, new(objective, done + finish.Iterations, finish.Converged), coefficient);
    }

    public static FuzzyResult BuildResult(FuzzyCMeans options, in FitInput<T> input, int[] labels, Scheduler scheduler)
    {
        float[] confidence = new float[labels.Length];

        // More clusters than rows are refused in Run, and must not run out of memory before that.
        double[] memberships = options.KeepMemberships ? ClusterModel.NewScores(labels.Length, Math.Min(options.Clusters, labels.Length)) : [];
        Array.Fill(memberships, 1.0 / options.Clusters);
        var imputed = input.Mask.IncompleteRows > 0 && options.Missing != FuzzyMissing.Drop ? scheduler.Copy(input.Points) : default;
        var output = new FuzzyOutput<T> { Labels = labels, Confidence = confidence, Memberships = memberships, Imputed = imputed };
        var fit = Run(options, input, output, scheduler);

        bool isClassSpecific = options.Missing == FuzzyMissing.ClassSpecific;
        var model = new FuzzyModel(input.ToSchema(), options.Variant, options.Fuzzifier, isClassSpecific, options.Clusters, fit.Prototypes.Values);
        string[] collapse = fit.HasCoincidentCenters()
            ? ["Some centres coincide. There may be fewer clusters than were asked for; in many columns, try a fuzzifier nearer 1."]
            : [];
        bool rangesMatter = options.Variant == FuzzyVariant.Fcm && options.Scaling == Scaling.None;
        return new FuzzyResult(labels, input.Source, imputed.Count > 0 ? input.ToImputed(imputed) : input.Source, model)
        {
            Memberships = ImmutableCollectionsMarshal.AsImmutableArray(memberships),
            Confidence = ImmutableCollectionsMarshal.AsImmutableArray(confidence),
            Objective = fit.Outcome.Objective,
            PartitionCoefficient = fit.PartitionCoefficient,
            Iterations = fit.Outcome.Iterations,
            Converged = fit.Outcome.Converged,
            Warnings = [.. collapse, .. fit.Rows.Warnings(input, rangesMatter)],
        };
    }

    /// <summary>Leaves the given centres in <paramref name="prototypes"/>, or else the best of the rough runs.</summary>
    private static RunOutcome Start(
        FuzzyCMeans options,
        in FitInput<T> input,
        in UsableRows<T> rows,
        FuzzyIteration<T> iteration,
        Prototypes prototypes,
        Scheduler scheduler
    )
    {
        using var scope = scheduler.Scratch.Open();
        var starts = new NumericStarts<T>(options, input, new(rows.Points, rows.HasGaps, rows.Middle(scheduler.Scratch)), rows.Weights, scheduler);
        if (options.InitialCenters is not null)
        {
            starts.Write(run: 0, prototypes.Centers, scheduler);
            return default;
        }

        var best = scheduler.Scratch.Rent<double>(prototypes.Values.Length);
        var runs = new RoughRuns(options, starts, iteration, prototypes, best);
        var outcome = RestartLoop.KeepBest(ref runs, options.Runs, scheduler);
        best.Span.CopyTo(prototypes.Values);
        return outcome;
    }

    private bool HasCoincidentCenters()
    {
        var centers = Prototypes.Centers;
        for (int first = 0; first < centers.Count; first++)
        {
            for (int second = 0; second < first; second++)
            {
                if (Math.Pow(TensorPrimitives.Distance(centers[first], centers[second]), 2) <= Coincident * Rows.Spread)
                    return true;
            }
        }
        return false;
    }

    /// <summary>FMLE stays near its start, so its seedings compete as FCM. Half of GK's go through FCM first.</summary>
    private readonly struct RoughRuns(
        FuzzyCMeans options, NumericStarts<T> starts, FuzzyIteration<T> iteration, Prototypes prototypes, Buffer<double> best
    ) : IRestartable
    {
        public void Seed(int run, Scheduler scheduler) => starts.Write(run, prototypes.Centers, scheduler);

        public RunOutcome Improve(int run, Scheduler scheduler)
        {
            double tolerance = Math.Max(options.Tolerance, RoughTolerance);
            bool isGk = options.Variant == FuzzyVariant.Gk;
            var asBalls = !isGk || run % 2 == 0 ? iteration.Run(prototypes.AsBalls(), true, options.MaxIterations, tolerance, scheduler) : default;
            return isGk ? iteration.Run(prototypes, fromBalls: true, options.MaxIterations, tolerance, scheduler) : asBalls;
        }

        public void Keep(Scheduler scheduler) => prototypes.Values.Span.CopyTo(best);
    }
}
