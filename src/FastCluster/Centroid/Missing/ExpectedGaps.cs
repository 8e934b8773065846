using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Gaps;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>
/// The three forms of MD_E (AbdAllah and Shimshoni 2018). Each takes a gap as a draw from a distribution, so that its expected squared
/// difference from any value is that of the distribution's mean, plus its variance.
/// </summary>
internal static class ExpectedGaps<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int ModelRows = 4096;

    /// <summary>Missing completely at random: the distribution of the column's known values.</summary>
    public static GapValues FromColumns(in UsableRows<T> rows, Arena arena)
    {
        var variances = arena.Rent<double>(rows.Means.Length);
        for (int column = 0; column < variances.Length; column++)
            variances[column] = rows.Summaries[column].Variance;
        return new(rows.Means) { Variances = variances };
    }

    /// <summary>Missing at random: the distribution given the row's other values, under a normal one that EM fits to the rows.</summary>
    public static GapValues FromOtherValues(in UsableRows<T> rows, int seed, Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        if (rows.Points.Count > NormalRegression.MaxColumns)
            return FallBack(rows, $"MD_E for values missing at random takes up to {NormalRegression.MaxColumns} columns", arena);
        var counted = RowSelection.Where(rows.Points.Rows, rows.Weights, scheduler, static (in weights, row) => weights.WeightOf(row) > 0);
        var sample = new Rng(seed, stream: -2).Sample(counted, ModelRows, arena);
        return FromColumns(rows, arena) with { Conditional = NormalRegression.Fit(rows.Points, sample, scheduler, untilSettled: true, rows.Weights) };
    }

    /// <summary>Not missing at random: the distribution that the caller knows missing values to have. No data can show it.</summary>
    public static GapValues FromCaller(MdeDistance? given, in FitInput<T> input, in UsableRows<T> rows, Arena arena)
    {
        if (given is null)
            return FallBack(rows, "MD_E for values that are not missing at random was given no mean for each column's gaps", arena);
        int columns = input.Points.Count;
        if (given.Means.Length != columns)
            throw new InvalidInputException($"The distribution of the gaps has {given.Means.Length} columns, but the data has {columns}.");

        var gaps = new GapValues(arena.Rent<double>(columns)) { Variances = arena.Rent<double>(columns) };
        for (int column = 0; column < columns; column++)
        {
            var scale = input.Scales[column];
            (gaps.ByColumn[column], gaps.Variances[column]) = (scale.Apply(given.Means[column]), given.Variances[column] / scale.Unit / scale.Unit);
            double expected = Math.Pow(gaps.ByColumn[column] - rows.Means[column], 2) + gaps.Variances[column];
            if (!T.IsFinite(T.CreateTruncating(expected * columns * Math.Max(1e4, rows.Points.Rows))))
                throw new InvalidInputException($"{input.Source.Describe(column)} is too far from the distribution of its gaps to square.");
        }
        return gaps;
    }

    /// <summary>A program may try every strategy in turn, so none is refused where the plain form can stand in.</summary>
    private static GapValues FallBack(in UsableRows<T> rows, string reason, Arena arena) =>
        FromColumns(rows, arena) with { Warning = $"{reason}, so gaps are taken to be like their columns' known values." };
}
