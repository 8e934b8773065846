using FastCluster.Data;

namespace FastCluster.Kernels;

internal static unsafe class ShapeSums
{
    /// <summary>
    /// Adds a run of rows to a cluster's totals, which are its rows and then, each with a value for every column: the sums of the known values,
    /// the least, the greatest, and how many are known.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(in Columns<double> rows, int first, int count, Buffer<double> totals)
    {
        Debug.Assert(totals.Length == 1 + 4 * rows.Count && first + count <= rows.Rows, "The totals and the run fit the rows.");
        int columns = rows.Count;
        double* sums = totals.Pointer + 1, values = rows.Pointer + first;
        totals.Pointer[0] += count;
        for (int column = 0; column < columns; column++, sums++, values += rows.Stride)
        {
            if (count > 1)
            {
                AddRun(values, count, sums, columns);
            }
            else if (*values is var value && !double.IsNaN(value))
            {
                sums[0] += value;
                sums[columns] = double.MinNative(sums[columns], value);
                sums[2 * columns] = double.MaxNative(sums[2 * columns], value);
                sums[3 * columns]++;
            }
        }
    }

    private static void AddRun(double* values, int count, double* sums, int columns)
    {
        Vector<double> sum = default, known = default, least = new(sums[columns]), most = new(sums[2 * columns]);
        for (int at = 0; at < count; at += Vector<double>.Count)
        {
            var lanes = Vector.Load(values + at);
            var counts = DoubleVectors.Known(lanes, count - at);
            sum += lanes & counts;
            known += Vector<double>.One & counts;
            least = Vector.MinNative(least, Vector.ConditionalSelect(counts, lanes, least));
            most = Vector.MaxNative(most, Vector.ConditionalSelect(counts, lanes, most));
        }
        sums[0] += Vector.Sum(sum);
        sums[3 * columns] += Vector.Sum(known);
        for (int lane = 0; lane < Vector<double>.Count; lane++)
            (sums[columns], sums[2 * columns]) = (double.MinNative(sums[columns], least[lane]), double.MaxNative(sums[2 * columns], most[lane]));
    }
}
