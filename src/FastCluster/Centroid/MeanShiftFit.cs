using System.Diagnostics;
using System.Numerics;
using System.Numerics.Tensors;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>One fit of mean shift, step by step.</summary>
/// <param name="Rows">The rows that took part.</param>
/// <param name="Gaps">What their gaps were filled with.</param>
/// <param name="Bandwidth">The one that was given or estimated.</param>
internal readonly record struct MeanShiftFit<T>(UsableRows<T> Rows, GapValues Gaps, double Bandwidth)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>One to a column.</summary>
    public Columns<double> Modes { get; private init; }

    private int Iterations { get; init; }

    private bool IgnoredVariance { get; init; }

    public static MeanShiftFit<T> Run(MeanShift options, in FitInput<T> input, Span<int> labels, Scheduler scheduler)
    {
        var rows = UsableRows<T>.Select(input, completeOnly: options.Missing == MeanShiftMissing.Drop, scheduler);

        var gaps = ChooseGapValues(options, rows, scheduler);
        var points = gaps.Apply(rows, scheduler);
        var fit = new MeanShiftFit<T>(rows, gaps, options.Bandwidth ?? ClimbStarts.EstimateBandwidth(points, options, scheduler));
        labels.Fill(-1);
        if (points.Rows == 0)
            return fit;

        var seeds = ClimbStarts.Seeds(points, options.Seeding, fit.Bandwidth, scheduler);
        var (climb, ignoredVariance) = fit.ClimbFrom(seeds, points, options, scheduler);

        scheduler.BeginPhase("Labelling");
        var modes = ModeMerging.Merge(climb, fit.Bandwidth, scheduler);
        rows.Scatter(Nearest(points, modes, scheduler), labels);
        return fit with
        {
            Modes = Renumbering.DropUnused(AsCenters(modes, scheduler.Scratch), labels, scheduler),
            Iterations = TensorPrimitives.Max<int>(climb.Steps),
            IgnoredVariance = ignoredVariance,
        };
    }

    public static MeanShiftResult BuildResult(MeanShift options, in FitInput<T> input, int[] labels, Scheduler scheduler)
    {
        var fit = Run(options, input, labels, scheduler);
        var model = new CenterModel(input.ToSchema(), fit.Modes.Flat.ToArray(), fit.Gaps.ByColumn.Span.ToArray(), fit.Gaps.ReplacesRow);
        var imputed = input.ToImputed((row, column) => labels[row] < 0 ? double.NaN : fit.Gaps.ByColumn[column]);
        string[] fallback = fit.IgnoredVariance
            ? ["The variance of the missing values puts every row beyond the bandwidth, so they were filled with column means."]
            : [];
        return new MeanShiftResult(labels, input.Mask.BlankRows, imputed, model)
        {
            Bandwidth = fit.Bandwidth,
            Iterations = fit.Iterations,
            Converged = fit.Iterations < options.MaxIterations,
            Warnings = [.. fallback, .. fit.Rows.RangeWarnings(input.Source, options.Scaling)],
        };
    }

    private static GapValues ChooseGapValues(MeanShift options, in UsableRows<T> rows, Scheduler scheduler) =>
        options.Missing switch
        {
            MeanShiftMissing.Mde or MeanShiftMissing.ColumnMean => new(rows.Means),
            MeanShiftMissing.ColumnMode => new(ColumnModes.Of(rows.Points, scheduler)),
            MeanShiftMissing.MeanRow => new(rows.Means, ReplacesRow: true),
            MeanShiftMissing.Drop => default,
            _ => throw new UnreachableException(),
        };

    private static Buffer<int> Nearest(Columns<T> points, Columns<T> modes, Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        var own = arena.Rent<int>(points.Rows);
        var index = new KdIndexBuilder<T>(modes, KdIndex<T>.PointLeafSize).Build(RowSelection.All(modes.Rows, arena), arena, scheduler);
        scheduler.For(points.Rows, 512, (Points: points, Index: index, Own: own), static (ref job, chunk) =>
        {
            Span<T> point = chunk.Scratch.Rent<T>(job.Points.Count);
            Span<Candidate<T>> found = stackalloc Candidate<T>[1];
            for (int row = chunk.Start; row < chunk.End; row++)
            {
                job.Points.ReadRow(row, point);
                var nearest = new NearestPoints<T>(found);
                job.Index.Search(point, ref nearest);
                job.Own[row] = found[0].Row;
            }
        });
        return own;
    }

    private static Columns<double> AsCenters(Columns<T> modes, Arena arena)
    {
        var centers = arena.RentPacked<double>(modes.Count, modes.Rows);
        for (int mode = 0; mode < modes.Rows; mode++)
            modes.ReadDoubles(mode, centers[mode]);
        return centers;
    }

    /// <summary>Where no seed has anything in reach, it asks for less until one has.</summary>
    private (Climb<T> Climb, bool IgnoredVariance) ClimbFrom(Columns<T> seeds, Columns<T> points, MeanShift options, Scheduler scheduler)
    {
        scheduler.BeginPhase("Climbing");
        bool usesVariance = Rows.HasGaps && options.Missing == MeanShiftMissing.Mde;
        var climb = new Climb<T>(usesVariance ? WithUncertainty(points, scheduler) : points, seeds, options, Bandwidth, scheduler);
        bool ignoresVariance = usesVariance && climb.IsStranded;
        if (ignoresVariance)
            climb = new Climb<T>(points, seeds, options, Bandwidth, scheduler);

        // A bandwidth too small to square reaches nothing from a bin's middle, but a row still reaches itself.
        return (climb.IsStranded ? new Climb<T>(points, points, options, Bandwidth, scheduler) : climb, ignoresVariance);
    }

    /// <summary>MD_E is the Euclidean distance to the mean-filled row, in one more column that holds the deviation of its gaps.</summary>
    private Columns<T> WithUncertainty(Columns<T> filled, Scheduler scheduler)
    {
        var extended = scheduler.Scratch.RentColumns<T>(filled.Rows, filled.Count + 1);
        filled.CopyTo(extended);
        for (int row = 0; row < filled.Rows; row++)
        {
            double variance = 0;
            for (int column = 0; column < filled.Count; column++)
                variance += T.IsNaN(Rows.Points[row, column]) ? Rows.Summaries[column].Variance : 0;
            extended[row, filled.Count] = T.CreateTruncating(Math.Sqrt(variance));
        }
        return extended;
    }
}
