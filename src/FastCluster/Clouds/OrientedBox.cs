using System.Text.Json.Serialization;
using FastCluster.Clouds;
using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster;

/// <summary>
/// A tight box around a cluster, in the input's units. Its length, width and height lie along x, y and z before it is turned: by the roll
/// about x, then the pitch about y, and then the yaw about z. A box that stands upright on z has only a yaw.
/// </summary>
/// <param name="X">The x of its centre.</param>
/// <param name="Y">The y of its centre.</param>
/// <param name="Z">The z of its centre.</param>
/// <param name="Length">The longer side of its base.</param>
/// <param name="Width">The shorter side of its base.</param>
/// <param name="Height">Its third side.</param>
/// <param name="Yaw">In radians.</param>
/// <param name="Pitch">In radians.</param>
/// <param name="Roll">In radians.</param>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public readonly record struct OrientedBox(
    double X, double Y, double Z, double Length, double Width, double Height, double Yaw, double Pitch, double Roll)
{
    /// <summary>The directions of its length, width and height.</summary>
    internal (Point3 Along, Point3 Across, Point3 Up) Axes
    {
        get
        {
            var ((sinYaw, cosYaw), (sinPitch, cosPitch), (sinRoll, cosRoll)) = (Math.SinCos(Yaw), Math.SinCos(Pitch), Math.SinCos(Roll));
            Point3 along = new(cosYaw * cosPitch, sinYaw * cosPitch, -sinPitch), level = new(-sinYaw, cosYaw, 0), above = along.Cross(level);
            return (along, level * cosRoll + above * sinRoll, above * cosRoll - level * sinRoll);
        }
    }

    /// <summary>Finds each cluster's box from its complete points. With a warm workspace it allocates nothing.</summary>
    /// <param name="points">The points that were clustered.</param>
    /// <param name="labels">The label of each.</param>
    /// <param name="boxes">Receives a box for as many clusters as it has room for; all NaN for one with no complete point.</param>
    /// <param name="workspace">Threads and memory to use.</param>
    /// <param name="up">The direction that every box is to stand along. If it is zero, each is turned as it fits best.</param>
    public static void Measure(ReadOnlySpan<Vector3> points, ReadOnlySpan<int> labels, Span<OrientedBox> boxes, Workspace workspace, Vector3 up)
    {
        ArgumentNullException.ThrowIfNull(workspace);
        using var lease = Workspace.Enter(workspace, null, null, default);
        var data = lease.Inputs.FromRows(StridedRows<float>.OfFields(points, 3, 0), weights: [], lease.Scheduler);
        BoxFitting.Measure(data, labels, boxes, BoxFitting.Direction(Point3.Of(up)), lease.Scheduler);
    }

    /// <summary>The same from the first three columns of a data set.</summary>
    /// <inheritdoc cref="Measure(ReadOnlySpan{Vector3}, ReadOnlySpan{int}, Span{OrientedBox}, Workspace, Vector3)" path="/param"/>
    public static void Measure(Dataset points, ReadOnlySpan<int> labels, Span<OrientedBox> boxes, Workspace workspace, Vector3 up)
    {
        ArgumentNullException.ThrowIfNull(points);
        ArgumentNullException.ThrowIfNull(workspace);
        using var lease = Workspace.Enter(workspace, points, null, default);
        BoxFitting.Measure(points, labels, boxes, BoxFitting.Direction(Point3.Of(up)), lease.Scheduler);
    }

    /// <summary>The same from a depth frame.</summary>
    /// <typeparam name="TDepth">Any type of number; usually <see cref="ushort"/> or <see cref="float"/>.</typeparam>
    /// <param name="depth">The frame that was clustered, row after row.</param>
    /// <param name="camera">The camera that took it.</param>
    /// <param name="labels">The label of each pixel.</param>
    /// <param name="boxes">Receives a box for as many clusters as it has room for; all NaN for one with no valid pixel.</param>
    /// <param name="workspace">Threads and memory to use.</param>
    /// <param name="up">The direction that every box is to stand along. If it is zero, each is turned as it fits best.</param>
    public static void Measure<TDepth>(
        ReadOnlySpan<TDepth> depth, DepthCamera camera, ReadOnlySpan<int> labels, Span<OrientedBox> boxes, Workspace workspace, Vector3 up)
        where TDepth : unmanaged, INumber<TDepth>
    {
        ArgumentNullException.ThrowIfNull(camera);
        ArgumentNullException.ThrowIfNull(workspace);
        using var lease = Workspace.Enter(workspace, null, null, default);
        var points = lease.Inputs.FromDepth(depth, camera, lease.Scheduler);
        BoxFitting.Measure(points, labels, boxes, BoxFitting.Direction(Point3.Of(up)), lease.Scheduler);
    }

    internal static OrientedBox Of(Point3 center, Point3 size, Point3 along, Point3 up)
    {
        // A box is the same when turned half round, so the yaw is kept within a quarter turn of x.
        along = along.X < 0 || along is { X: 0, Y: < 0 } ? along * -1 : along;
        double yaw = Math.Atan2(along.Y, along.X), pitch = Math.Atan2(-along.Z, double.Hypot(along.X, along.Y));
        var (_, level, above) = new OrientedBox(0, 0, 0, 0, 0, 0, yaw, pitch, 0).Axes;
        up = up.Dot(above) < 0 ? up * -1 : up;
        return new(center.X, center.Y, center.Z, size.X, size.Y, size.Z, yaw + 0.0, pitch + 0.0, Math.Atan2(-up.Dot(level), up.Dot(above)) + 0.0);
    }
}
