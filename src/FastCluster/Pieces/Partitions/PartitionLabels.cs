using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>A row is within eps of a core point of the cluster with this key: the first core row that its partition saw in it.</summary>
internal readonly record struct Claim(long Row, long Key);

/// <summary>What a partition's scan found for its own rows, which ascend.</summary>
/// <param name="Keys">One for each of the partition's clusters.</param>
/// <param name="Rows">The rows.</param>
/// <param name="Labels">Positions among the keys, or −1.</param>
/// <param name="IsCore">This is final, since a row's neighbours are all in its partition or the halo.</param>
/// <param name="Weights">Empty unless the clusters' sizes need them.</param>
internal readonly record struct PartitionLabels(Buffer<long> Keys, Buffer<long> Rows, Buffer<int> Labels, Buffer<bool> IsCore, Buffer<double> Weights)
{
    public static PartitionLabels Read(Mailbox mail, ScratchArena arena)
    {
        var (keys, labels) = (mail.GetList<long>(arena), mail.GetList<int>(arena));
        var rows = arena.Rent<long>(labels.Length);
        mail.GetRows(rows, arena);
        return new(keys, rows, labels, mail.GetList<bool>(arena), mail.GetList<double>(arena));
    }

    /// <summary>Writes those that are not of the halo. It moves them together first, so this must not be used again.</summary>
    public void WriteOwn(ReadOnlySpan<int> owners, Mailbox mail, ScratchArena arena)
    {
        int count = 0;
        for (int point = 0; point < owners.Length; point++)
        {
            (Rows[count], Labels[count], IsCore[count]) = (Rows[point], Labels[point], IsCore[point]);
            if (!Weights.IsEmpty)
                Weights[count] = Weights[point];
            count += owners[point] < 0 ? 1 : 0;
        }

        mail.Begin();
        mail.PutList<long>(Keys);
        mail.PutList<int>(Labels.Slice(0, count));
        mail.PutRows(Rows.Slice(0, count), arena);
        mail.PutList<bool>(IsCore.Slice(0, count));
        mail.PutList<double>(Weights.IsEmpty ? default : Weights.Slice(0, count));
    }
}
