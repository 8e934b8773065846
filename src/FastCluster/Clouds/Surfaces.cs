using System.Collections.Immutable;
using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Clouds;

/// <summary>The ground and the planes that a fit removed, in memory of their own.</summary>
internal sealed class Surfaces
{
    private readonly PinnedArena memory = new();

    public Surfaces(Terrain? ground, ReadOnlySpan<Slab> planes) =>
        (Ground, Planes) = (ground is { } found ? found with { Heights = found.Heights.Copy(memory) } : null, planes.ToArray());

    public static Surfaces None { get; } = new(ground: null, []);

    /// <summary>Its view of the heights does not keep this object alive.</summary>
    public Terrain? Ground { get; }

    public Slab[] Planes { get; }

    /// <summary>Which way is up, for the boxes of what stood on them; null if nothing was removed.</summary>
    public Point3? Up => Ground is not null ? new(0, 0, 1) : Planes is [var first, ..] ? first.Normal : null;

    public bool Hold<T>(ReadOnlySpan<T> point)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        bool isHeld =
            Ground?.Holds(new(double.CreateTruncating(point[0]), double.CreateTruncating(point[1]), double.CreateTruncating(point[2]))) == true;
        foreach (var plane in Planes)
            isHeld |= plane.Holds(point);
        GC.KeepAlive(memory);
        return isHeld;
    }

    /// <summary>Each plane's a, b, c and d, for points that were divided by <paramref name="unit"/>.</summary>
    public ImmutableArray<ImmutableArray<double>> Equations(double unit) =>
        [.. Planes.Select(own => ImmutableArray.Create(own.Normal.X, own.Normal.Y, own.Normal.Z, -own.Normal.Dot(own.Origin) * unit))];
}
