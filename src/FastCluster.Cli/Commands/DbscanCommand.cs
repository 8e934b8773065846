using System.CommandLine;
using System.Text.Json.Nodes;
using FastCluster.Cli.Display;
using FastCluster.Cli.Running;
using FastCluster.Gaps;
using FastCluster.IO.Clouds;

namespace FastCluster.Cli.Commands;

internal sealed class DbscanCommand() : Algorithm("dbscan", "Finds dense clusters of any shape, and noise.", new Dbscan(epsilon: 1))
{
    /// <summary>Compiling takes twenty times as long as clustering a frame.</summary>
    public override void WarmUp(string path)
    {
        if (Path.GetExtension(path) is not (".pcd" or ".ply" or ".png" or ".pgm" or ".bin"))
            return;
        float[] points = new float[3 * 600];
        var rng = new Data.Rng(0);
        for (int at = 0; at < points.Length; at++)
            points[at] = at < 3 ? float.NaN : (float)Math.Pow(rng.NextDouble(), 3);
        using var workspace = new Workspace(threads: 1);
        _ = new Dbscan(0.25, 12).Fit(Dataset.FromRows<float>(points, 3), workspace).Geometry;
    }

    public override Clusterer Configure(FitContext context)
    {
        var (dbscan, data) = ((Dbscan)base.Configure(context), context.Input.Data);
        if (dbscan.FillDepth)
            data.Camera = CameraEstimate.Of(data, context.Input.Table.Cloud);
        if (Declared.ValueOf(Dbscan.Own.Epsilon, context.Parsed) is not null)
            return dbscan;
        // Centroids of neighbouring voxels can be two sides apart, however close the points were.
        double suggested = Math.Max(
            Dbscan.SuggestEpsilon(data, dbscan.Metric, dbscan.MinPoints, dbscan.Scaling, context.Workspace, context.Cancellation),
            2 * dbscan.VoxelSize ?? 0
        );
        context.Terminal.Note(
            $"Using --eps {suggested}, {(suggested == 2 * dbscan.VoxelSize ? "twice the voxel size" : "the knee of the k-distance curve")}."
        );
        return dbscan with { Epsilon = suggested };
    }

    public override Outcome Describe(Clusterer clusterer, Outcome outcome, FitContext context)
    {
        var (dbscan, result) = ((Dbscan)clusterer, (DbscanResult)outcome.Result);
        int onPlane = result.Labels.AsSpan().Count(Dbscan.PlaneLabel),
            filled = context.Input.Data.BlankRowCount - result.BlankCount;
        return outcome with
        {
            Method =
                $"DBSCAN with eps {dbscan.Epsilon:G6}{(dbscan.Metric == Metric.Haversine ? " m" : "")} and min-points {dbscan.MinPoints}"
                + outcome.Measures
                + (dbscan.FillDepth ? $"; {filled:N0} pixels filled" : "")
                + (dbscan.PlaneDistance is null ? "" : $"; {onPlane:N0} points on the plane"),
            Treatment = dbscan.Missing switch
            {
                DbscanMissing.Partial => Outcome.Compared,
                DbscanMissing.Auto => result.FillMethod switch
                {
                    FillMethod.RowOrder => "filled from the rows before and after, since the rows are in order",
                    FillMethod.Regression => "filled from similar rows, corrected by a regression",
                    _ => "filled from similar rows",
                },
                _ => Outcome.TreatmentBy(dbscan.Missing),
            },
            Details = () =>
                new()
                {
                    ["eps"] = dbscan.Epsilon,
                    ["min_points"] = dbscan.MinPoints,
                    ["metric"] = Options.Spelling(dbscan.Metric),
                    ["missing"] = Options.Spelling(dbscan.Missing),
                    ["fill_method"] = Options.Spelling(result.FillMethod),
                    ["filled"] = filled,
                    ["plane"] = onPlane,
                    ["plane_equation"] = result.Plane.IsEmpty ? null : JsonSummary.Numbers(result.Plane),
                    ["geometry"] = JsonSummary.Array(result.Geometry, cluster => new JsonObject
                    {
                        ["count"] = cluster.Count,
                        ["centroid"] = JsonSummary.Numbers(cluster.Centroid),
                        ["min"] = JsonSummary.Numbers(cluster.Min),
                        ["max"] = JsonSummary.Numbers(cluster.Max),
                    }),
                },
            KDistances = () =>
                (
                    KDistanceCurve.Of(context.Input.Data, dbscan.MinPoints, dbscan.Metric, dbscan.Scaling, context.Workspace, context.Cancellation),
                    dbscan.Epsilon
                ),
            Hint =
                result.ClusterCount == 0 && result.NoiseCount > 0
                    ? "Every row is noise. Try a larger --eps or a smaller --min-points; eps is in the data's own units unless --scale is given."
                : result.ClusterCount == 1 ? "There is only one cluster. For more, try a smaller --eps."
                : null,
        };
    }
}
