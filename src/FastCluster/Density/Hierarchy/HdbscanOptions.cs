namespace FastCluster;

/// <summary>Which branches of its condensed tree <see cref="Hdbscan"/> takes as the clusters.</summary>
public enum ClusterSelection
{
    /// <summary>Excess of mass: those that last longest for the most rows.</summary>
    Eom,

    /// <summary>Those that split no further, which are more and smaller.</summary>
    Leaf,
}

/// <summary>What <see cref="Hdbscan"/> does with a row that lacks some values.</summary>
public enum HdbscanMissing
{
    /// <summary>As <see cref="DbscanMissing.Auto"/>: it aims at the clusters that the complete data would have given.</summary>
    Auto,

    /// <summary>The row is left out, and counted as noise.</summary>
    Drop,
}
