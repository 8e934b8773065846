using FastCluster.Data;

namespace FastCluster;

/// <summary>
/// A pinhole depth camera. The pixel in column u and row v, at depth z, is the point ((u − cx) z / fx, (v − cy) z / fy, z).
/// A depth that is not positive and finite marks an invalid pixel, and so does 65,535 in a frame of <see cref="ushort"/>.
/// </summary>
public sealed record DepthCamera
{
    /// <summary>Sets the frame's size and the intrinsics, all in pixels.</summary>
    /// <param name="width">The pixels in a row.</param>
    /// <param name="height">The number of rows.</param>
    /// <param name="fx">The horizontal focal length.</param>
    /// <param name="fy">The vertical focal length.</param>
    /// <param name="cx">The column of the principal point.</param>
    /// <param name="cy">The row of the principal point.</param>
    public DepthCamera(int width, int height, double fx, double fy, double cx, double cy)
    {
        (Width, Height) = (Rule.Count.Check(width, nameof(width)), Rule.Count.Check(height, nameof(height)));
        ArgumentOutOfRangeException.ThrowIfGreaterThan((long)width * height, int.MaxValue, nameof(height));
        (Fx, Fy, Cx, Cy) = (Checked(fx, 1e-3, nameof(fx)), Checked(fy, 1e-3, nameof(fy)), Checked(cx, 0, nameof(cx)), Checked(cy, 0, nameof(cy)));
    }

    /// <summary>The pixels in a row.</summary>
    public int Width { get; }

    /// <summary>The number of rows.</summary>
    public int Height { get; }

    /// <summary>The horizontal focal length.</summary>
    public double Fx { get; }

    /// <summary>The vertical focal length.</summary>
    public double Fy { get; }

    /// <summary>The column of the principal point.</summary>
    public double Cx { get; }

    /// <summary>The row of the principal point.</summary>
    public double Cy { get; }

    /// <summary>The depth units in a metre: 1000 by default, and 1 for depths that are already in metres.</summary>
    public double DepthScale
    {
        get;
        init => field = Rule.Positive.Check(value, nameof(DepthScale));
    } = 1000;

    /// <summary>Whether 65,535 in a frame of <see cref="ushort"/> is a true depth, and not the mark of a saturated pixel.</summary>
    public bool KeepSaturated { get; init; }

    internal double RayX(int pixel) => (pixel % Width - Cx) / Fx;

    internal double RayY(int pixel) => (pixel / Width - Cy) / Fy;

    private static double Checked(double value, double least, string name) =>
        Math.Abs(value) >= least && Math.Abs(value) <= 1e9
            ? value
            : throw Rule.Refuse(name, least > 0 ? "a focal length in pixels" : "a position in pixels", value);
}
