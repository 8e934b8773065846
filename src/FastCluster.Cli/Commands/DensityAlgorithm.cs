using System.Text.Json.Nodes;
using FastCluster.Cli.Display;
using FastCluster.Cli.Running;
using FastCluster.Clouds;
using FastCluster.Density;
using FastCluster.IO.Clouds;

namespace FastCluster.Cli.Commands;

/// <summary>What the commands of DBSCAN and HDBSCAN share: the steps for clouds, and the words for gaps.</summary>
internal abstract class DensityAlgorithm(string name, string description, Clusterer usual) : Algorithm(name, description, usual)
{
    /// <summary>A clusterer that takes the usual paths through the code on 600 points in a unit cube.</summary>
    protected abstract Clusterer WarmUpClusterer { get; }

    /// <summary>Compiling takes many times as long as clustering a frame.</summary>
    public override void WarmUp(string path)
    {
        if (Path.GetExtension(path) is not (".pcd" or ".ply" or ".png" or ".pgm" or ".bin"))
            return;
        float[] points = new float[3 * 600];
        var rng = new Data.Rng(0);
        for (int at = 0; at < points.Length; at++)
            points[at] = at < 3 ? float.NaN : (float)Math.Pow(rng.NextDouble(), 3);
        using var workspace = new Workspace(threads: 1);
        _ = ((IDensityResult)WarmUpClusterer.Fit(Dataset.FromRows<float>(points, 3), workspace)).Geometry;
    }

    protected static void FindCamera(CloudOptions cloud, Input input)
    {
        if (cloud.FillDepth)
            input.Data.Camera = CameraEstimate.Of(input.Data, input.Table.Cloud);
    }

    /// <summary>Adds what was done about gaps and clouds to an outcome that has the algorithm's own method and details.</summary>
    protected static Outcome WithSteps(Outcome outcome, Enum missing, CloudOptions cloud)
    {
        var result = (IDensityResult)outcome.Result;
        int onPlane = outcome.Result.Labels.AsSpan().Count(Dbscan.PlaneLabel),
            filled = outcome.Input.Data.BlankRowCount - outcome.Input.Data.ExcludedRowCount - outcome.Result.BlankCount;
        return outcome with
        {
            Method =
                outcome.Method
                + outcome.Measures
                + (cloud.FillDepth ? $"; {filled:N0} pixels filled" : "")
                + (
                    cloud.PlaneDistance is null && !cloud.RemoveGround
                        ? ""
                        : $"; {onPlane:N0} points on {Removed(cloud.RemoveGround, result.Planes.Length)}"
                ),
            Treatment = (missing, result.FillMethod) switch
            {
                (DbscanMissing.Partial, _) => Outcome.Compared,
                (_, FillMethod.RowOrder) => "filled from the rows before and after, since the rows are in order",
                (_, FillMethod.Regression) => "filled from similar rows, corrected by a regression",
                (_, FillMethod.Donor) => "filled from similar rows",
                _ => Outcome.TreatmentBy(missing),
            },
            Details = () =>
            {
                var details = outcome.Details();
                details["metric"] = Options.Spelling(outcome.Result.Model.Schema.Metric);
                details["missing"] = Options.Spelling(missing);
                details["fill_method"] = Options.Spelling(result.FillMethod);
                details["index"] = result.Index is { } index ? Options.Spelling(index) : null;
                details["filled"] = filled;
                details["plane"] = onPlane;
                details["plane_equation"] = result.Planes is [var first, ..] ? JsonSummary.Numbers(first) : null;
                details["plane_equations"] = JsonSummary.Array(result.Planes, plane => JsonSummary.Numbers(plane));
                details["geometry"] = JsonSummary.Array(result.Geometry, ToJson);
                return details;
            },
        };
    }

    private static string Removed(bool ground, int planes) =>
        (ground, planes) switch
        {
            (true, 0) => "the ground",
            (true, _) => $"the ground and {TextSummary.Counted(planes, "plane")}",
            (_, > 1) => $"{planes} planes",
            _ => "the plane",
        };

    private static JsonObject ToJson(OrientedBox box)
    {
        var (along, across, up) = box.Axes;
        return new()
        {
            ["center"] = JsonSummary.Numbers([box.X, box.Y, box.Z]),
            ["size"] = JsonSummary.Numbers([box.Length, box.Width, box.Height]),
            ["axes"] = JsonSummary.Array([along, across, up], axis => JsonSummary.Numbers([axis.X, axis.Y, axis.Z])),
            ["yaw_pitch_roll"] = JsonSummary.Numbers([box.Yaw, box.Pitch, box.Roll]),
        };
    }

    private static JsonObject ToJson(ClusterGeometry cluster) =>
        new()
        {
            ["count"] = cluster.Count,
            ["centroid"] = JsonSummary.Numbers(cluster.Centroid),
            ["min"] = JsonSummary.Numbers(cluster.Min),
            ["max"] = JsonSummary.Numbers(cluster.Max),
            ["box"] = cluster.Box is { } box ? ToJson(box) : null,
        };
}
