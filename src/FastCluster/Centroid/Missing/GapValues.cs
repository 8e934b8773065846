using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Gaps;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>What stands for a gap when a row is compared with a centre. The default has nothing, and gaps are then passed over.</summary>
/// <param name="ByColumn">One value for each column.</param>
/// <param name="ReplacesRow">Whether all the values of an incomplete row are replaced.</param>
internal readonly record struct GapValues(Buffer<double> ByColumn, bool ReplacesRow = false)
{
    /// <summary>Under MD_E, the variance of a gap in each column.</summary>
    public Buffer<double> Variances { get; init; }

    /// <summary>If set, a gap's mean and variance are conditional on the values that its row has.</summary>
    public NormalRegression? Conditional { get; init; }

    /// <summary>Set if these are not what the strategy asked for.</summary>
    public string? Warning { private get; init; }

    public string[] Warnings => Warning is null ? [] : [Warning];

    public bool IsEmpty => ByColumn.IsEmpty;

    /// <summary>What a strategy of k-means or mean shift takes a gap to be.</summary>
    public static GapValues For<T>(
        KMeansMissing missing, MdeDistance? given, int seed, in FitInput<T> input, in UsableRows<T> rows, Scheduler scheduler
    )
        where T : unmanaged, IFloatingPointIeee754<T> =>
        missing switch
        {
            KMeansMissing.MdeNmar => ExpectedGaps<T>.FromCaller(given, input, rows, scheduler.Scratch),
            _ when given is not null => throw new InvalidInputException(
                "A distribution of the gaps is used only by MD_E for values that are not missing at random, mde-nmar."
            ),
            KMeansMissing.Mde or KMeansMissing.HistMde => ExpectedGaps<T>.FromColumns(rows, scheduler.Scratch),
            KMeansMissing.MdeMar => ExpectedGaps<T>.FromOtherValues(rows, seed, scheduler),
            KMeansMissing.ColumnMean => new(rows.Means),
            KMeansMissing.ColumnMode => new(SimpleFill.Modes(rows.Points, rows.Weights, scheduler)),
            KMeansMissing.MeanRow => new(rows.Means, ReplacesRow: true),
            _ => default,
        };

    /// <summary>The rows with their gaps filled: a copy, unless there is nothing to do.</summary>
    public Columns<T> Apply<T>(in UsableRows<T> rows, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (IsEmpty || !rows.HasGaps)
            return rows.Points;
        if (Conditional is { } regression)
            return regression.Filled(rows.Points, scheduler);
        var filled = scheduler.Copy(rows.Points);
        foreach (int row in ReplacesRow ? RowSelection.Lacking(filled, 1, filled.Count, scheduler) : default)
        {
            for (int column = 0; column < filled.Count; column++)
                filled[row, column] = T.NaN;
        }
        SimpleFill.Fill(filled, ByColumn, scheduler);
        return filled;
    }

    /// <summary>Writes the root of the summed variances of each row's gaps.</summary>
    public void WriteDeviations<T>(Columns<T> points, Buffer<T> deviations, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        scheduler.For(points.Rows, 256, (Self: this, Points: points, Deviations: deviations), static (ref job, chunk) =>
        {
            Span<double> row = chunk.Scratch.Rent<double>(job.Points.Count), shares = chunk.Scratch.Rent<double>(row.Length);
            for (int index = chunk.Start; index < chunk.End; index++)
            {
                job.Points.ReadDoubles(index, row);
                for (int column = 0; column < row.Length; column++)
                    shares[column] = double.IsNaN(row[column]) ? 1 : 0;
                job.Self.Conditional?.WriteUnexplainedShares(row, shares, chunk.Scratch);

                double variance = 0;
                for (int column = 0; column < row.Length; column++)
                    variance += shares[column] * job.Self.Variances[column];
                job.Deviations[index] = T.CreateTruncating(Math.Sqrt(variance));
            }
        });

    /// <summary>The source with these values in the gaps of the rows that have a label.</summary>
    public Dataset ToImputed<T>(in FitInput<T> input, int[] labels, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (IsEmpty || input.Mask.IncompleteRows == 0)
            return input.Source;
        var (filled, byColumn) = (Conditional?.Filled(input.Points, scheduler) ?? default, ByColumn);
        return input.ToImputed((row, column) =>
            labels[row] < 0 ? double.NaN
            : filled.Count > 0 ? double.CreateTruncating(filled[row, column])
            : byColumn[column]
        );
    }
}
