using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>What "nearest centre" means, for a fit's last pass and for a model alike: in double precision, and the first of equals.</summary>
internal static class NearestCenter
{
    /// <summary>−1 if there is no centre. The row may lack values. Here the centres are rows, as in the data.</summary>
    public static int Of(ReadOnlySpan<double> row, Columns<double> centerRows)
    {
        Unsafe.SkipInit(out RunValues<double> distances);
        (int Center, double Distance) best = (centerRows.Rows == 0 ? -1 : 0, double.PositiveInfinity);
        for (int first = 0; first < centerRows.Rows; first += PartialDistance.RunLength)
        {
            var run = centerRows.Slice(first, Math.Min(PartialDistance.RunLength, centerRows.Rows - first));
            foreach (int at in new SetBits(PartialDistance.ToRun(run, row, best.Distance, ref distances)))
                best = distances[at] < best.Distance ? (first + at, distances[at]) : best;
        }
        return best.Center;
    }

    /// <summary>The row's distance from each centre, over the columns that it has.</summary>
    public static void WriteDistances(ReadOnlySpan<double> row, Columns<double> centerRows, Span<double> distances)
    {
        Unsafe.SkipInit(out RunValues<double> squared);
        for (int first = 0; first < centerRows.Rows; first += PartialDistance.RunLength)
        {
            var run = centerRows.Slice(first, Math.Min(PartialDistance.RunLength, centerRows.Rows - first));
            PartialDistance.ToRun(run, row, 0, ref squared);
            TensorPrimitives.Sqrt<double>(squared[..run.Rows], distances[first..]);
        }
    }
}
