using FastCluster.Data;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Gaps;

internal static class NeighborVote
{
    /// <summary>Room for each row's confidence, with that of the rows that have no vote; empty if no row is incomplete.</summary>
    public static float[] NewConfidence(Dataset data)
    {
        float[] confidence = new float[data.IncompleteRowCount > 0 ? data.RowCount : 0];
        for (int row = 0; row < confidence.Length; row++)
            confidence[row] = data.Mask.IsBlank(row) ? 0 : 1;
        return confidence;
    }
}

/// <summary>Gives each row that could be in several places the label that its donors vote for, which may empty a cluster.</summary>
internal readonly ref struct NeighborVote<T>(DonorImputation<T> imputation, Span<int> labels, int minPoints, Span<float> confidence)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Grain = 1024;

    private readonly Span<int> labels = labels;

    /// <summary>Unless it is empty, this gets the donors' support for each incomplete row's label.</summary>
    private readonly Span<float> confidence = confidence;

    /// <summary>Labels change only after every vote is in, since voters may be incomplete too.</summary>
    private Buffer<int> Winners { get; init; }

    /// <summary>A row that changes cluster is no longer core. <paramref name="isCore"/> may be empty.</summary>
    public void Hold(Span<bool> isCore, Scheduler scheduler)
    {
        var winners = scheduler.Scratch.Rent<int>(imputation.Incomplete.Length);
        scheduler.For(winners.Length, Grain, this with { Winners = winners }, static (ref self, chunk) => self.Count(chunk));
        for (int query = 0; query < winners.Length; query++)
        {
            int row = imputation.Incomplete[query];
            if (!isCore.IsEmpty && labels[row] != winners[query])
                isCore[row] = false;
            labels[row] = winners[query];
        }
    }

    private void Count(Chunk chunk)
    {
        var (donorDraw, nearestDonors) = (imputation.DonorDraw, imputation.NearestDonors);
        Span<int> ballots = stackalloc int[NearestSixteen.Count];
        Span<double> values = chunk.Scratch.Rent<double>(nearestDonors.Queries.Count);
        for (int query = chunk.Start; query < chunk.End; query++)
        {
            int row = imputation.Incomplete[query];
            Winners[query] = labels[row];
            nearestDonors.Queries.ReadDoubles(query, values);
            // A median of draws has had its vote already.
            bool isAmbiguous = imputation.HasCompleteDonors && donorDraw.IsAmbiguous(values, nearestDonors.InRadiusOf(query));
            if (!isAmbiguous && confidence.IsEmpty)
                continue;
            var vote = nearestDonors.VoteOn(query, labels, ballots);
            if (isAmbiguous)
                Winners[query] = vote.Winner();
            if (Winners[query] != labels[row])
            {
                // Its values must lie where its label says.
                donorDraw.Donors.ReadDoubles(nearestDonors.Of(query)[ballots.IndexOf(Winners[query])], values);
                imputation.Refill(query, values);
            }
            if (!confidence.IsEmpty)
                confidence[row] = vote.Share(Winners[query], minPoints);
        }
    }
}
