using System.Runtime.InteropServices;

namespace FastCluster.Metrics;

/// <summary>How many rows each class shares with each cluster. Only cells that have rows are kept.</summary>
internal sealed class Contingency
{
    /// <summary>Beside the likeliest overlap's chance, one this small cannot change a double.</summary>
    private const double Negligible = 1e-20;

    private readonly int rows;

    public Contingency(ReadOnlySpan<int> truth, ReadOnlySpan<int> labels)
    {
        rows = truth.Length;
        var counts = new Dictionary<(int Class, int Cluster), int>();
        for (int row = 0; row < rows; row++)
            CollectionsMarshal.GetValueRefOrAddDefault(counts, (truth[row], labels[row]), out _)++;
        Dictionary<int, int> classes = [],
            clusters = [];
        foreach (var (key, count) in counts)
            Cells.Add((Number(classes, ClassSizes, key.Class, count), Number(clusters, ClusterSizes, key.Cluster, count), count));
    }

    public List<int> ClassSizes { get; } = [];

    public List<int> ClusterSizes { get; } = [];

    public List<(int Class, int Cluster, int Count)> Cells { get; } = [];

    /// <summary>The mutual information of the two labellings.</summary>
    public double Information() => Cells.Sum(cell => Term(cell.Count, (double)ClassSizes[cell.Class] * ClusterSizes[cell.Cluster]));

    /// <summary>
    /// The mutual information of random labellings with these group sizes (Vinh, Epps and Bailey 2010). There are at most √(2n)
    /// distinct sizes on each side, and each pair's sum is cut off where its terms vanish, so the time is linear.
    /// </summary>
    public double ExpectedInformation()
    {
        var clusterSizes = ClusterSizes.CountBy(size => size).ToArray();
        return ClassSizes.CountBy(size => size).Sum(a => clusterSizes.Sum(b => (double)a.Value * b.Value * ExpectedInformation(a.Key, b.Key)));
    }

    private static int Number(Dictionary<int, int> numbers, List<int> sizes, int group, int count)
    {
        if (numbers.TryAdd(group, sizes.Count))
            sizes.Add(0);
        sizes[numbers[group]] += count;
        return numbers[group];
    }

    private double Term(double overlap, double sizes) => overlap > 0 ? overlap / rows * Math.Log(rows * overlap / sizes) : 0;

    /// <summary>The overlap is hypergeometric; its chances are found from the likeliest outward, each from the last.</summary>
    private double ExpectedInformation(double a, double b)
    {
        double likeliest = Math.Floor((a + 1) * (b + 1) / (rows + 2.0)),
            rest = rows - a - b,
            sum = 0,
            total = 0;
        void Add(double overlap, double chance) => (sum, total) = (sum + chance * Term(overlap, a * b), total + chance);
        for (double overlap = likeliest, chance = 1; chance > Negligible; overlap++)
        {
            Add(overlap, chance);
            chance *= (a - overlap) * (b - overlap) / ((overlap + 1) * (rest + overlap + 1));
        }
        for (double overlap = likeliest, chance = 1; (chance *= overlap * (rest + overlap) / ((a - overlap + 1) * (b - overlap + 1))) > Negligible;)
            Add(--overlap, chance);
        return sum / total;
    }
}
