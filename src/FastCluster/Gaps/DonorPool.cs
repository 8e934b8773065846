using System.Numerics;
using FastCluster.Data;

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

    /// <summary>The donors must be complete rows. It also leaves each row at its likeliest place in the imputation.</summary>
    public static DonorPool<T> Of(in DonorImputation<T> imputation, RowWeights rowWeights, int usableRows, Arena arena)
    {
        var (rows, incomplete, lookalikes) = (imputation.Filled, imputation.Incomplete, imputation.Lookalikes);
        var points = arena.RentColumns<T>(rows.Rows + (Places - 1) * incomplete.Length, rows.Count);
        var weights = arena.Rent<double>(points.Rows);
        Span<double> donor = arena.Rent<double>(rows.Count);

        // Rows spread over places that are partly wrong, which thins every cluster's edge. More weight makes up for that.
        double boost = Math.Sqrt((double)usableRows / (usableRows - incomplete.Length));
        for (int row = 0; row < rows.Rows; row++)
            weights[row] = rowWeights[row] * boost;
        for (int query = 0; query < incomplete.Length; query++)
        {
            var odds = lookalikes.OddsOf(query)[..Math.Min(Places, lookalikes.Of(query).Length)];
            double total = 0,
                weight = weights[incomplete[query]];
            foreach (byte own in odds)
                total += own;
            for (int rank = Places - 1; rank >= 0; rank--)
            {
                int point = rank == 0 ? incomplete[query] : rows.Rows + (Places - 1) * query + rank - 1;
                bool isPossible = rank < odds.Length && odds[rank] > 0;
                weights[point] = isPossible ? weight * odds[rank] / total : 0;
                donor.Fill(double.NaN);
                if (isPossible)
                    imputation.Filler.Donors.ReadDoubles(lookalikes.Of(query)[rank], donor);
                imputation.Refill(query, donor);
                rows.Slice(incomplete[query], 1).CopyTo(points.Slice(point, 1));
            }
        }
        rows.CopyTo(points);
        return new(points, new(weights));
    }
}
