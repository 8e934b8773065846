using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>
/// A label that the merge will decide: the number of the cluster with this key, or that of an earlier choice if it is lower. A border row that
/// several clusters claim gets a chain of these, which it shares with the rows that the same ones claim.
/// </summary>
internal readonly record struct Choice(long Key, long Earlier = -1);

/// <summary>A partition's share of the graph that joins all partitions. Its size follows the clusters, and not the rows.</summary>
/// <param name="Choices">One for each of the partition's clusters, and then the chains.</param>
/// <param name="Links">The keys of clusters that share a core row.</param>
/// <param name="Sizes">The rows and the weight that each choice stands for; empty if sizes have no limits.</param>
internal readonly record struct PartitionBorder(Buffer<Choice> Choices, Buffer<(long, long)> Links, Buffer<(long Rows, double Weight)> Sizes)
{
    public static PartitionBorder Read(Mailbox mail, Arena arena) =>
        new(mail.GetList<Choice>(arena), mail.GetList<(long, long)>(arena), mail.GetList<(long, double)>(arena));

    /// <summary>
    /// Takes a partition's labels and all the claims on its rows. Writes its border, and then for each piece the rows and their choices;
    /// <paramref name="partRows"/> says how many each has.
    /// </summary>
    public static void Link(ReadOnlySpan<long> partRows, PartitionRules rules, Mailbox mail, Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        var partition = PartitionLabels.Read(mail.At(0), arena);
        var (chains, links) = Settle(partition, mail, scheduler);

        var choices = arena.Rent<Choice>(partition.Keys.Length + chains.Count);
        for (int cluster = 0; cluster < partition.Keys.Length; cluster++)
            choices[cluster] = new(partition.Keys[cluster]);
        foreach (var (choice, position) in chains)
            choices[position] = choice;
        var sizes = arena.Rent<(long Rows, double Weight)>(rules.LimitsSizes ? choices.Length : 0, default);
        for (int point = 0; rules.LimitsSizes && point < partition.Labels.Length; point++)
        {
            if (partition.Labels[point] is >= 0 and var label)
                sizes[label] = (sizes[label].Rows + 1, sizes[label].Weight + partition.Weights.WeightOf(point));
        }

        mail.Begin();
        mail.PutList<Choice>(choices);
        mail.PutList<(long, long)>([.. links.Order()]);
        mail.PutList<(long, double)>(sizes);
        for (int part = 0, start = 0; part < partRows.Length; start += (int)partRows[part++])
        {
            mail.Begin();
            mail.PutList<int>(partition.Labels.Slice(start, (int)partRows[part]));
            mail.PutRows(partition.Rows.Slice(start, (int)partRows[part]), arena);
        }
    }

    /// <summary>A claim on a core row joins two clusters, and one on any other row lengthens its chain, which then is its label.</summary>
    private static (Dictionary<Choice, int> Chains, HashSet<(long, long)> Links) Settle(PartitionLabels partition, Mailbox mail, Scheduler scheduler)
    {
        var (chains, links) = (new Dictionary<Choice, int>(), new HashSet<(long, long)>());
        for (int input = 1; input < mail.Count; input++)
        {
            scheduler.Cancellation.ThrowIfCancellationRequested();
            using var scope = scheduler.Scratch.Open();
            foreach (var (row, key) in mail.At(input).GetList<Claim>(scheduler.Scratch))
            {
                // A crowded partition has its labels in several chunks, and each sees all the claims.
                if (partition.Rows.Span.BinarySearch(row) is not (>= 0 and var point))
                    continue;
                ref int label = ref partition.Labels[point];
                if ((uint)label < partition.Keys.Length && partition.Keys[label] == key)
                    continue;
                if (partition.IsCore[point])
                {
                    links.Add((partition.Keys[label], key));
                    continue;
                }
                chains.TryAdd(new(key, label), partition.Keys.Length + chains.Count);
                label = chains[new(key, label)];
            }
        }
        return (chains, links);
    }
}
