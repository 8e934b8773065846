using System.Collections.Immutable;
using FastCluster.Centroid;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>What the next pass over the pieces is for.</summary>
internal enum LloydStage
{
    Moving,

    /// <summary>The same pass again, with the farthest rows too, since it left a cluster empty.</summary>
    Refilling,

    /// <summary>To find the inertia, and the clusters that have rows.</summary>
    Closing,
    Labelling,
}

/// <summary>The plain numbers of a <see cref="LloydState"/>.</summary>
/// <param name="Facts">What the rows are like.</param>
/// <param name="IsSpherical">Whether their directions are clustered.</param>
/// <param name="DropsGaps">Whether incomplete ones are left out.</param>
/// <param name="MaxSteps">The most steps.</param>
/// <param name="Tolerance">As a share of the spread.</param>
internal readonly record struct LloydProgress(SurveyFacts Facts, bool IsSpherical, bool DropsGaps, int MaxSteps, double Tolerance)
{
    public LloydStage Stage { get; init; }

    /// <summary>As <see cref="UsableRows{T}.Spread"/>; NaN until the first pass has measured it.</summary>
    public double Spread { get; init; }

    public int Steps { get; init; }

    public bool Converged { get; init; }

    public double Inertia { get; init; }
}

/// <summary>Where k-means over pieces stands between two passes.</summary>
/// <param name="Progress">How far it has come.</param>
/// <param name="Scales">Those of all the rows.</param>
/// <param name="Origin">The point that sums are taken about.</param>
/// <param name="Centers">Row after row, in scaled units.</param>
internal sealed record LloydState(LloydProgress Progress, ColumnScale[] Scales, double[] Origin, double[] Centers)
{
    /// <summary>Once the centres are final, their <see cref="CenterModel.Weights"/>. Only the model has them, and no message.</summary>
    public double[] Weights { get; init; } = [];

    public int Clusters => Centers.Length / Origin.Length;

    /// <summary>Refuses the options that need all the rows at once.</summary>
    public static void Check(KMeans options)
    {
        if (options.Missing is not (KMeansMissing.Auto or KMeansMissing.Drop))
            throw new InvalidInputException($"The strategy {options.Missing} needs all the rows in memory at once. Use Auto or Drop.");
        if (options.Earlier is not null)
            throw new InvalidInputException("To go on from an earlier model, the batch must fit in memory.");
    }

    /// <summary>Starts from the given centres, or else from the best that restarts find on the survey's sample.</summary>
    public static LloydState Start(KMeans options, Survey survey, Scheduler scheduler)
    {
        Check(options);
        if (survey.Facts.HasNegativeWeights)
            throw new InvalidInputException("A weight is negative, which only DBSCAN takes.");
        using var scope = scheduler.Scratch.Open();
        return survey.Facts.NeedsDoubles ? Start<double>(options, survey, scheduler) : Start<float>(options, survey, scheduler);
    }

    public static LloydState Read(Mailbox mail) =>
        new(mail.Get<LloydProgress>(), mail.GetArray<ColumnScale>(), mail.GetArray<double>(), mail.GetArray<double>());

    public void Write(Mailbox mail)
    {
        mail.Begin();
        mail.Put(Progress);
        mail.PutList(Scales);
        mail.PutList(Origin);
        mail.PutList(Centers);
    }

    public CenterModel ToModel(ImmutableArray<string> columnNames, object? reading = null)
    {
        var schema = new Schema(columnNames, Scales, new IReadOnlyList<string>?[Scales.Length])
        {
            IsSingle = !Progress.Facts.NeedsDoubles,
            Metric = Progress.IsSpherical ? Metric.Cosine : Metric.Euclidean,
            Reading = reading,
        };
        return new(schema, Centers, ModelGaps.Of(default)) { Weights = Weights };
    }

    /// <summary>Totals for some rows, which have no labels yet, around these centres.</summary>
    public ClusterTotals<T, KnownMeans<T>> TotalsOver<T>(LloydRows<T> rows, Arena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var totals = new ClusterTotals<T, KnownMeans<T>>(rows, new(), arena.Copy(Origin), Progress.Facts.LeastWeight, Clusters, arena);
        Centers.CopyTo(totals.Centers.Flat);
        totals.Labels.Span.Fill(-1);
        totals.All.Clear();
        return totals;
    }

    private static LloydState Start<T>(KMeans options, Survey survey, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (bool isSpherical, bool dropsGaps) = (options.Metric == Metric.Cosine, options.Missing == KMeansMissing.Drop);
        var sample = survey.Sample<T>(options.Scaling, options.Metric, scheduler);
        sample = isSpherical ? sample.AsDirections(scheduler) : Magnitudes.NearOrigin(sample, scheduler);
        var rows = new UsableRows<T>(sample, dropsGaps, scheduler);
        options.CheckAgainst(rows);

        var progress = new LloydProgress(survey.Facts, isSpherical, dropsGaps, options.MaxIterations, options.Tolerance)
        {
            Spread = rows.HasFarValues ? rows.Spread : double.NaN,
        };
        var centers = scheduler.Scratch.RentPacked<double>(sample.Points.Count, options.Clusters);
        if (options.InitialCenters is null)
        {
            // A centre that the sample had no use for starts as a copy, and so is refilled from all the rows.
            var seeded = KMeansFit<T>.Run(options, sample, scheduler.Scratch.Rent<int>(sample.Points.Rows), scheduler);
            for (int cluster = 0; cluster < centers.Count; cluster++)
                seeded.Centers[Math.Min(cluster, seeded.Centers.Count - 1)].CopyTo(centers[cluster]);
            if (survey.SampledAll)
                progress = progress with { Stage = LloydStage.Closing, Steps = seeded.Outcome.Iterations, Converged = seeded.Outcome.Converged };
        }
        else
        {
            options.ReadInitialCenters(sample, centers);
            for (int cluster = 0; isSpherical && cluster < centers.Count; cluster++)
                Spherical.TryNormalize(centers[cluster]);
        }
        return new(progress, sample.Scales.Span.ToArray(), rows.Middle(scheduler.Scratch).Span.ToArray(), centers.Flat.ToArray());
    }
}
