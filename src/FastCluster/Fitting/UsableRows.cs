using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Fitting;

/// <summary>The rows that a centre-based algorithm works on, side by side: all but the blank ones, or only the complete ones.</summary>
internal readonly struct UsableRows<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Of the rows' variance to a typical squared distance. Past it, the usual tolerance would let centres stop anywhere.</summary>
    private const double MaxVarianceRatio = 1e6;

    public UsableRows(in FitInput<T> input, bool completeOnly, Scheduler scheduler)
    {
        FarValues.RequireScalable(input);
        var (points, mask) = (input.Points, input.Mask);
        (AreCompleteOnly, HasGaps) = (completeOnly, !completeOnly && mask.IncompleteRows > 0);
        if (mask.BlankRows + (completeOnly ? mask.IncompleteRows : 0) > 0)
        {
            Origins = RowSelection.Lacking(mask, points.Rows, 0, completeOnly ? 0 : points.Count - 1, scheduler);
            points = scheduler.Gather(points, Origins);
        }
        Points = points;

        var unweighted = ColumnSummaries.Of(points, scheduler);
        RequireSquarable(unweighted, points.Rows);
        (Weights, WeightUnit, LeastWeight, CountedRows) = ScaledWeights(input.Weights, Origins, points.Rows, scheduler.Scratch);
        Summaries = Weights.IsEmpty ? unweighted : ColumnSummaries.Of(points, Weights, scheduler);
        Means = scheduler.Scratch.Rent<double>(points.Count);
        double meanVariance = 0;
        for (int column = 0; column < points.Count; column++)
        {
            Means[column] = Summaries[column].Mean;
            meanVariance += Summaries[column].Variance / points.Count;
        }

        double typical = FarValues.TypicalDistance(points);
        HasFarValues = typical > 0 && meanVariance * points.Count > MaxVarianceRatio * typical * typical;
        if (HasFarValues && !T.IsNormal(T.CreateTruncating(typical * typical * 1e-8)))
            throw new InvalidInputException($"Most values are only {typical:G3} apart, which is too little to square. Scale the columns.");
        Spread = HasFarValues ? typical * typical : meanVariance;
    }

    public Columns<T> Points { get; }

    public bool AreCompleteOnly { get; }

    public bool HasGaps { get; }

    /// <summary>Each row's weight over <see cref="WeightUnit"/>; empty if all are alike.</summary>
    public Buffer<double> Weights { get; }

    /// <summary>What a scaled weight of 1 stands for: near the largest, so that weighted sums are about as large as plain ones.</summary>
    public double WeightUnit { get; }

    /// <summary>The least of <see cref="Weights"/> that is not zero.</summary>
    public double LeastWeight { get; }

    /// <summary>The rows that have any weight.</summary>
    public int CountedRows { get; }

    public Buffer<ColumnSummary> Summaries { get; }

    public Buffer<double> Means { get; }

    /// <summary>Whether the variance comes from <see cref="FarValues"/>, or from tight groups that lie as far apart.</summary>
    public bool HasFarValues { get; }

    /// <summary>The columns' mean variance, or among far values a typical squared distance: what a tolerance is a share of.</summary>
    public double Spread { get; }

    /// <summary>Where each row came from; empty if none was left out.</summary>
    private Buffer<int> Origins { get; }

    public int OriginOf(int row) => Origins.IsEmpty ? row : Origins[row];

    /// <summary>Spreads the usable rows' labels over all rows; the others get −1.</summary>
    public void Scatter(ReadOnlySpan<int> own, Span<int> labels)
    {
        if (own.Length == labels.Length)
        {
            own.CopyTo(labels);
            return;
        }
        labels.Fill(-1);
        for (int row = 0; row < own.Length; row++)
            labels[Origins[row]] = own[row];
    }

    /// <summary>A warning if one value, or one unscaled column, would decide everything.</summary>
    public string[] Warnings(in FitInput<T> input, bool rangesMatter) =>
        FarValues.Warnings(input.Source, Summaries, input.Scales) is [_, ..] far ? far
        : rangesMatter ? UnequalRanges.Warnings(input.Source, Summaries)
        : [];

    /// <summary>A point amid most rows, about which their sums keep their precision.</summary>
    public Buffer<double> Middle(Arena arena)
    {
        var middle = arena.Copy<double>(Means);
        for (int column = 0; HasFarValues && column < middle.Length; column++)
            middle[column] = FarValues.TypicalValue<T>(Points[column]) is var median && double.IsNaN(median) ? middle[column] : median;
        return middle;
    }

    private static (Buffer<double> Weights, double Unit, double Least, int Counted) ScaledWeights(
        RowWeights given,
        Buffer<int> origins,
        int rows,
        Arena arena
    )
    {
        given.RequireNotNegative();
        if (given.IsEmpty || rows == 0)
            return (default, 1, 1, rows);
        var weights = origins.IsEmpty ? arena.Copy<double>(given.Values) : given.Values.Gather(origins, arena);
        double most = TensorPrimitives.Max<double>(weights);
        if (most == 0)
            throw new InvalidInputException("Every row that could be used has a weight of zero.");

        if (TensorPrimitives.Min<double>(weights) == most)
            return (default, most, 1, rows);
        (double unit, double least, int counted) = (Math.ScaleB(1, Math.ILogB(most)), double.PositiveInfinity, 0);
        foreach (ref double weight in weights)
            (least, counted) = (weight /= unit) > 0 ? (Math.Min(least, weight), counted + 1) : (least, counted);
        return (weights, unit, least, counted);
    }

    /// <summary>Squared distances must fit in T with room for a chunk's sum of them, and their sum over all rows in a double.</summary>
    private static void RequireSquarable(ReadOnlySpan<ColumnSummary> summaries, int rows)
    {
        double diagonal = 0, largest = 0;
        foreach (var column in summaries)
            (diagonal, largest) = (diagonal + column.Range * column.Range, Math.Max(largest, column.Range));

        bool overflows = !T.IsFinite(T.CreateTruncating(diagonal * 1e4)) || !double.IsFinite(diagonal * rows * 1e4);
        if (overflows || largest > 0 && !T.IsNormal(T.CreateTruncating(diagonal * 1e-8)))
        {
            throw new InvalidInputException(
                $"The values span {largest:G3}, which is too {(overflows ? "much" : "little")} to square. Scale the columns."
            );
        }
    }
}
