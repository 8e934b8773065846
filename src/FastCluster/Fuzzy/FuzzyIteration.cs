using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Normals;
using FastCluster.Threading;

namespace FastCluster.Fuzzy;

/// <summary>The alternation of Timm, Döring and Kruse (2002): memberships from the prototypes, then prototypes from the memberships.</summary>
internal readonly struct FuzzyIteration<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly FuzzyCMeans options;
    private readonly UsableRows<T> rows;
    /// <summary>The same rows. Where covariances measure them, those that lack the same columns are side by side, and share a factoring.</summary>
    private readonly EmRows<T> ordered;

    /// <summary>Each column's middle, which sums are taken about, and the unit in which a covariance's minimum is set.</summary>
    private readonly Buffer<double> middle, units;

    private readonly CenterImputation<T> imputation;

    public FuzzyIteration(FuzzyCMeans options, in UsableRows<T> rows, Scheduler scheduler)
    {
        (this.options, this.rows) = (options, rows);
        bool sharesFactors = rows.HasGaps && options.Variant != FuzzyVariant.Fcm;
        ordered = EmRows<T>.Of(rows.Points, rows.Weights, default, sharesFactors, scheduler);
        (middle, units) = (rows.Middle(scheduler.Scratch), scheduler.Scratch.Rent<double>(rows.Points.Count));
        for (int column = 0; column < units.Length; column++)
        {
            double deviation = rows.Summaries[column].ScaleFor(Scaling.ZScore).Unit;
            units[column] = rows.HasFarValues ? Math.Min(deviation, Math.Sqrt(rows.Spread)) : deviation;
        }
        imputation = new CenterImputation<T>(options.Missing, ordered.Points, rows.HasGaps, middle, scheduler);
    }

    /// <summary>With <paramref name="fromBalls"/>, the prototypes have only centres so far, and the first step measures with those.</summary>
    public RunOutcome Run(Prototypes prototypes, bool fromBalls, int maxIterations, double tolerance, Scheduler scheduler)
    {
        var pass = NewPass(new Moments(prototypes, rows.HasGaps), wantsShares: prototypes.Variant == FuzzyVariant.Fmle);
        RunOutcome outcome = default;
        while (outcome.Iterations < maxIterations && !outcome.Converged)
        {
            using var scope = scheduler.Scratch.Open();
            bool hasNoShapes = fromBalls && outcome.Iterations == 0 && !prototypes.AreBalls;
            pass.Prototypes = hasNoShapes ? prototypes.AsBalls() : prototypes;
            pass.UsesGuesses = imputation.FeedsBack && outcome.Iterations > 0;
            var sums = pass.Run(scheduler);

            double shift = pass.Moments.Update(sums, middle, units, imputation.FeedsBack, scheduler.Scratch);
            if (pass.WantsShares)
                pass.Moments.UpdateShares(sums, ordered.TotalWeight);
            outcome = new(Moments.Objective(sums), outcome.Iterations + 1, !hasNoShapes && shift <= tolerance * rows.Spread);
        }
        return outcome;
    }

    /// <summary>One more pass, which leaves its findings on every row in <paramref name="output"/>.</summary>
    public (double Objective, double PartitionCoefficient) Report(Prototypes prototypes, bool hasGuesses, FuzzyOutput<T> output, Scheduler scheduler)
    {
        scheduler.Fill(output.Labels, -1);
        var pass = NewPass(new Moments(prototypes.AsBalls(), rows.HasGaps), wantsShares: true);
        (pass.Prototypes, pass.UsesGuesses) = (prototypes, imputation.FeedsBack && hasGuesses);
        pass.Output = output;
        var sums = pass.Run(scheduler);

        // FMLE's shares are part of the model that gave these memberships, and stay as they were.
        if (options.Variant != FuzzyVariant.Fmle)
            pass.Moments.UpdateShares(sums, ordered.TotalWeight);
        return (Moments.Objective(sums) * rows.WeightUnit, Moments.SquaredMemberships(sums) / ordered.TotalWeight);
    }

    private FuzzyPass<T> NewPass(Moments moments, bool wantsShares) =>
        new(options, rows, ordered, middle, imputation) { Moments = moments, WantsShares = wantsShares };
}
