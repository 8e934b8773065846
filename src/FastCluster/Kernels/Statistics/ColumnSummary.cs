using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>A column's known values in brief. The standard deviation is the population's.</summary>
internal readonly record struct ColumnSummary(int Known, double Min, double Max, double Mean, double Deviation)
{
    public double Range => Max - Min;

    public double Variance => Deviation * Deviation;

    public static unsafe ColumnSummary Of<T>(Buffer<T> values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (least, greatest) = RowSurvey.Extent<T>(values);
        if (least > greatest)
            return default;
        // Sums of values mapped onto −1 to 1 neither overflow nor cancel, whatever the column's units.
        double min = double.CreateTruncating(least), max = double.CreateTruncating(greatest);
        double middle = min == max ? min : min / 2 + max / 2, half = Math.Max(max / 2 - min / 2, 1e-300);
        Vector<double> counts = default, sums = default, squares = default;
        for (int at = 0; at < values.Length; at += Vector<double>.Count)
        {
            var lanes = (DoubleVectors.Load(values.Pointer + at) - Vector.Create(middle)) * (1 / half);
            var known = DoubleVectors.Known(lanes, values.Length - at);
            lanes &= known;
            counts += Vector<double>.One & known;
            sums += lanes;
            squares += lanes * lanes;
        }
        double count = Vector.Sum(counts), mean = Vector.Sum(sums) / count;
        return new((int)count, min, max, middle + mean * half, Math.Sqrt(Math.Max(Vector.Sum(squares) / count - mean * mean, 0)) * half);
    }

    /// <summary>Of the known values that have a positive weight. Such summaries are merged by their shares of the weight.</summary>
    public static ColumnSummary Of<T>(ReadOnlySpan<T> values, ReadOnlySpan<double> weights)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (int known, double min, double max, double heaviest) = (0, double.PositiveInfinity, double.NegativeInfinity, 0);
        for (int row = 0; row < values.Length; row++)
        {
            if (double.CreateTruncating(values[row]) is var value && weights[row] > 0 && !double.IsNaN(value))
            {
                (min, max) = (double.MinNative(min, value), double.MaxNative(max, value));
                (known, heaviest) = (known + 1, Math.Max(heaviest, weights[row]));
            }
        }
        if (known == 0 || min == max)
            return known == 0 ? default : new(known, min, max, min, 0);

        (double middle, double half, double total, double sum, double squares) = (min / 2 + max / 2, Math.Max(max / 2 - min / 2, 1e-300), 0, 0, 0);
        for (int row = 0; row < values.Length; row++)
        {
            double offset = (double.CreateTruncating(values[row]) - middle) / half, weight = weights[row] / heaviest;
            if (weight > 0 && !double.IsNaN(offset))
                (total, sum, squares) = (total + weight, sum + weight * offset, squares + weight * offset * offset);
        }
        double mean = sum / total;
        return new(known, min, max, middle + mean * half, Math.Sqrt(Math.Max(squares / total - mean * mean, 0)) * half);
    }

    public ColumnSummary Merge(ColumnSummary other) => Merge(other, other.Known / ((double)Known + other.Known));

    /// <summary>The other has <paramref name="share"/> of the whole. The count stops at the most that it can hold.</summary>
    public ColumnSummary Merge(ColumnSummary other, double share)
    {
        if (Known == 0 || other.Known == 0)
            return Known == 0 ? other : this;
        double shift = other.Mean - Mean;
        double within = double.Hypot(Deviation * Math.Sqrt(1 - share), other.Deviation * Math.Sqrt(share));
        return new(
            int.CreateSaturating((long)Known + other.Known),
            Math.Min(Min, other.Min),
            Math.Max(Max, other.Max),
            Mean + shift * share,
            double.Hypot(within, shift * Math.Sqrt(share * (1 - share)))
        );
    }

    public ColumnScale ScaleFor(Scaling scaling) =>
        scaling == Scaling.None ? ColumnScale.Identity : new(Mean, (scaling == Scaling.Range ? Range : Deviation) is var unit && unit > 0 ? unit : 1);
}
