using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Gaps;

/// <summary>Tries each way of filling on the queries from <c>first</c> on, some of whose known values were hidden.</summary>
internal readonly struct FillTrial<T>(DonorDraw<T> donorDraw, NearestDonors<T> nearestDonors, int first, int seed)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Below 1, so that a few wild misses, which only turn their rows into noise, do not decide the trial.</summary>
    private const double LossPower = 0.75;
    private const int Grain = 64;

    private static ReadOnlySpan<FillMethod> Candidates => [FillMethod.Donor, FillMethod.Regression];

    /// <summary>
    /// Gives each query from <paramref name="first"/> on the gaps of an earlier one. One that has gaps of its own loses only a tenth of
    /// its values, and never the last.
    /// </summary>
    public static void HideValues(Columns<T> queries, int first, ref Rng rng)
    {
        for (int query = first; query < queries.Rows; query++)
        {
            int model = rng.Next(first), known = 0;
            for (int column = 0; column < queries.Count; column++)
                known += T.IsNaN(queries[query, column]) ? 0 : 1;
            int toHide = known == queries.Count ? known : Math.Min(Math.Max(1, known / 10), known - 1);
            for (int step = 0; step < queries.Count && toHide > 0; step++)
            {
                int column = (model + step) % queries.Count;
                if (!T.IsNaN(queries[model, column]) || T.IsNaN(queries[query, column]))
                    continue;
                queries[query, column] = T.NaN;
                toHide--;
            }
        }
    }

    public FillMethod FindWinner(Scheduler scheduler)
    {
        int rows = nearestDonors.Queries.Rows - first;
        var losses = scheduler.Scratch.RentColumns<double>(Candidates.Length, Scheduler.ChunkCount(rows, Grain));
        scheduler.For(rows, Grain, (Self: this, Losses: losses), static (ref job, chunk) => job.Self.Try(chunk, job.Losses[chunk.Index]));
        return Candidates[Math.Max(0, TensorPrimitives.IndexOfMin<double>(losses.SumColumns()))];
    }

    private void Try(Chunk chunk, Span<double> losses)
    {
        losses.Clear();
        Span<double> truth = chunk.Scratch.Rent<double>(donorDraw.Known.Count),
            guess = chunk.Scratch.Rent<double>(donorDraw.Known.Count);
        for (int query = first + chunk.Start; query < first + chunk.End; query++)
        {
            donorDraw.Known.ReadDoubles(nearestDonors.Origins[query], truth);
            for (int method = 0; method < losses.Length; method++)
            {
                donorDraw.Fill(Candidates[method], nearestDonors, query, new Rng(seed, 1L << 32 | (uint)query), guess, chunk.Scratch);
                for (int column = 0; column < truth.Length; column++)
                {
                    if (Math.Abs(guess[column] - truth[column]) is > 0 and var error)
                        losses[method] += Math.Pow(error, LossPower);
                }
            }
        }
    }
}
