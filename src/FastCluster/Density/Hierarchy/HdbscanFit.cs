using System.Collections.Immutable;
using System.Runtime.InteropServices;
using FastCluster.Clouds;
using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Gaps;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>One fit of HDBSCAN, step by step.</summary>
internal readonly ref struct HdbscanFit<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The input, in the units that it was clustered in.</summary>
    private FitInput<T> Input { get; init; }

    /// <summary>What distances were divided by for those.</summary>
    private double Unit { get; init; }

    /// <summary>How near donors and pixels must be, if there were any to fill.</summary>
    private double? Radius { get; init; }
    private GapFill<T> Gaps { get; init; }
    private CloudSteps<T> Cloud { get; init; }
    private HdbscanSizes Sizes { get; init; }
    private ClusterHierarchy Hierarchy { get; init; }

    /// <summary>The branch that each of the scan's clusters is.</summary>
    private Buffer<int> Chosen { get; init; }

    /// <summary>The scan's labels for the cloud's points.</summary>
    private RowFindings Points { get; init; }

    public static Labelling Label(Hdbscan options, in FitInput<T> input, Span<int> labels, Scheduler scheduler)
    {
        var fit = Scan(options, input, new(labels), scheduler);
        return new(fit.Relabel(new(labels), out int filledPixels, scheduler).Length, filledPixels, fit.Input.DroppedRows);
    }

    public static HdbscanResult BuildResult(Hdbscan options, in FitInput<T> input, int[] labels, Scheduler scheduler)
    {
        var data = input.Source;
        float[] confidence = options.Missing == HdbscanMissing.Auto ? NeighborVote.NewConfidence(data) : [];
        var rows = new RowFindings(labels, default, confidence);
        var fit = Scan(options, input, rows, scheduler);
        var scanned = ScannedPoints.CopyUnlessShown(fit.Input, fit.Cloud, fit.Points, willChange: fit.Gaps.HoldsVote || options.FillDepth);
        var figures = new HierarchyFigures(fit.Hierarchy, fit.Cloud.Voxels?.Cubes, fit.Points.Labels.Length, fit.Unit, scheduler);
        var before = scheduler.Scratch.Copy<int>(fit.Gaps.HoldsVote ? labels : []);
        var kept = fit.Relabel(rows, out int filledPixels, scheduler);

        var imputed = fit.Input.ToImputed(fit.Cloud.Rows, options.FillDepth);
        scanned = (scanned ?? new(imputed, labels, [])).Keeping(kept, fit.Chosen.Length) with
        {
            Epsilon = fit.Radius ?? KDistanceCurve.Knee(KDistanceCurve.OfCores(fit.Hierarchy.Graph.Cores)),
            Filter = options.Cloud.Filter,
            Surfaces = fit.Cloud.ToSurfaces(),
            Levels = new(fit.Sizes.MinPoints, figures.PointCores, figures.Limits(fit.Chosen)),
        };
        var model = DensityModel.Create(fit.Input.ToSchema(options.Metric), kept.Length, scanned);
        return new HdbscanResult(labels, data, imputed, model, new(kept.Length, filledPixels, fit.Input.DroppedRows))
        {
            MinClusterSize = fit.Sizes.MinClusterSize,
            MinPoints = fit.Sizes.MinPoints,
            Strengths = figures.Strengths(before, kept, labels, confidence),
            OutlierScores = figures.OutlierScores(),
            CoreDistances = figures.CoreDistances(),
            SpanningTree = figures.SpanningTree(),
            CondensedTree = figures.CondensedTree(fit.Chosen, kept),
            Exits = figures.Exits(),
            Planes = scanned.Surfaces.Equations(fit.Unit),
            FillMethod = fit.Gaps.Method,
            Index = fit.Hierarchy.Graph.Index,
            Confidence = ImmutableCollectionsMarshal.AsImmutableArray(confidence),
            Warnings = [.. DensityWarnings.Of(input, options.Metric, scheduler)],
        };
    }

    private static HdbscanFit<T> Scan(Hdbscan options, FitInput<T> input, RowFindings rows, Scheduler scheduler)
    {
        DensityChecks.SizesAgree(options.MinClusterSize ?? 2, options.MaxClusterSize);
        options.Cloud.CheckAgainst(input.Source, options.Scaling, options.Metric);
        double unit = 1;
        if (!options.Metric.IsAngular())
            FarValues.RequireSquarable(input = Magnitudes.InOrdinaryUnits(input, out unit, scheduler));
        input = options.Cloud.Filter.Apply(input, scheduler);
        var rule = options.SelectionRule with { Epsilon = options.SelectionEpsilon / unit };
        HdbscanSizes SizesFor(int points) => HdbscanSizes.For(points, options.MinClusterSize, options.MinPoints, options.MaxClusterSize);

        bool fillsGaps = options.Missing == HdbscanMissing.Auto && input.Mask.IncompleteRows > 0;
        int minPoints = SizesFor(input.Points.Rows - input.Mask.BlankRows).MinPoints;
        double? radius = fillsGaps || options.FillDepth ? KDistanceCurve.Knee(KDistanceCurve.Of(input, minPoints, options.Metric, scheduler)) : null;
        var gaps = fillsGaps ? GapFill<T>.Auto(input, new(minPoints, options.Seed, radius!.Value, options.Metric), scheduler) : new(input.Points);
        var cloud = new CloudSteps<T>(options.Cloud.InUnitsOf(unit), input, gaps.Points, radius ?? 0, options.Seed, scheduler);

        var sizes = SizesFor(RowSelection.CountComplete(cloud.Points, scheduler));
        var graph = ReachabilityTree.Of(cloud.Points, options.Metric, sizes.MinPoints, scheduler);
        var hierarchy = ClusterHierarchy.Of(graph, sizes.MinClusterSize, rule, scheduler);
        var points = cloud.FindingsFor(rows, scheduler.Scratch);
        var chosen = hierarchy.Label(points.Labels, scheduler);
        cloud.CarryBack(points, rows);
        return new()
        {
            Input = input,
            Unit = unit,
            Radius = radius,
            Gaps = gaps,
            Cloud = cloud,
            Sizes = sizes,
            Hierarchy = hierarchy,
            Chosen = chosen,
            Points = points,
        };
    }

    /// <summary>Holds the vote and labels the waiting pixels. Returns the scan's numbers of the clusters that are left.</summary>
    private Buffer<int> Relabel(RowFindings rows, out int filledPixels, Scheduler scheduler)
    {
        Gaps.Relabel(rows, scheduler);
        filledPixels = Cloud.AttachPixels(rows.Labels, scheduler);
        return Gaps.HoldsVote ? Renumbering.DropUnused(rows.Labels, Chosen.Length, scheduler) : RowSelection.All(Chosen.Length, scheduler.Scratch);
    }
}
