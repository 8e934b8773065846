using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Gaps;

/// <summary>Finds each incomplete row's donors, chooses how to fill from them, and then fills it.</summary>
internal readonly struct DonorImputation<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>In so few columns any regression lands between clusters, and complete rows are common, so gaps are copied from those.</summary>
    private const int MaxNarrowColumns = 3, MinCompleteDonors = 16;
    private const int ModelRows = 2048, TrialRows = 1024, RowGrain = 256;

    /// <summary>An odd number, so that their median is one of them.</summary>
    private const int Draws = 5;

    private readonly int seed;

    public DonorImputation(Columns<T> known, Buffer<int> incomplete, DonorMetric donorMetric, int seed, Scheduler scheduler)
    {
        (Incomplete, this.seed) = (incomplete, seed);
        var (arena, rng) = (scheduler.Scratch, new Rng(seed));
        var complete = known.Count <= MaxNarrowColumns ? RowSelection.Complete(known, scheduler) : default;
        bool narrow = HasCompleteDonors = complete.Length >= MinCompleteDonors;
        var donors = narrow ? complete : RowSelection.Lacking(known, 0, known.Count - 1, scheduler);
        DonorDraw = new DonorDraw<T>(known, known, donorMetric);
        if (!narrow)
        {
            var global = NormalRegression.Fit(known, rng.Sample(donors, ModelRows, arena), scheduler);
            DonorDraw = DonorDraw with { Donors = global.Filled(known, scheduler), Global = global };
        }

        // The trial's rows follow the incomplete ones, so that one search serves both.
        var trial = rng.Sample(donors, narrow ? 0 : TrialRows, arena);
        var origins = arena.Rent<int>(incomplete.Length + trial.Length);
        incomplete.Span.CopyTo(origins);
        trial.Span.CopyTo(origins.Span[incomplete.Length..]);
        var queries = scheduler.Gather(known, origins);
        FillTrial<T>.HideValues(queries, incomplete.Length, ref rng);
        NearestDonors = new NearestDonors<T>(queries, origins, DonorDraw.Donors, donors, donorMetric, scheduler);

        if (!narrow)
            DonorDraw = DonorDraw with { Local = FitDifferences(rng.Sample(RowSelection.All(queries.Rows, arena), ModelRows, arena), scheduler) };
        Method = narrow ? FillMethod.Donor : new FillTrial<T>(DonorDraw, NearestDonors, incomplete.Length, seed).FindWinner(scheduler);
        Filled = scheduler.Copy(known);
    }

    /// <summary>The rows to fill, which are the first queries of <see cref="NearestDonors"/>.</summary>
    public Buffer<int> Incomplete { get; }

    public NearestDonors<T> NearestDonors { get; }

    public DonorDraw<T> DonorDraw { get; }

    public FillMethod Method { get; }

    public bool HasCompleteDonors { get; }

    public Columns<T> Filled { get; }

    /// <summary>
    /// Fills every gap of <see cref="Filled"/>: from a complete donor by one draw, and otherwise with the median of several, since in many
    /// columns their errors add up to a distance.
    /// </summary>
    public void Fill(Scheduler scheduler) => scheduler.For(Incomplete.Length, RowGrain, this, static (ref self, chunk) => self.Fill(chunk));

    /// <summary>Replaces what an incomplete row was filled with.</summary>
    public void Refill(int query, ReadOnlySpan<double> values) => RowByRow.WriteGaps(DonorDraw.Known, Filled, Incomplete[query], values);

    private NormalRegression FitDifferences(Buffer<int> sample, Scheduler scheduler)
    {
        var differences = scheduler.Scratch.RentColumns<double>(sample.Length, DonorDraw.Known.Count);
        for (int at = 0; at < sample.Length; at++)
        {
            for (int column = 0; column < differences.Count; column++)
            {
                double value = double.CreateTruncating(DonorDraw.Known[NearestDonors.Origins[sample[at]], column]);
                differences[at, column] = value - DonorDraw.LocalMean(NearestDonors.Of(sample[at]), column);
            }
        }
        return NormalRegression.Fit(differences, RowSelection.All(sample.Length, scheduler.Scratch), scheduler);
    }

    private void Fill(Chunk chunk)
    {
        var draws = chunk.Scratch.RentColumns<double>(Filled.Count, HasCompleteDonors ? 1 : Draws);
        Span<double> values = stackalloc double[draws.Count];
        for (int query = chunk.Start; query < chunk.End; query++)
        {
            for (int draw = 0; draw < draws.Count; draw++)
                DonorDraw.Fill(Method, NearestDonors, query, new Rng(seed, (draw + 1L) << 32 | (uint)query), draws[draw], chunk.Scratch);
            for (int column = 0; draws.Count > 1 && column < Filled.Count; column++)
            {
                if (!T.IsNaN(NearestDonors.Queries[query, column]))
                    continue;
                draws.ReadRow(column, values);
                values.Sort();
                draws[column, 0] = values[draws.Count / 2];
            }
            Refill(query, draws[0]);
        }
    }
}
