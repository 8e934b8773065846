namespace FastCluster.Pieces;

/// <summary>
/// The jobs that take routed pieces to labels, each after those that it needs. The last are the merge and then, for each piece, the one that
/// writes its labels. Whoever runs them needs to know nothing more.
/// </summary>
internal sealed class TileSchedule
{
    private readonly List<TileJob> jobs = [];
    private readonly IReadOnlyList<Manifest> pieces;

    /// <summary>Each tile's labels, or those of each of its chunks, with the parts that they cover.</summary>
    private readonly List<(int Tile, MessageId Labels, Delivery[] Parts)> labelled = [];
    private readonly List<(int Owner, MessageId Claims)> claims = [];

    public TileSchedule(IReadOnlyList<Manifest> pieces, TileRules rules)
    {
        this.pieces = pieces;
        var borders = pieces.SelectMany(piece => piece.Borders).ToHashSet().Order().ToLookup(border => border.Tile, border => border.Owner);
        var tiles = pieces
            .SelectMany((piece, number) => piece.Parts.Select((part, output) => new Delivery(new(number, output), part)))
            .GroupBy(delivery => delivery.Part.Tile)
            .Where(tile => tile.Any(delivery => delivery.Part.OwnRows > 0));
        foreach (var tile in tiles)
        {
            long rows = tile.Sum(delivery => (long)delivery.Part.Rows);
            bool isCrowded = rows > rules.Capacity && rules.MayThin;
            (TileCount, LargestTile) = (TileCount + 1, Math.Max(LargestTile, isCrowded ? 0 : rows));
            HaloRows += rows - tile.Sum(delivery => (long)delivery.Part.OwnRows);

            long[] owners = [.. borders[tile.Key].Select(owner => (long)owner)];
            int scan = isCrowded ? AddCrowded(tile.Key, owners, InChunks(tile, rules.Capacity / 2)) : AddPlain(tile.Key, owners, [.. tile]);
            claims.AddRange(borders[tile.Key].Prepend(tile.Key).Select((owner, place) => (owner, new MessageId(scan, 1 + place))));
        }
        ScanningJobs = jobs.Count;
        AddMerge();
    }

    public IReadOnlyList<TileJob> Jobs => jobs;

    /// <summary>How many of them come before the tiles are joined.</summary>
    public int ScanningJobs { get; }

    public int TileCount { get; }

    /// <summary>The most rows that a scan holds, with its halo. A crowded tile does not count, since it is never held whole.</summary>
    public long LargestTile { get; }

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
    private int Add(TileStep step, long[] arguments, MessageId[] inputs)
    {
        jobs.Add(new(step, arguments, inputs));
        return pieces.Count + jobs.Count - 1;
    }

    /// <summary>Returns the job that writes the tile's claims.</summary>
    private int AddPlain(int tile, long[] owners, Delivery[] parts)
    {
        int scan = Add(TileStep.Scan, owners, [.. MessagesOf(parts)]);
        labelled.Add((tile, new(scan, 0), parts));
        return scan;
    }

    /// <inheritdoc cref="AddPlain"/>
    private int AddCrowded(int tile, long[] owners, List<Delivery[]> chunks)
    {
        MessageId[] thinned = [];
        foreach (var chunk in chunks)
            thinned = [new(Add(TileStep.Thin, [], [.. thinned, .. MessagesOf(chunk)]), 0)];

        int[] witnesses = [.. chunks.Select(chunk => Add(TileStep.Witness, [], [.. thinned, .. MessagesOf(chunk)]))];
        var putBack = new List<int>(witnesses);
        foreach (int first in witnesses)
        {
            foreach (int second in witnesses.Where(second => second >= first))
                putBack.Add(Add(TileStep.Confront, [], [new(first, 1), new(second, 1), new(first, 2), new(second, 2)]));
        }

        int scan = Add(TileStep.ScanThinned, owners, [.. thinned, .. putBack.Select(job => new MessageId(job, 0))]);
        foreach (var chunk in chunks.Where(chunk => chunk.Any(delivery => delivery.Part.OwnRows > 0)))
            labelled.Add((tile, new(Add(TileStep.Spread, [], [new(scan, 0), .. thinned, .. MessagesOf(chunk)]), 0), chunk));
        return scan;
    }

    private void AddMerge()
    {
        var claimsOn = claims.ToLookup(claim => claim.Owner, claim => claim.Claims);
        var (borders, gathered) = (new List<MessageId>(), pieces.Select(_ => new List<MessageId>()).ToArray());
        int merge = pieces.Count + jobs.Count + labelled.Count;
        foreach (var (tile, labels, all) in labelled)
        {
            var parts = Array.FindAll(all, delivery => delivery.Part.OwnRows > 0);
            int link = Add(TileStep.Link, [.. parts.Select(delivery => (long)delivery.Part.OwnRows)], [labels, .. claimsOn[tile]]);
            borders.Add(new(link, 0));
            foreach (var (place, delivery) in parts.Index())
                gathered[delivery.Message.Job].AddRange(new(link, 1 + place), new(merge, borders.Count));
        }

        Add(TileStep.Merge, [], [.. borders]);
        foreach (var (piece, inputs) in pieces.Zip(gathered))
            Add(TileStep.Gather, [piece.FirstRow, piece.Rows], [.. inputs]);
    }

    private readonly record struct Delivery(MessageId Message, Part Part);
}
