using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Centroid;

/// <summary>
/// MM k-means (Beikmohammadi 2022). Each step fills a row's gaps from its own centre, assigns the filled rows, and moves each centre
/// to their mean. The filled table is never stored: a block is filled just before it is compared, and the mean follows from counts.
/// </summary>
internal readonly struct Majorization<T>(int clusters, int columns, Arena arena) : ILloydRule<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The centres laid out as the data is, so that a vector of labels picks a vector of values.</summary>
    private readonly Columns<T> centerRows = arena.RentColumns<T>(clusters, columns);

    public static bool Carries => true;

    public void BeginPass(Columns<T> centers) => centers.TransposeTo(centerRows);

    public bool TryFill(Columns<T> block, in RunValues<T> labels, Columns<T> filled)
    {
        CenterDistance.FillFrom(block, centerRows, labels, filled);
        return true;
    }

    /// <summary>A newcomer's gaps still hold its old centre's values, so the difference is carried into this one step's mean.</summary>
    public void OnMove(in Columns<T> points, int row, double weight, ReadOnlySpan<double> from, ReadOnlySpan<double> to, in Tally tally) =>
        ClusterSums.AddInGaps(points, row, weight, from, to, tally.Carried);

    /// <summary>The mean of the known values, of the gaps as this centre filled them, and of what newcomers carried.</summary>
    public double NewCenter(in Tally tally, int column, double old, double origin) =>
        origin + (tally.Sums[column] + tally.Gaps[column] * (old - origin) + tally.Carried[column]) / tally.Weight;
}
