using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Gaps;

/// <summary>
/// The rows as they are expected to lie, for a scan that takes weights. An incomplete row is at each of the places that its nearest donors
/// suggest, with a share of its weight. So a thin cluster is mended wherever any of those fits, and no single unlucky
/// draw decides anything.
/// </summary>
/// <param name="Points">Every row, with the incomplete ones at their likeliest places; and then their other places.</param>
/// <param name="Weights">One for each.</param>
internal readonly record struct DonorPool<T>(Columns<T> Points, RowWeights Weights)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Past this many rows, one draw for each spares the time and the memory.</summary>
    public const int MaxRows = 2_000_000;

    /// <summary>With more, unlikely places begin to join clusters that lie close together.</summary>
    private const int Places = 3;

    private const int Grain = 1024;

    /// <summary>The donors must be complete rows. It also leaves each row at its likeliest place in the imputation.</summary>
    public static DonorPool<T> Of(in DonorImputation<T> imputation, RowWeights rowWeights, int usableRows, int minPoints, Scheduler scheduler)
    {
        var (rows, incomplete) = (imputation.Filled, imputation.Incomplete);
        var points = scheduler.Scratch.RentColumns<T>(rows.Rows + (Places - 1) * incomplete.Length, rows.Count);
        var weights = scheduler.Scratch.Rent<double>(points.Rows);

        // Rows spread over places that are partly wrong, which thins every cluster's edge. More weight makes up for that.
        double boost = Math.Sqrt((double)usableRows / (usableRows - incomplete.Length));
        for (int row = 0; row < rows.Rows; row++)
            weights[row] = Raised(rowWeights[row], boost, minPoints);
        scheduler.For(incomplete.Length, Grain, (Imputation: imputation, Points: points, Weights: weights), static (ref job, chunk) =>
        {
            for (int query = chunk.Start; query < chunk.End; query++)
                Spread(job.Imputation, query, job.Points, job.Weights);
        });
        rows.CopyTo(points);
        return new(points, new(weights));
    }

    /// <summary>
    /// The weight under which a row among its like is core just when their weights, boosted, and its own, as given, add up to min-points.
    /// Its own is not boosted, so however few rows are complete, none becomes core by itself that would not have been.
    /// </summary>
    private static double Raised(double weight, double boost, int minPoints) =>
        weight <= 0 ? weight * boost : weight >= minPoints ? weight : weight * boost * minPoints / (minPoints + weight * (boost - 1));

    private static void Spread(in DonorImputation<T> imputation, int query, in Columns<T> points, Buffer<double> weights)
    {
        var (filled, known, row) = (imputation.Filled, imputation.DonorDraw.Known, imputation.Incomplete[query]);
        var donors = imputation.NearestDonors.Of(query);
        var odds = imputation.NearestDonors.OddsOf(query)[..Math.Min(Places, donors.Length)];
        double total = 0, weight = weights[row];
        foreach (byte own in odds)
            total += own;
        for (int rank = 0; rank < Places; rank++)
        {
            var (target, point) = rank == 0 ? (filled, row) : (points, filled.Rows + (Places - 1) * query + rank - 1);
            bool isPossible = rank < odds.Length && odds[rank] > 0;
            weights[point] = isPossible ? weight * odds[rank] / total : 0;
            for (int column = 0; column < known.Count; column++)
                target[point, column] = known[isPossible && T.IsNaN(known[row, column]) ? donors[rank] : row, column];
        }
    }
}
