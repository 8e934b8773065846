using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Spatial;

namespace FastCluster.Clouds;

/// <summary>Which <see cref="CloudSteps{T}"/> to take. Distances are in scaled units.</summary>
internal readonly record struct CloudOptions(bool FillDepth, double? PlaneDistance, double? VoxelSize)
{
    public CloudOptions InUnitsOf(double unit) => new(FillDepth, PlaneDistance?.InUnitsOf(unit), VoxelSize?.InUnitsOf(unit));

    public void CheckAgainst(Dataset data, Scaling scaling, Metric metric)
    {
        if (this != default && metric.IsAngular())
            throw new InvalidInputException($"Planes, voxels and depths are measured in space, and not under the metric {metric}.");
        if (!data.Weights.IsEmpty && (FillDepth || VoxelSize is not null))
            throw new InvalidInputException("Weights cannot go with voxels, which count once each, or with filled pixels, which have none.");
        if (PlaneDistance is not null && data.ColumnCount < 3)
            throw new InvalidInputException($"Removing a plane needs x, y and z, but there are only {data.ColumnCount} columns.");
        if (FillDepth && (data.Camera is null || scaling != Scaling.None))
        {
            throw new InvalidInputException(
                "Filling depth needs the unscaled x, y and z of a depth frame, or of an organised cloud from a pinhole camera."
            );
        }
    }
}

/// <summary>The declarations of those options, for any algorithm that offers them.</summary>
internal sealed class CloudSettings<TOwner>(Func<TOwner, CloudOptions> get, Func<TOwner, CloudOptions, TOwner> with)
    where TOwner : Clusterer
{
    public Setting<double?> PlaneDistance { get; } = Setting.Of(
        "remove-plane", null, Rule.Positive, "Label the points within this distance of the largest plane -2, and cluster the rest.",
        (TOwner self, double? value) => with(self, get(self) with { PlaneDistance = value })
    );

    public Setting<double?> VoxelSize { get; } = Setting.Of(
        "voxel", null, Rule.Positive, "Cluster the centroids of cubes of this size, and label each point by its cube.",
        (TOwner self, double? value) => with(self, get(self) with { VoxelSize = value })
    );

    public Setting<bool> FillDepth { get; } = Setting.Of(
        "fill-depth", false, Rule.Flag, "Give a frame's invalid pixels a depth and a label, where valid ones support it.",
        (TOwner self, bool value) => with(self, get(self) with { FillDepth = value })
    );

    public Setting[] All => [PlaneDistance, VoxelSize, FillDepth];
}
