using System.Numerics;
using FastCluster.Data;
using FastCluster.Fitting;

namespace FastCluster.Clouds;

/// <summary>The declarations of the <see cref="CloudOptions"/>, for any algorithm that offers them.</summary>
internal sealed class CloudSettings<TOwner>
    where TOwner : Clusterer
{
    private static readonly Rule Component = new(ValueKind.Number, "a finite number", value => float.IsFinite((float)value));

    public CloudSettings(Func<TOwner, CloudOptions> get, Func<TOwner, CloudOptions, TOwner> with)
    {
        Setting<T> Declare<T>(string property, string name, T usual, Rule rule, string help, Func<CloudOptions, T, CloudOptions> change)
        {
            var plain = new Setting<T>(name, usual, rule, help, (self, _) => self);
            return plain with { With = (self, value) => with((TOwner)self, change(get((TOwner)self), plain.Check(value, property))) };
        }

        const string RangeHelp = "Leave out the points that are nearer to the origin, or farther from it, than this.";
        MinRange = Declare(
            nameof(MinRange), "range", 0.0, Rule.NotNegative, RangeHelp,
            (cloud, value) => cloud with { MinRange = value }
        );
        MaxRange = Declare<double?>(
            nameof(MaxRange), "range", null, Rule.Positive, RangeHelp,
            (cloud, value) => cloud with { MaxRange = value }
        );
        (MinRange, MaxRange) = (MinRange with { Part = "min" }, MaxRange with { Part = "max" });
        RemoveGround = Declare(
            nameof(RemoveGround), "remove-ground", false, Rule.Flag,
            "Label the ground -2, flat or not, and cluster the rest. It needs metres, with z upwards.",
            (cloud, value) => cloud with { RemoveGround = value }
        );
        PlaneDistance = Declare<double?>(
            nameof(PlaneDistance), "remove-plane", null, Rule.Positive,
            "Label the points within this distance of the largest plane -2, and cluster the rest.",
            (cloud, value) => cloud with { PlaneDistance = value }
        );
        Planes = Declare(
            nameof(Planes), "planes", 1, Rule.Between(1, 1000), "How many planes to remove, the largest first.",
            (cloud, value) => cloud with { Planes = value }
        );
        Setting<double> DeclareComponent(int axis) => Declare(
            nameof(PlaneNormal), "plane-normal", 0.0, Component,
            $"Remove only planes that face within {PlaneRemoval.MaxTiltDegrees} degrees of this direction.",
            (cloud, value) => cloud with { PlaneNormal = cloud.PlaneNormal.WithElement(axis, (float)value) }
        );
        PlaneNormal = [.. CloudAxes.Select((part, axis) => DeclareComponent(axis) with { Part = part })];
        VoxelSize = Declare<double?>(
            nameof(VoxelSize), "voxel", null, Rule.Positive, "Cluster the centroids of cubes of this size, and label each point by its cube.",
            (cloud, value) => cloud with { VoxelSize = value }
        );
        FillDepth = Declare(
            nameof(FillDepth), "fill-depth", false, Rule.Flag, "Give a frame's invalid pixels a depth and a label, where valid ones support it.",
            (cloud, value) => cloud with { FillDepth = value }
        );
    }

    public Setting<double> MinRange { get; }

    public Setting<double?> MaxRange { get; }

    public Setting<bool> RemoveGround { get; }

    public Setting<double?> PlaneDistance { get; }

    public Setting<int> Planes { get; }

    public Setting<double>[] PlaneNormal { get; }

    public Setting<double?> VoxelSize { get; }

    public Setting<bool> FillDepth { get; }

    public Setting[] All => [MinRange, MaxRange, RemoveGround, PlaneDistance, Planes, .. PlaneNormal, VoxelSize, FillDepth];

    private static string[] CloudAxes => ["x", "y", "z"];

    public Vector3 CheckNormal(Vector3 normal)
    {
        for (int axis = 0; axis < PlaneNormal.Length; axis++)
            PlaneNormal[axis].Check(normal[axis], nameof(PlaneNormal));
        return normal;
    }
}
