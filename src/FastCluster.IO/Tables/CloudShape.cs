namespace FastCluster.IO.Tables;

/// <summary>The layout of a point cloud. It is organised like an image when <paramref name="Height"/> is above 1.</summary>
internal sealed record CloudShape(int Width, int Height, string Viewpoint = CloudShape.Origin)
{
    public const string Origin = "0 0 0 1 0 0 0";

    public static readonly string[] Axes = ["x", "y", "z"];

    public bool IsImage => Width > 0 && (Height > 1 || Camera is not null);

    /// <summary>The camera of a depth image.</summary>
    public DepthCamera? Camera { get; init; }
}
