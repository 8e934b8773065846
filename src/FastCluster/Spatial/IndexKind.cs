using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>The indexes, in the order that <see cref="IndexChoice{T}"/> tries them. The tool's JSON uses these names.</summary>
internal enum IndexKind
{
    /// <summary><see cref="AllPairs{T}"/>, where no index would pay.</summary>
    AllPairs,

    /// <summary>A <see cref="CellGrid{T}"/>, for up to three columns.</summary>
    Grid,

    /// <summary>A <see cref="Spatial.SphereGrid"/>, for latitudes and longitudes.</summary>
    SphereGrid,

    /// <summary>A <see cref="WideIndex"/>, for many columns.</summary>
    Wide,

    /// <summary>A <see cref="FlatIndex{T}"/>, for queries with gaps in many columns.</summary>
    Flat,

    /// <summary>A kd-tree with leaves of 64 floats, for a <see cref="SelfJoin"/>.</summary>
    TreeJoin,

    /// <summary>A <see cref="KdIndex{T}"/>.</summary>
    Tree,
}

/// <summary>What an index is wanted for.</summary>
internal enum SearchKind
{
    /// <summary>The points within a radius of each point.</summary>
    Radius,

    /// <summary>The k nearest points to each point.</summary>
    Nearest,

    /// <summary>The k nearest points to queries that lack values.</summary>
    NearestWithGaps,
}

/// <summary>Work that can be done over more than one kind of index.</summary>
internal interface IIndexUser
{
    /// <summary>Builds the index and does the work. Returns false, having done none of it, if the build fails on these points.</summary>
    bool TryRun(IndexKind kind, Scheduler scheduler);
}
