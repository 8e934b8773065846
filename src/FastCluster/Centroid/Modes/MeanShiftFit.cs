using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>One fit of mean shift, step by step.</summary>
/// <param name="Rows">The rows that took part.</param>
/// <param name="Gaps">What their gaps were filled with.</param>
/// <param name="Rule">How seeds climbed, with the bandwidth that was given or estimated.</param>
internal readonly record struct MeanShiftFit<T>(UsableRows<T> Rows, GapValues Gaps, ClimbRule Rule)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>One to a column.</summary>
    public Columns<double> Modes { get; private init; }

    private KernelDensity<T> KernelDensity { get; init; }

    private int Iterations { get; init; }

    private bool RanOutOfSteps { get; init; }

    private bool UsesVariance => Rows.HasGaps && !Gaps.Variances.IsEmpty;

    public static MeanShiftFit<T> Run(MeanShift options, in FitInput<T> input, Span<int> labels, Scheduler scheduler)
    {
        var rows = new UsableRows<T>(input, completeOnly: options.Missing == MeanShiftMissing.Drop, scheduler);

        var gaps = GapValues.For(AsKMeans(options.Missing), options.GapDistribution, options.Seed, input, rows, scheduler);
        var points = gaps.Apply(rows, scheduler);
        double bandwidth = options.Bandwidth ?? ClimbStarts<T>.EstimateBandwidth(points, rows.HasFarValues, options, scheduler);
        var fit = new MeanShiftFit<T>(rows, gaps, new(bandwidth, options.Kernel, options.Tolerance, options.MaxIterations));
        labels.Fill(-1);
        if (points.Rows == 0)
            return fit;

        var seeds = options.Seeds is { } given
            ? ClimbStarts<T>.Given(given, input, scheduler)
            : ClimbStarts<T>.Seeds(points, options, bandwidth, scheduler);
        var (density, climbs) = fit.Climb(points, ref seeds, mayReseed: options.Seeds is null, scheduler);
        var modes = ModeMerging.Merge(climbs, bandwidth, scheduler);

        scheduler.BeginPhase("Labelling");
        var places =
            options.Assignment == MeanShiftAssignment.Nearest ? points
            : seeds.SharesMemoryWith(points) ? climbs.Ends
            : density.ClimbFrom(points, scheduler).Ends;
        var nearest = scheduler.Scratch.Rent<int>(points.Rows);
        NearestCenters<T>.Label(places, modes, nearest, scheduler);
        rows.Scatter(nearest, labels);
        modes = Renumbering.DropUnused(modes, labels, scheduler);
        int mostSteps = TensorPrimitives.Max<int>(climbs.Steps);
        return fit with { Modes = modes, KernelDensity = density, Iterations = mostSteps, RanOutOfSteps = climbs.Arrived.Span.Contains(false) };
    }

    public static MeanShiftResult BuildResult(MeanShift options, in FitInput<T> input, int[] labels, Scheduler scheduler)
    {
        var fit = Run(options, input, labels, scheduler);
        bool climbs = options.Assignment == MeanShiftAssignment.Climb && fit.Modes.Count > 0;
        var modeSeeking = climbs ? ModeSeeking.Create(Dataset<T>.CopyOf(fit.KernelDensity.Points), fit.Rule) : null;
        var model = new CenterModel(input.ToSchema(), fit.Modes.Flat.ToArray(), ModelGaps.Of(fit.Gaps), modeSeeking);
        string[] fallback = fit.UsesVariance && fit.KernelDensity.Points.Count == input.Points.Count
            ? ["The variance of the missing values puts every row beyond the bandwidth, so they were filled with their means."]
            : [];
        return new MeanShiftResult(labels, input.Source, fit.Gaps.ToImputed(input, labels, scheduler), model)
        {
            Bandwidth = fit.Rule.Bandwidth,
            Iterations = fit.Iterations,
            Converged = !fit.RanOutOfSteps,
            Warnings = [.. fit.Gaps.Warnings, .. fallback, .. fit.Rows.Warnings(input, rangesMatter: options.Scaling == Scaling.None)],
        };
    }

    /// <summary>Every strategy of mean shift is one of k-means too, under the same name.</summary>
    private static KMeansMissing AsKMeans(MeanShiftMissing missing) => Enum.Parse<KMeansMissing>(Enum.GetName(missing)!);

    /// <summary>Where no seed has anything within the radius, it asks for less until one has.</summary>
    private (KernelDensity<T> KernelDensity, Climbs<T> Climbs) Climb(Columns<T> points, ref Columns<T> seeds, bool mayReseed, Scheduler scheduler)
    {
        scheduler.BeginPhase("Climbing");
        var density = new KernelDensity<T>(UsesVariance ? WithUncertainty(points, scheduler) : points, Rule, scheduler.Scratch, scheduler);
        var climbs = density.ClimbFrom(seeds, scheduler);
        if (climbs.AreStranded && UsesVariance)
        {
            density = new KernelDensity<T>(points, Rule, scheduler.Scratch, scheduler);
            climbs = density.ClimbFrom(seeds, scheduler);
        }

        if (climbs.AreStranded && !mayReseed)
            throw new InvalidInputException($"No point was within bandwidth={Rule.Bandwidth:G6} of a seed. Give other seeds, or a larger bandwidth.");

        // A bandwidth too small to square reaches nothing from a bin's middle, but a row still reaches itself.
        if (climbs.AreStranded)
            climbs = density.ClimbFrom(seeds = points, scheduler);
        return (density, climbs);
    }

    /// <summary>MD_E is the Euclidean distance to the filled row, in one more column that holds the deviation of its gaps.</summary>
    private Columns<T> WithUncertainty(Columns<T> filled, Scheduler scheduler)
    {
        var extended = scheduler.Scratch.RentColumns<T>(filled.Rows, filled.Count + 1);
        filled.CopyTo(extended);
        Gaps.WriteDeviations(Rows.Points, extended.Column(filled.Count), scheduler);
        return extended;
    }
}
