using FastCluster.Data;

namespace FastCluster.Mixed;

/// <summary>Sorts each numeric column's values into four classes of about equal size, whatever their distribution.</summary>
internal sealed class Quartiles
{
    private const int Cuts = 3;

    /// <summary>For each column, the least value of each class but the first.</summary>
    private readonly double[] cuts;

    /// <summary>Takes the cuts from some of the rows.</summary>
    public Quartiles(Columns<double> numbers, ReadOnlySpan<int> rows)
    {
        cuts = new double[Cuts * numbers.Count];
        double[] values = new double[rows.Length];
        for (int column = 0; column < numbers.Count; column++)
        {
            int known = 0;
            foreach (int row in rows)
                known += double.IsNaN(values[known] = numbers[row, column]) ? 0 : 1;
            Array.Sort(values, 0, known);
            FindCuts(values.AsSpan(0, known), cuts.AsSpan(Cuts * column, Cuts));
        }
    }

    /// <summary>From 0 to 3, or −1 for a gap.</summary>
    public int Of(double value, int column)
    {
        int quartile = double.IsNaN(value) ? -1 : 0;
        foreach (double cut in cuts.AsSpan(Cuts * column, Cuts))
            quartile += value >= cut ? 1 : 0;
        return quartile;
    }

    /// <summary>Equal values stay together, in the class of their middle rank, so even a column of nearly all ones has two classes.</summary>
    private static void FindCuts(ReadOnlySpan<double> sorted, Span<double> cuts)
    {
        cuts.Fill(double.PositiveInfinity);
        for (int start = 0, end, found = 0; start < sorted.Length; start = end)
        {
            for (end = start; end < sorted.Length && sorted[end] == sorted[start];)
                end++;
            for (int quartile = 2 * (start + end) / sorted.Length; found < quartile; found++)
                cuts[found] = sorted[start];
        }
    }
}
