using System.Globalization;
using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Fitting;

/// <summary>Values so far from the rest, such as a fill value of 1e20, that means and variances say nothing of the other rows.</summary>
internal static class FarValues
{
    private const int Pairs = 128;

    /// <summary>A column is worth a warning when it spans this many typical differences.</summary>
    private const double SuspectRange = 1e6;

    /// <summary>
    /// How far apart rows commonly are, whatever the outliers: the lower quartile, over some pairs, of their largest difference in any
    /// column. Pairs that differ only by rounding do not count, and if none is left it is 0.
    /// </summary>
    public static double TypicalDistance<T>(Columns<T> points)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Span<double> distances = stackalloc double[Pairs];
        double rounding = 16 * Roundoff.Ulp<T>();
        var (rng, count) = (new Rng(0), 0);
        for (int pair = 0; pair < Math.Min(Pairs, (long)points.Rows * points.Rows); pair++)
        {
            int first = rng.Next(points.Rows), second = rng.Next(points.Rows);
            double largest = 0;
            for (int column = 0; column < points.Count; column++)
            {
                double value = double.CreateTruncating(points[first, column]);
                double difference = Math.Abs(value - double.CreateTruncating(points[second, column]));
                largest = difference > Math.Max(largest, rounding * Math.Abs(value)) ? difference : largest;
            }
            distances[count] = Math.Min(largest, double.MaxValue);
            count += largest > 0 ? 1 : 0;
        }
        distances[..count].Sort();
        return count == 0 ? 0 : distances[count / 4];
    }

    /// <summary>The median of some of a column's known values, or NaN if none of those is known.</summary>
    public static double TypicalValue<T>(ReadOnlySpan<T> column)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var values = SortedSample(column, stackalloc double[Pairs]);
        return values.IsEmpty ? double.NaN : values[values.Length / 2];
    }

    /// <summary>Draws as many values as there is room for, and returns the known ones in order.</summary>
    public static Span<double> SortedSample<T>(ReadOnlySpan<T> column, Span<double> room)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (rng, count) = (new Rng(0), 0);
        for (int draw = 0; draw < room.Length && !column.IsEmpty; draw++)
            count += double.IsNaN(room[count] = double.CreateTruncating(column[rng.Next(column.Length)])) ? 0 : 1;
        room[..count].Sort();
        return room[..count];
    }

    /// <summary>Refuses a column whose mean is so far off that subtracting it rounds the other values together.</summary>
    public static void RequireScalable<T>(in FitInput<T> input)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int column = 0; column < input.Scales.Length; column++)
        {
            var values = input.Source.Values.SliceColumns(column, 1);
            if (input.Scales[column].Offset == 0 || TypicalDistance(values) is var typical && typical == 0)
                continue;
            if (Roundoff.Ulp<T>() * Math.Abs(TypicalValue(values[0]) - input.Scales[column].Offset) > typical / 16)
                throw new InvalidInputException($"{Describe(input.Source, column)}, so scaling would round those together. {Advice}");
        }
    }

    /// <summary>The first column that spans too much for the squares of all to be added in double precision, or −1.</summary>
    public static int FirstUnsquarable<T>(Columns<T> points)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int column = 0; typeof(T) == typeof(double) && column < points.Count; column++)
        {
            if (RowSurvey.Extent(points[column]) is var (least, greatest) && double.CreateTruncating(greatest - least) > 1e148)
                return column;
        }
        return -1;
    }

    public static void RequireSquarable<T>(in FitInput<T> input)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (FirstUnsquarable(input.Points) is >= 0 and var column)
            throw new InvalidInputException($"{Describe(input.Source, column)}: too far to measure. {Advice}");
    }

    /// <summary>A warning about the first column that has one.</summary>
    public static string[] Warnings<T>(Dataset<T> data, ReadOnlySpan<ColumnSummary> scaled, ReadOnlySpan<ColumnScale> scales)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int column = 0; column < data.ColumnCount; column++)
        {
            double typical = data.Categories[column] is null ? TypicalDistance(data.Values.SliceColumns(column, 1)) : 0;
            if (typical > 0 && scaled[column].Range * scales[column].Unit > SuspectRange * typical)
                return [$"{Describe(data, column)}. {Advice}"];
        }
        return [];
    }

    private static string Advice => "If it stands for a missing value, mark it as one: with NaN, or in the tool with --na.";

    private static string Describe<T>(Dataset<T> data, int column)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ReadOnlySpan<T> values = data.Values[column];
        var (least, greatest) = RowSurvey.Extent(values);
        double middle = TypicalValue(values);
        T far = middle - double.CreateTruncating(least) > double.CreateTruncating(greatest) - middle ? least : greatest;
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{data.Describe(column)} has {far:G6} in row {values.IndexOf(far) + 1}, which is far from its other values"
        );
    }
}
