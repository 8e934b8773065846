using FastCluster.Data;
using FastCluster.Gaps;
using FastCluster.Threading;

namespace FastCluster.Fuzzy;

/// <summary>
/// The imputing strategies of Timm, Döring and Kruse (2002). After each pass a gap takes the value of the row's strongest centre, or of
/// all centres by their weights, and the next pass measures the filled row. The other strategies guess only for the result.
/// </summary>
internal readonly struct CenterImputation<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly bool fromStrongest;

    public CenterImputation(FuzzyMissing missing, Columns<T> points, bool hasGaps, Buffer<double> firstGuesses, Scheduler scheduler)
    {
        fromStrongest = missing == FuzzyMissing.NearestCenter;
        if (hasGaps && missing is FuzzyMissing.NearestCenter or FuzzyMissing.WeightedCenters)
            SimpleFill.Fill(Filled = scheduler.Copy(points), firstGuesses, scheduler);
    }

    /// <summary>The rows with the last pass's guesses, if those feed back.</summary>
    public Columns<T> Filled { get; }

    public bool FeedsBack => Filled.Count > 0;

    /// <summary>Writes a guess at every value of the batch. <paramref name="totals"/> is room for a number for each row.</summary>
    public void Guess(in Batch batch, Columns<double> centers, Columns<double> guesses, Span<double> totals)
    {
        if (fromStrongest)
        {
            for (int row = 0; row < batch.Rows; row++)
                guesses.WriteRow(row, centers[batch.StrongestCluster(row)]);
            return;
        }

        totals.Clear();
        for (int cluster = 0; cluster < centers.Count; cluster++)
            TensorPrimitives.Add(totals, batch.Weights[cluster], totals);
        for (int column = 0; column < centers.Rows; column++)
        {
            guesses[column].Clear();
            for (int cluster = 0; cluster < centers.Count; cluster++)
                TensorPrimitives.MultiplyAdd(batch.Weights[cluster], centers[column, cluster], guesses[column], guesses[column]);
            TensorPrimitives.Divide(guesses[column], totals, guesses[column]);
        }
    }
}
