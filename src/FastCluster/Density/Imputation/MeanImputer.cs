using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>The baseline of Xue and Wang (2021): each missing value is the mean of the neighbours' values.</summary>
internal readonly struct MeanImputer : IRowImputer
{
    public static bool UsesClusters => false;

    public static void Impute<T, TDonors>(ref Neighborhood<T> neighbors, in TDonors donors, ScratchArena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TDonors : IDonors<T>
    {
        Span<T> row = neighbors.Row;
        for (int column = 0; column < row.Length; column++)
        {
            if (T.IsNaN(row[column]))
                row[column] = T.CreateTruncating(GaussianImputer.Center(neighbors.Values[column]));
        }
    }
}
