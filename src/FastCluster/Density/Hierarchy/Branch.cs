namespace FastCluster.Density;

/// <summary>A cluster of the condensed tree, which lasts while the distance falls from its birth to its end.</summary>
internal struct Branch
{
    public const int NoParent = -1;

    /// <summary>A parent comes after its children, so the root is last.</summary>
    public int Parent;

    /// <summary>Its points at birth, which include those of its descendants.</summary>
    public int Size;

    /// <summary>The distance below which it is apart from its siblings; infinite for the root.</summary>
    public double Birth;

    /// <summary>The distance below which it splits or vanishes.</summary>
    public double End;

    /// <summary>The least end among it and its descendants, as <see cref="Glosh"/> takes it.</summary>
    public double Densest;

    /// <summary>Its excess of mass: the sum, over its points, of the span of 1 / distance for which each stays in it.</summary>
    public double Stability;

    public bool IsLeaf;
}
