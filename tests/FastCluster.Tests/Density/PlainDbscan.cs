using FastCluster.Tests.Support;

namespace FastCluster.Tests.Density;

/// <summary>DBSCAN as the textbook has it: every pair, then a search from each unvisited core row in order.</summary>
internal static class PlainDbscan
{
    public static (int[] Labels, bool[] IsCore) Run(double[][] rows, double epsilon, int minPoints, bool partial = false)
    {
        int[] known = [.. rows.Select(row => row.Count(value => !double.IsNaN(value)))];
        return Run(rows.Length, AreNeighbors, minPoints, weights: null);

        bool AreNeighbors(int row, int other)
        {
            int columns = rows[row].Length;
            double sum = Sample.SquaredDistance(rows[row], rows[other]);
            if (known[row] == columns && known[other] == columns)
                return sum <= epsilon * epsilon;
            int shared = partial ? rows[row].Zip(rows[other]).Count(pair => !double.IsNaN(pair.First + pair.Second)) : 0;
            return shared > 0 && sum * columns / shared <= epsilon * epsilon;
        }
    }

    public static (int[] Labels, bool[] IsCore) Run(int rows, Func<int, int, bool> areNeighbors, int minPoints, double[]? weights)
    {
        int[][] neighbors =
        [
            .. Enumerable.Range(0, rows).Select(row => Enumerable.Range(0, rows).Where(other => areNeighbors(row, other)).ToArray()),
        ];
        bool[] isCore = [.. neighbors.Select(list => list.Sum(row => (decimal)(weights?[row] ?? 1)) >= minPoints)];
        int[] labels = [.. isCore.Select(_ => -1)];
        for (int first = 0, cluster = 0; first < rows; first++)
        {
            if (!isCore[first] || labels[first] >= 0)
                continue;
            labels[first] = cluster;
            for (var waiting = new Stack<int>([first]); waiting.TryPop(out int row);)
            {
                foreach (int other in neighbors[row].Where(other => labels[other] < 0))
                {
                    labels[other] = cluster;
                    if (isCore[other])
                        waiting.Push(other);
                }
            }
            cluster++;
        }
        return (labels, isCore);
    }
}
