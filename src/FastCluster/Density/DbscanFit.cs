using System.Collections.Immutable;
using System.Diagnostics;
using System.Numerics;
using System.Runtime.InteropServices;
using FastCluster.Clouds;
using FastCluster.Data;
using FastCluster.Density.Imputation;
using FastCluster.Fitting;
using FastCluster.Gaps;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>One fit of DBSCAN, step by step.</summary>
/// <param name="Found">The number of clusters, and of filled pixels.</param>
/// <param name="Filled">The rows with their gaps and pixels filled, in scaled units.</param>
/// <param name="Method">How the default strategy filled them.</param>
/// <param name="Plane">The plane that was removed.</param>
internal readonly record struct DbscanFit<T>(Labelling Found, Columns<T> Filled, FillMethod Method, Slab? Plane)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static DbscanFit<T> Run(Dbscan options, in FitInput<T> input, RowFindings rows, Scheduler scheduler)
    {
        Check(options, input.Source);
        bool comparesGaps = options.Missing == DbscanMissing.Partial && input.Mask.IncompleteRows > 0;
        var scan = new DbscanScan<T>(new Reach<T>(options.Epsilon, input.Points.Count, rescaled: comparesGaps), options.MinPoints);

        var gaps = FillGaps(options, input, scan, scheduler);
        var cloud = CloudSteps<T>.Apply(options.Cloud, input, gaps.Points, options.Epsilon, options.Seed, scheduler);

        var points = cloud.FindingsFor(rows, scheduler.Scratch);
        int clusters = scan.Label(cloud.Points, points.Labels, points.IsCore, scheduler);
        cloud.CarryBack(points, rows);

        gaps.Relabel(rows, scheduler);
        int filledPixels = cloud.AttachPixels(rows.Labels, scheduler);
        if (gaps.HoldsVote || options.MinClusterSize > 1 || options.MaxClusterSize < rows.Labels.Length)
            clusters = Renumbering.KeepSizes(rows, clusters, options.MinClusterSize, options.MaxClusterSize, scheduler).Length;

        return new(new(clusters, filledPixels), cloud.Rows, gaps.Method, cloud.Plane);
    }

    public static DbscanResult BuildResult(Dbscan options, in FitInput<T> input, int[] labels, Scheduler scheduler)
    {
        var data = input.Source;
        bool[] isCore = new bool[data.RowCount];
        float[] confidence = new float[options.Missing == DbscanMissing.Auto && data.IncompleteRowCount > 0 ? data.RowCount : 0];
        for (int row = 0; row < confidence.Length; row++)
            confidence[row] = data.Mask.IsBlank(row) ? 0 : 1;

        var fit = Run(options, input, new(labels, isCore, confidence), scheduler);
        var model = DbscanModel.Create(
            input.ToSchema(),
            new(fit.Found.Clusters, options.Epsilon, fit.Plane, input.ToImputed(fit.Filled, options.FillDepth), labels, isCore)
        );
        return new DbscanResult(model, data.BlankRowCount - fit.Found.FilledBlanks)
        {
            FillMethod = fit.Method,
            Confidence = ImmutableCollectionsMarshal.AsImmutableArray(confidence),
        };
    }

    private static void Check(Dbscan options, Dataset data)
    {
        if (options.MinClusterSize > options.MaxClusterSize)
            throw new InvalidInputException($"The least cluster size, {options.MinClusterSize}, is above the greatest, {options.MaxClusterSize}.");
        options.Cloud.CheckAgainst(data, options.Scaling);
    }

    private static GapFill<T> FillGaps(Dbscan options, in FitInput<T> input, in DbscanScan<T> scan, Scheduler scheduler) =>
        options.Missing switch
        {
            _ when input.Mask.IncompleteRows == 0 => new(input.Points),
            DbscanMissing.Auto => GapFill<T>.Auto(input, new(options.MinPoints, options.Seed, options.Epsilon), scan, scheduler),
            DbscanMissing.Li => new(LocalImputation<T, IntervalImputer>.Fill(input, scan, options.Sequential, scheduler)),
            DbscanMissing.Ci => new(LocalImputation<T, GaussianImputer>.Fill(input, scan, options.Sequential, scheduler)),
            DbscanMissing.Mean => new(LocalImputation<T, MeanImputer>.Fill(input, scan, options.Sequential, scheduler)),

            // The scan itself compares incomplete rows under a rescaled reach, and otherwise leaves them out.
            DbscanMissing.Partial or DbscanMissing.Drop => new(input.Points),
            _ => throw new UnreachableException(),
        };
}
