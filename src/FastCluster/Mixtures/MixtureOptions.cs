namespace FastCluster;

/// <summary>What a <see cref="GaussianMixture"/> does with a row that lacks some values.</summary>
public enum MixtureMissing
{
    /// <summary>The row counts by the density of the values that it has, which is exact for values missing at random.</summary>
    Auto,

    /// <summary>The row is left out, and counted as noise.</summary>
    Drop,
}

/// <summary>How a mixture fills a gap.</summary>
public enum MixtureImputation
{
    /// <summary>With its expected value, given the row's others. It has the least squared error, and may lie between clusters.</summary>
    Mean,

    /// <summary>With a draw from its distribution, given the row's others, which keeps the spread and the shapes.</summary>
    Draw,
}
