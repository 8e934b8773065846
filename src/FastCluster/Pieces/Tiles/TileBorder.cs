using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>
/// What some rows will be labelled: the number of the cluster with a key, or that of an earlier choice if it is lower. A border row that
/// several clusters reach gets a chain of these, which it shares with the rows that the same ones reach.
/// </summary>
internal readonly record struct Choice(long Key, long Earlier = -1);

/// <summary>A tile's share of the graph that joins all tiles. Its size follows the clusters, and not the rows.</summary>
/// <param name="Choices">One for each of the tile's clusters, and then the chains.</param>
/// <param name="Links">The keys of clusters that share a core row.</param>
/// <param name="Sizes">The rows and the weight that each choice stands for; empty if sizes have no limits.</param>
internal readonly record struct TileBorder(Buffer<Choice> Choices, Buffer<(long, long)> Links, Buffer<(long Rows, double Weight)> Sizes)
{
    public static TileBorder Read(Mailbox mail, Arena arena) =>
        new(mail.GetList<Choice>(arena), mail.GetList<(long, long)>(arena), mail.GetList<(long, double)>(arena));

    /// <summary>
    /// Takes a tile's labels and all the claims on its rows. Writes its border, and then for each piece the rows and their choices;
    /// <paramref name="partRows"/> says how many each has.
    /// </summary>
    public static void Link(ReadOnlySpan<long> partRows, TileRules rules, Mailbox mail, Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        var tile = TileLabels.Read(mail.At(0), arena);
        var (chains, links) = Settle(tile, mail, scheduler);

        var choices = arena.Rent<Choice>(tile.Keys.Length + chains.Count);
        for (int cluster = 0; cluster < tile.Keys.Length; cluster++)
            choices[cluster] = new(tile.Keys[cluster]);
        foreach (var (choice, place) in chains)
            choices[place] = choice;
        var sizes = arena.Rent<(long Rows, double Weight)>(rules.LimitsSizes ? choices.Length : 0, default);
        for (int point = 0; rules.LimitsSizes && point < tile.Labels.Length; point++)
        {
            if (tile.Labels[point] is >= 0 and var label)
                sizes[label] = (sizes[label].Rows + 1, sizes[label].Weight + (tile.Weights.IsEmpty ? 1 : tile.Weights[point]));
        }

        mail.Begin();
        mail.PutList<Choice>(choices);
        mail.PutList<(long, long)>([.. links.Order()]);
        mail.PutList<(long, double)>(sizes);
        for (int part = 0, start = 0; part < partRows.Length; start += (int)partRows[part++])
        {
            mail.Begin();
            mail.PutList<int>(tile.Labels.Slice(start, (int)partRows[part]));
            mail.PutRows(tile.Rows.Slice(start, (int)partRows[part]), arena);
        }
    }

    /// <summary>A claim on a core row joins two clusters, and one on any other row lengthens its chain, which then is its label.</summary>
    private static (Dictionary<Choice, int> Chains, HashSet<(long, long)> Links) Settle(TileLabels tile, Mailbox mail, Scheduler scheduler)
    {
        var (chains, links) = (new Dictionary<Choice, int>(), new HashSet<(long, long)>());
        for (int input = 1; input < mail.Count; input++)
        {
            scheduler.Cancellation.ThrowIfCancellationRequested();
            using var scope = scheduler.Scratch.Open();
            foreach (var (row, key) in mail.At(input).GetList<Claim>(scheduler.Scratch))
            {
                // A crowded tile has its labels in several chunks, and each sees all the claims.
                if (tile.Rows.Span.BinarySearch(row) is not (>= 0 and var point))
                    continue;
                ref int label = ref tile.Labels[point];
                if ((uint)label < tile.Keys.Length && tile.Keys[label] == key)
                    continue;
                if (tile.IsCore[point])
                {
                    links.Add((tile.Keys[label], key));
                    continue;
                }
                chains.TryAdd(new(key, label), tile.Keys.Length + chains.Count);
                label = chains[new(key, label)];
            }
        }
        return (chains, links);
    }
}
