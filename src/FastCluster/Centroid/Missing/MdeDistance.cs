using System.Collections.Immutable;
using FastCluster.Data;

namespace FastCluster;

/// <summary>
/// MD_E (AbdAllah and Shimshoni 2018): the expected squared distance between rows, when a missing value is drawn from a
/// distribution with a given mean and variance.
/// </summary>
public sealed class MdeDistance
{
    /// <summary>Takes the distributions from the caller: conditional ones give the paper's MAR and NMAR forms.</summary>
    /// <param name="means">The mean of a missing value in each column.</param>
    /// <param name="variances">Its variance.</param>
    public MdeDistance(ReadOnlySpan<double> means, ReadOnlySpan<double> variances)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(variances.Length, means.Length, nameof(variances));
        for (int column = 0; column < means.Length; column++)
        {
            Rule.NotNegative.Check(variances[column], nameof(variances));
            if (!double.IsFinite(means[column]))
                throw Rule.Refuse(nameof(means), "finite", means[column]);
        }
        (Means, Variances) = ([.. means], [.. variances]);
    }

    /// <summary>The mean of a missing value in each column.</summary>
    public ImmutableArray<double> Means { get; }

    /// <summary>The variance of a missing value in each column.</summary>
    public ImmutableArray<double> Variances { get; }

    /// <summary>Takes each column's distribution from its known values, which suits values that are missing completely at random.</summary>
    /// <param name="data">Numeric rows.</param>
    /// <exception cref="InvalidInputException">A column has no value.</exception>
    public static MdeDistance FromData(Dataset data)
    {
        ArgumentNullException.ThrowIfNull(data);
        data.RequireNumeric();
        var columns = Threading.ColumnSummaries.Of(data);
        if (Array.FindIndex(columns, column => column.Known == 0) is >= 0 and var empty)
            throw data.HasNoValue(empty);
        return new([.. columns.Select(column => column.Mean)], [.. columns.Select(column => column.Variance)]);
    }

    /// <summary>MD_E between two rows, either of which may have NaNs. It is a squared distance.</summary>
    /// <param name="first">One row.</param>
    /// <param name="second">The other.</param>
    public double SquaredDistance(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(first.Length, Means.Length, nameof(first));
        ArgumentOutOfRangeException.ThrowIfNotEqual(second.Length, Means.Length, nameof(second));
        double sum = 0;
        for (int column = 0; column < first.Length; column++)
        {
            double difference = Expected(first[column], column) - Expected(second[column], column);
            sum += difference * difference + Variances[column] * ((double.IsNaN(first[column]) ? 1 : 0) + (double.IsNaN(second[column]) ? 1 : 0));
        }
        return sum;
    }

    /// <summary>The point with the least total MD_E to the rows. Blank rows do not count.</summary>
    /// <param name="data">The rows.</param>
    /// <param name="weights">A weight for each row; equal weights if empty.</param>
    /// <exception cref="InvalidInputException">No row that has a value has any weight.</exception>
    public ImmutableArray<double> Mean(Dataset data, ReadOnlySpan<double> weights = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentOutOfRangeException.ThrowIfNotEqual(data.ColumnCount, Means.Length, nameof(data));
        ArgumentOutOfRangeException.ThrowIfNotEqual(weights.IsEmpty ? data.RowCount : weights.Length, data.RowCount, nameof(weights));
        double[] sums = new double[Means.Length];
        double total = 0;
        for (int row = 0; row < data.RowCount; row++)
        {
            double weight =
                data.Mask.IsBlank(row) ? 0
                : weights.IsEmpty ? 1
                : Rule.NotNegative.Check(weights[row], nameof(weights));
            total += weight;
            for (int column = 0; column < sums.Length; column++)
                sums[column] += weight * Expected(data[row, column], column);
        }
        return total > 0
            ? [.. sums.Select(sum => sum / total)]
            : throw new InvalidInputException("There is no row with a value and a weight to take the mean of.");
    }

    private double Expected(double value, int column) => double.IsNaN(value) ? Means[column] : value;
}
