using System.Collections.Immutable;
using System.Runtime.InteropServices;
using FastCluster.Clouds;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Gaps;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>One fit of DBSCAN, step by step.</summary>
/// <param name="Input">The input, in the units that it was clustered in.</param>
/// <param name="Unit">What the options' distances were divided by for those.</param>
/// <param name="Found">The number of clusters, and of filled pixels.</param>
/// <param name="Filled">The rows with their gaps and pixels filled.</param>
/// <param name="Method">How the default strategy filled them.</param>
internal readonly record struct DbscanFit<T>(FitInput<T> Input, double Unit, Labelling Found, Columns<T> Filled, FillMethod Method)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A copy of what the scan saw, if a model is wanted and the result will not show that.</summary>
    private ScannedPoints? Scanned { get; init; }

    private IndexKind Index { get; init; }

    /// <summary>What was removed, if a model is wanted.</summary>
    private Surfaces? Surfaces { get; init; }

    public static DbscanFit<T> Run(Dbscan options, FitInput<T> input, RowFindings rows, Scheduler scheduler, bool forModel = false)
    {
        Check(options, input.Source);
        double unit = 1;
        input = options.Metric.IsAngular() ? input : Magnitudes.InUnitsNear(input, options.Epsilon, out unit, scheduler);
        input = options.Cloud.Filter.Apply(input, scheduler);
        double epsilon = options.Epsilon.InUnitsOf(unit);
        bool comparesGaps = options.Missing == DbscanMissing.Partial && input.Mask.IncompleteRows > 0;
        var scan = new DbscanScan<T>(options.Metric, epsilon, new(options.MinPoints, input.Weights), comparesGaps)
        {
            Growth = new(options.EpsilonGrowth),
        };

        var gaps = FillGaps(options, input, scan, scheduler);
        var cloud = new CloudSteps<T>(options.Cloud.InUnitsOf(unit), input, gaps.Points, epsilon, options.Seed, scheduler);

        bool renumbers = gaps.HoldsVote || options.MinClusterSize > 1 || options.MaxClusterSize < int.MaxValue;
        var (clusters, index, scanned) = gaps.Pool is { } pool
            ? ScanPool(scan with { Criterion = new(options.MinPoints, pool.Weights) }, pool.Points, rows, forModel, scheduler)
            : ScanRows(scan, input, cloud, rows, forModel, willChange: renumbers || options.FillDepth, scheduler);
        gaps.Relabel(rows, scheduler);
        gaps.RequireSupport(scan.Criterion, rows, clusters, scheduler);
        int filledPixels = cloud.AttachPixels(rows.Labels, scheduler);
        if (renumbers)
        {
            var kept = Renumbering.KeepSizes(rows, clusters, options.MinClusterSize, options.MaxClusterSize, input.Weights, scheduler);
            scanned = scanned?.Keeping(kept, clusters);
            clusters = kept.Length;
        }
        return new(input, unit, new(clusters, filledPixels, input.DroppedRows), cloud.Rows, gaps.Method)
        {
            Index = index,
            Scanned = scanned,
            Surfaces = forModel ? cloud.ToSurfaces() : null,
        };
    }

    public static DbscanResult BuildResult(Dbscan options, in FitInput<T> input, int[] labels, Scheduler scheduler)
    {
        var data = input.Source;
        bool[] isCore = new bool[data.RowCount];
        float[] confidence = options.Missing == DbscanMissing.Auto ? NeighborVote.NewConfidence(data) : [];

        var fit = Run(options, input, new(labels, isCore, confidence), scheduler, forModel: true);
        var imputed = fit.Input.ToImputed(fit.Filled, options.FillDepth);
        var scanned = (fit.Scanned ?? new(imputed, labels, isCore)) with
        {
            Epsilon = options.Epsilon.InUnitsOf(fit.Unit),
            ComparesGaps = options.Missing == DbscanMissing.Partial,
            Growth = new(options.EpsilonGrowth),
            Filter = options.Cloud.Filter,
            Surfaces = fit.Surfaces!,
        };
        var model = DensityModel.Create(fit.Input.ToSchema(options.Metric), fit.Found.Clusters, scanned);
        return new DbscanResult(labels, data, imputed, model, fit.Found)
        {
            IsCore = ImmutableCollectionsMarshal.AsImmutableArray(isCore),
            Planes = scanned.Surfaces.Equations(fit.Unit),
            FillMethod = fit.Method,
            Index = fit.Index,
            Confidence = ImmutableCollectionsMarshal.AsImmutableArray(confidence),
            Warnings = [.. DensityWarnings.Of(input, options.Metric, scheduler)],
        };
    }

    private static (int Clusters, IndexKind Index, ScannedPoints? Scanned) ScanRows(
        in DbscanScan<T> scan,
        in FitInput<T> input,
        in CloudSteps<T> cloud,
        RowFindings rows,
        bool forModel,
        bool willChange,
        Scheduler scheduler
    )
    {
        var points = cloud.FindingsFor(rows, scheduler.Scratch);
        int clusters = scan.Label(cloud.Points, points, scheduler, out var index);
        cloud.CarryBack(points, rows);
        return (clusters, index, forModel ? ScannedPoints.CopyUnlessShown(input, cloud, points, willChange) : null);
    }

    private static (int Clusters, IndexKind Index, ScannedPoints? Scanned) ScanPool(
        in DbscanScan<T> scan, Columns<T> pool, RowFindings rows, bool forModel, Scheduler scheduler
    )
    {
        Span<int> labels = scheduler.Scratch.Rent<int>(pool.Rows);
        Span<bool> isCore = scheduler.Scratch.Rent<bool>(pool.Rows);
        int clusters = scan.Label(pool, new(labels, isCore), scheduler, out var index);
        labels[..rows.Labels.Length].CopyTo(rows.Labels);
        isCore[..rows.IsCore.Length].CopyTo(rows.IsCore);
        return (clusters, index, forModel ? new(Dataset<T>.CopyOf(pool), labels.ToArray(), isCore.ToArray()) { AreScaled = true } : null);
    }

    private static void Check(Dbscan options, Dataset data)
    {
        DensityChecks.SizesAgree(options.MinClusterSize, options.MaxClusterSize);
        bool suitsMetric = options.Missing is DbscanMissing.Auto or DbscanMissing.Drop
            || options.Metric == Metric.Euclidean
            || options.Missing == DbscanMissing.Partial && !options.Metric.IsAngular();
        if (!suitsMetric)
            throw new InvalidInputException($"The strategy {options.Missing} is not defined under the metric {options.Metric}. Use Auto or Drop.");
        if (options.EpsilonGrowth > 0 && (options.Metric.IsAngular() || options.Scaling != Scaling.None || options.Missing == DbscanMissing.Partial))
        {
            throw new InvalidInputException(
                "For eps to grow with the range, the points must be unscaled, in space, and compared on all their columns."
            );
        }
        options.Cloud.CheckAgainst(data, options.Scaling, options.Metric);
    }

    /// <summary>
    /// The cloud steps need one point for each row, though a filter does not. With a min-points of 1, every row must be core wherever it
    /// is put, which a share of its weight would not make it.
    /// </summary>
    private static bool TakesPool(Dbscan options) =>
        options is { MinPoints: > 1, Cloud: { FillDepth: false, RemoveGround: false, PlaneDistance: null, VoxelSize: null } };

    private static GapFill<T> FillGaps(Dbscan options, in FitInput<T> input, in DbscanScan<T> scan, Scheduler scheduler) =>
        options.Missing switch
        {
            _ when input.Mask.IncompleteRows == 0 => new(input.Points),
            DbscanMissing.Auto => GapFill<T>.Auto(
                input, new(options.MinPoints, options.Seed, scan.Epsilon, options.Metric, TakesPool(options)), scheduler
            ),
            DbscanMissing.Li => new(LocalImputation<T, IntervalImputer>.Fill(input, scan, options.Sequential, scheduler)),
            DbscanMissing.Ci => new(LocalImputation<T, GaussianImputer>.Fill(input, scan, options.Sequential, scheduler)),
            DbscanMissing.Mean => new(LocalImputation<T, MeanImputer>.Fill(input, scan, options.Sequential, scheduler)),

            // The scan itself compares incomplete rows by partial distance, and otherwise leaves them out.
            DbscanMissing.Partial or DbscanMissing.Drop => new(input.Points),
            _ => throw new UnreachableException(),
        };
}
