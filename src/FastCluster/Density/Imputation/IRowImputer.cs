using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>One of the ways of Xue and Wang (2021) to fill a row from its neighbours.</summary>
internal interface IRowImputer
{
    /// <summary>Whether it needs the neighbours' clusters and whole rows, and not just their distances and their values in the gaps.</summary>
    static abstract bool UsesClusters { get; }

    /// <summary>Fills the gaps of the neighbourhood's row. There is at least one neighbour, and their values may be overwritten.</summary>
    static abstract void Impute<T, TDonors>(ref Neighborhood<T> neighbors, in TDonors donors, ScratchArena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TDonors : IDonors<T>;
}
