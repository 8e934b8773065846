namespace FastCluster.Pieces;

/// <summary>
/// The jobs that take routed pieces to labels, each after those that it needs. The last are the merge and then, for each piece, the one that
/// writes its labels. Whoever runs them needs to know nothing more.
/// </summary>
internal sealed class PartitionSchedule
{
    private readonly List<PartitionJob> jobs = [];
    private readonly IReadOnlyList<Manifest> pieces;

    /// <summary>Each partition's labels, or those of each of its chunks, with the parts that they cover.</summary>
    private readonly List<(int Partition, MessageId Labels, Delivery[] Parts)> labelled = [];
    private readonly List<(int Owner, MessageId Claims)> claims = [];

    public PartitionSchedule(IReadOnlyList<Manifest> pieces, PartitionRules rules)
    {
        this.pieces = pieces;
        var borders = pieces.SelectMany(piece => piece.Borders).ToHashSet().Order().ToLookup(border => border.Partition, border => border.Owner);
        var partitions = pieces
            .SelectMany((piece, number) => piece.Parts.Select((part, output) => new Delivery(new(number, output), part)))
            .GroupBy(delivery => delivery.Part.Partition)
            .Where(partition => partition.Any(delivery => delivery.Part.OwnRows > 0));
        foreach (var partition in partitions)
        {
            long rows = partition.Sum(delivery => (long)delivery.Part.Rows);
            bool isCrowded = rows > rules.Capacity && rules.MayThin;
            (PartitionCount, LargestPartition) = (PartitionCount + 1, Math.Max(LargestPartition, isCrowded ? 0 : rows));
            HaloRows += rows - partition.Sum(delivery => (long)delivery.Part.OwnRows);

            long[] owners = [.. borders[partition.Key].Select(owner => (long)owner)];
            int scan = isCrowded
                ? AddCrowded(partition.Key, owners, InChunks(partition, rules.Capacity / 2))
                : AddPlain(partition.Key, owners, [.. partition]);
            claims.AddRange(borders[partition.Key].Prepend(partition.Key).Select((owner, position) => (owner, new MessageId(scan, 1 + position))));
        }
        ScanningJobs = jobs.Count;
        AddMerge();
    }

    public IReadOnlyList<PartitionJob> Jobs => jobs;

    /// <summary>How many of them come before the partitions are joined.</summary>
    public int ScanningJobs { get; }

    public int PartitionCount { get; }

    /// <summary>The most rows that a scan holds, with its halo. A crowded partition does not count, since it is never held whole.</summary>
    public long LargestPartition { get; }

    /// <summary>The copies of rows that halos hold.</summary>
    public long HaloRows { get; }

    private static List<Delivery[]> InChunks(IEnumerable<Delivery> parts, int mostRows)
    {
        var (chunks, chunk, rows) = (new List<Delivery[]>(), new List<Delivery>(), 0L);
        foreach (var delivery in parts)
        {
            if (rows + delivery.Part.Rows > mostRows && chunk.Count > 0)
            {
                chunks.Add([.. chunk]);
                (chunk, rows) = ([], 0);
            }
            chunk.Add(delivery);
            rows += delivery.Part.Rows;
        }
        return [.. chunks, [.. chunk]];
    }

    private static IEnumerable<MessageId> MessagesOf(Delivery[] parts) => parts.Select(delivery => delivery.Message);

    /// <summary>Returns the job's number.</summary>
    private int Add(PartitionStep step, long[] arguments, MessageId[] inputs)
    {
        jobs.Add(new(step, arguments, inputs));
        return pieces.Count + jobs.Count - 1;
    }

    /// <summary>Returns the job that writes the partition's claims.</summary>
    private int AddPlain(int partition, long[] owners, Delivery[] parts)
    {
        int scan = Add(PartitionStep.Scan, owners, [.. MessagesOf(parts)]);
        labelled.Add((partition, new(scan, 0), parts));
        return scan;
    }

    /// <inheritdoc cref="AddPlain"/>
    private int AddCrowded(int partition, long[] owners, List<Delivery[]> chunks)
    {
        MessageId[] thinned = [];
        foreach (var chunk in chunks)
            thinned = [new(Add(PartitionStep.Thin, [], [.. thinned, .. MessagesOf(chunk)]), 0)];

        int[] witnesses = [.. chunks.Select(chunk => Add(PartitionStep.Witness, [], [.. thinned, .. MessagesOf(chunk)]))];
        var putBack = new List<int>(witnesses);
        foreach (int first in witnesses)
        {
            foreach (int second in witnesses.Where(second => second >= first))
                putBack.Add(Add(PartitionStep.Confront, [], [new(first, 1), new(second, 1), new(first, 2), new(second, 2)]));
        }

        int scan = Add(PartitionStep.ScanThinned, owners, [.. thinned, .. putBack.Select(job => new MessageId(job, 0))]);
        foreach (var chunk in chunks.Where(chunk => chunk.Any(delivery => delivery.Part.OwnRows > 0)))
            labelled.Add((partition, new(Add(PartitionStep.Spread, [], [new(scan, 0), .. thinned, .. MessagesOf(chunk)]), 0), chunk));
        return scan;
    }

    private void AddMerge()
    {
        var claimsOn = claims.ToLookup(claim => claim.Owner, claim => claim.Claims);
        var (borders, gathered) = (new List<MessageId>(), pieces.Select(_ => new List<MessageId>()).ToArray());
        int merge = pieces.Count + jobs.Count + labelled.Count;
        foreach (var (partition, labels, all) in labelled)
        {
            var parts = Array.FindAll(all, delivery => delivery.Part.OwnRows > 0);
            int link = Add(PartitionStep.Link, [.. parts.Select(delivery => (long)delivery.Part.OwnRows)], [labels, .. claimsOn[partition]]);
            borders.Add(new(link, 0));
            foreach (var (position, delivery) in parts.Index())
                gathered[delivery.Message.Job].AddRange(new(link, 1 + position), new(merge, borders.Count));
        }

        Add(PartitionStep.Merge, [], [.. borders]);
        foreach (var (piece, inputs) in pieces.Zip(gathered))
            Add(PartitionStep.Gather, [piece.FirstRow, piece.Rows], [.. inputs]);
    }

    private readonly record struct Delivery(MessageId Message, Part Part);
}
