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
            int shared = 0;
            for (int column = 0; partial && column < columns; column++)
                shared += double.IsNaN(rows[row][column] + rows[other][column]) ? 0 : 1;
            return shared > 0 && sum * columns / shared <= epsilon * epsilon;
        }
    }

    public static (int[] Labels, bool[] IsCore) Run(int rows, Func<int, int, bool> areNeighbors, int minPoints, double[]? weights)
    {
        List<int>[] neighbors = [.. Enumerable.Range(0, rows).Select(_ => new List<int>())];
        for (int row = 0; row < rows; row++)
        {
            for (int other = 0; other < rows; other++)
            {
                if (areNeighbors(row, other))
                    neighbors[row].Add(other);
            }
        }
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
