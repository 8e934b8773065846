using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Gaps;

/// <summary>
/// Fills a row from its donors by drawing one at random. A best guess would not do: it lies between the places where the row could
/// be, and joins clusters that are apart.
/// </summary>
/// <param name="Known">The rows, with their gaps.</param>
/// <param name="Donors">The same rows, with first guesses in the gaps of those that may be donors.</param>
/// <param name="DonorMetric">How near neighbours are.</param>
internal readonly record struct DonorDraw<T>(Columns<T> Known, Columns<T> Donors, DonorMetric DonorMetric)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int NearDonors = 8;

    /// <summary>A regression adds errors of its own to the donors' scatter, which would break thin clusters unless some is taken back.</summary>
    private const double ShrinkToMean = 0.25;

    /// <summary>The distribution of the rows.</summary>
    public NormalRegression Global { get; init; }

    /// <summary>The distribution of a row's difference from the mean of its donors.</summary>
    public NormalRegression Local { get; init; }

    /// <summary>Whether rows that could all be its neighbours lie apart in the columns that it lacks, so that it may be at either place.</summary>
    public bool IsAmbiguous(ReadOnlySpan<double> row, ReadOnlySpan<int> inRadius)
    {
        for (int rank = 1; rank < Math.Min(inRadius.Length, NearDonors); rank++)
        {
            if (!Agree(row, inRadius[0], inRadius[rank]))
                return true;
        }
        return false;
    }

    /// <summary>Writes a query, with its gaps filled, to <paramref name="row"/>.</summary>
    public void Fill(FillMethod method, in NearestDonors<T> nearestDonors, int query, Rng rng, Span<double> row, ScratchArena arena)
    {
        nearestDonors.Queries.ReadDoubles(query, row);
        var donors = nearestDonors.Of(query);
        var odds = nearestDonors.OddsOf(query);
        if (donors.IsEmpty)
            Global.Fill(row);
        else if (method == FillMethod.Donor)
            Copy(row, donors, odds, rng);
        else
            Regress(row, donors, odds, rng, arena);
    }

    /// <summary>The mean of the nearest donors in a column; 0 if there is none.</summary>
    public double LocalMean(ReadOnlySpan<int> donors, int column)
    {
        var near = donors[..Math.Min(donors.Length, NearDonors)];
        double mean = 0;
        foreach (int donor in near)
            mean += double.CreateTruncating(Donors[donor, column]) / near.Length;
        return mean;
    }

    /// <summary>Draws a rank by its weight, and takes it out. A rank that has no weight comes only after all that have.</summary>
    private static int DrawRank(Span<int> weights, ref Rng rng)
    {
        int total = 0;
        foreach (int weight in weights)
            total += Math.Max(weight, 0);
        int rank = total == 0 ? weights.IndexOf(0) : 0;
        for (int left = rng.Next(total); total > 0 && left >= weights[rank]; rank++)
            left -= Math.Max(weights[rank], 0);
        weights[rank] = -1;
        return rank;
    }

    /// <summary>A local residual draw (Schenker and Taylor 1996): a copy, moved by what the row's difference from its donor predicts.</summary>
    private void Regress(Span<double> row, ReadOnlySpan<int> donors, ReadOnlySpan<byte> odds, Rng rng, ScratchArena arena)
    {
        using var scope = arena.Open();
        Span<double> start = arena.Copy<double>(row), difference = arena.Rent<double>(row.Length);
        // The mean of two places lies in neither.
        double shrinkage = IsAmbiguous(row, donors) ? 0 : ShrinkToMean;
        int donor = Copy(start, donors, odds, rng);
        for (int column = 0; column < row.Length; column++)
        {
            double drawn = double.IsNaN(row[column]) ? start[column] : double.CreateTruncating(Donors[donor, column]);
            start[column] = shrinkage == 0 ? drawn : double.Lerp(drawn, LocalMean(donors, column), shrinkage);
            difference[column] = row[column] - start[column];
        }
        Local.Fill(difference);
        for (int column = 0; column < row.Length; column++)
        {
            if (double.IsNaN(row[column]))
                row[column] = start[column] + difference[column];
        }
    }

    /// <summary>Draws donors until the row is whole, and returns the first. What none of them knows is that one's first guess.</summary>
    private int Copy(Span<double> row, ReadOnlySpan<int> donors, ReadOnlySpan<byte> odds, Rng rng)
    {
        Span<int> weights = (stackalloc int[NearestSixteen.Count])[..donors.Length];
        for (int rank = 0; rank < weights.Length; rank++)
            weights[rank] = odds[rank];
        int first = donors[DrawRank(weights, ref rng)];
        bool isWhole = TakeFrom(Known, first, row);
        for (int drawn = 1; drawn < donors.Length && !isWhole; drawn++)
            isWhole = TakeFrom(Known, donors[DrawRank(weights, ref rng)], row);
        if (!isWhole)
            TakeFrom(Donors, first, row);
        return first;
    }

    private static bool TakeFrom(in Columns<T> values, int donor, Span<double> row)
    {
        bool isWhole = true;
        for (int column = 0; column < row.Length; column++)
        {
            if (!double.IsNaN(row[column]))
                continue;
            row[column] = double.CreateTruncating(values[donor, column]);
            isWhole &= !double.IsNaN(row[column]);
        }
        return isWhole;
    }

    private bool Agree(ReadOnlySpan<double> row, int first, int second)
    {
        double sum = 0;
        for (int column = 0; column < row.Length; column++)
        {
            if (double.IsNaN(row[column]) && double.CreateTruncating(Donors[first, column] - Donors[second, column]) is var difference)
                sum = DonorMetric.Norm.Add(sum, difference);
        }
        return sum <= DonorMetric.Limit;
    }
}
