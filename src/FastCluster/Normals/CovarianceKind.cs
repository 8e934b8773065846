namespace FastCluster;

/// <summary>The shapes that the components of a <see cref="GaussianMixture"/> may take.</summary>
public enum CovarianceKind
{
    /// <summary>Each is any ellipsoid.</summary>
    Full,

    /// <summary>Each is an ellipsoid along the columns.</summary>
    Diagonal,

    /// <summary>All are the same ellipsoid.</summary>
    Tied,

    /// <summary>Each is a ball of its own size.</summary>
    Spherical,
}
