using FastCluster.Data;

namespace FastCluster.Mixed;

/// <summary>
/// The features that one column's tree may split on. If every tree tried every feature, the time would grow with the square of the
/// columns. So past a budget a tree gets a few: half from beside its own column, where tables keep related ones, and half drawn.
/// </summary>
internal static class SplitCandidates
{
    /// <summary>Pairs of a tree and a feature. Up to 45 columns that all have gaps, every tree tries every feature.</summary>
    private const int Budget = 2048;

    private const int MinFeatures = 8;

    /// <param name="column">The tree's column, which is never among them. The features come first among the columns.</param>
    /// <param name="features">The number of features.</param>
    /// <param name="trees">The number of columns that get a tree.</param>
    /// <param name="rng">The source of the draws.</param>
    public static int[] For(int column, int features, int trees, Rng rng)
    {
        int wanted = Math.Max(MinFeatures, Budget / trees);
        if (features <= wanted + 1)
            return [.. Enumerable.Range(0, features).Where(feature => feature != column)];

        var chosen = new SortedSet<int>();
        for (int step = 1; column < features && step <= wanted / 4; step++)
            chosen.UnionWith([(column + step) % features, (column - step + features) % features]);
        while (chosen.Count < wanted)
        {
            if (rng.Next(features) is var feature && feature != column)
                chosen.Add(feature);
        }
        return [.. chosen];
    }
}
