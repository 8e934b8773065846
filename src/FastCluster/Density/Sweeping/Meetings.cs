using System.Numerics;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Spatial.Pairs;
using FastCluster.Threading;

namespace FastCluster.Density.Sweeping;

internal enum MeetingPurpose
{
    /// <summary>To count neighbours, and join the points that are core already.</summary>
    Count,
    Join,

    /// <summary>To give each border point the lowest number among its core neighbours.</summary>
    Adopt,
}

/// <summary>What a <see cref="SweepScan"/> learns as neighbours meet. Each thread has a copy, and the copies share their memory.</summary>
internal ref struct Meetings : IPairVisitor
{
    /// <summary>The most pairs that a point has room for.</summary>
    private const int Room = 24;

    private const uint Noise = uint.MaxValue;

    private readonly BlockOrder order;
    private readonly Quorum quorum;
    private readonly UnionFind sets;
    private readonly Buffer<double> sums;
    private readonly Buffer<bool> isCore;
    private readonly Buffer<uint> numbers;

    /// <summary>A column for each point, of those that it met before both were core; and how many it was offered.</summary>
    private readonly Columns<int> kept;
    private readonly Buffer<int> offered;

    /// <summary>Whether a point had a pair that neither end could keep.</summary>
    private readonly Buffer<bool> lostPair;

    /// <summary>For each block, a point that all of it is known to be joined to, or −1.</summary>
    private readonly Buffer<int> leaders;

    /// <summary>Of the begun block: the points that take part, one of its core points or −1, and those that are joined to that.</summary>
    private int block, leader;
    private ulong active, followers;

    public Meetings(BlockOrder order, Quorum quorum, Arena arena)
    {
        (this.order, this.quorum, Count) = (order, quorum, order.Rows.Length);
        sets = new(RowSelection.All(Count, arena), order.Rows);
        (sums, isCore, numbers) = (arena.Rent<double>(Count), arena.Rent<bool>(Count), arena.Rent(Count, Noise));
        kept = arena.RentPacked<int>(Math.Min(quorum.MinPoints, Room), Count);
        (offered, lostPair, leaders) = (arena.Rent(Count, 0), arena.Rent(Count, false), arena.Rent(order.Count, -1));
        for (int point = 0; point < Count; point++)
            isCore[point] = (sums[point] = WeightOf(point)) >= quorum.Ample;
    }

    public int Count { get; }

    public MeetingPurpose Purpose { get; init; }

    public RivalClaims? Rivals { get; init; }

    public readonly bool IsCore(int point) => Volatile.Read(ref isCore[point]);

    public readonly int LabelOf(int point) => (int)numbers[point];

    /// <summary>Under negative weights, a sum that is just enough counts only once it is whole.</summary>
    public readonly void SettleCores()
    {
        for (int point = 0; point < Count; point++)
            isCore[point] |= sums[point] >= quorum.Needed;
    }

    /// <summary>Numbers the clusters by their first core rows, and returns how many there are. <paramref name="labels"/> must be all −1.</summary>
    public readonly int NumberCores(Span<int> labels)
    {
        for (int point = 0; point < Count; point++)
            labels[order.Rows[point]] = isCore[point] && sets.IsRoot(point) ? 0 : -1;
        int clusters = 0;
        foreach (ref int label in labels)
            label = label == 0 ? clusters++ : label;
        for (int point = 0; point < Count; point++)
            numbers[point] = isCore[point] ? (uint)labels[order.Rows[sets.Find(point)]] : Noise;
        return clusters;
    }

    public readonly void MeetKeptPairs(Chunk chunk)
    {
        for (int point = chunk.Start; point < chunk.End; point++)
        {
            foreach (int other in kept[point][..Math.Min(offered[point], kept.Rows)])
            {
                if (Wants(point, other))
                    Meet(point, other);
            }
        }
    }

    public readonly bool AreSettled(int block, int other) =>
        leaders[block] >= 0 && leaders[other] >= 0 && sets.Find(leaders[block]) == sets.Find(leaders[other]);

    public bool Begin(int block)
    {
        (this.block, leader, followers, active) = (block, -1, 0, TakingPart(block));
        if (active != 0)
            Review();
        return active != 0;
    }

    public readonly ulong WantedIn(int other)
    {
        ulong wanted = TakingPart(other);
        if (Purpose == MeetingPurpose.Adopt)
            return (active & ~CoresOf(block)) == 0 ? wanted & ~CoresOf(other) : wanted;
        if ((active & ~followers) != 0)
            return wanted;
        if (AreSettled(block, other))
            return 0;
        foreach (int at in new SetBits(wanted))
            wanted &= Follows(order.Starts[other] + at) ? ~(1UL << at) : ulong.MaxValue;
        return wanted;
    }

    public readonly ulong Narrow(ulong own, int point) => own & ((own & followers) != 0 && Follows(point) ? active & ~followers : active);

    public readonly bool Wants(int first, int second) =>
        Purpose switch
        {
            MeetingPurpose.Count => !IsCore(first) || !IsCore(second) || sets.Find(first) != sets.Find(second),
            MeetingPurpose.Join => isCore[first] && isCore[second] && sets.Find(first) != sets.Find(second),
            _ => isCore[first] != isCore[second] && numbers[first] != numbers[second]
                && (Rivals is not null || isCore[first] == numbers[first] < numbers[second]),
        };

    public readonly void Meet(int first, int second)
    {
        if (Purpose == MeetingPurpose.Adopt)
        {
            var (core, border) = isCore[first] ? (first, second) : (second, first);
            uint held = Atomic.Lower(ref numbers[border], numbers[core]);
            Rivals?.Note(order.Rows[border], held, numbers[core]);
            return;
        }

        (bool firstIsCore, bool secondIsCore) = (IsCore(first) || Gains(first, second), IsCore(second) || Gains(second, first));
        if (firstIsCore && secondIsCore)
            sets.Union(first, second);
        else if ((firstIsCore || !TryKeep(first, second)) && (secondIsCore || !TryKeep(second, first)))
            lostPair[first] = lostPair[second] = true;
    }

    /// <summary>Notes which of the block's points are now joined to its leader. Only core points are ever joined.</summary>
    public void Review()
    {
        int start = order.Starts[block];
        ulong cores = CoresOf(block);
        if (cores == 0)
            return;
        leader = leader < 0 ? start + BitOperations.TrailingZeroCount(cores) : leader;
        foreach (int at in new SetBits(cores & ~followers))
            followers |= Follows(start + at) ? 1UL << at : 0;
        if (followers == order.BitsOf(block))
            leaders[block] = leader;
    }

    private readonly double WeightOf(int point) => quorum.Weights[order.Rows[point]];

    private readonly bool Follows(int point) => sets.Find(point) == sets.Find(leader);

    private readonly ulong CoresOf(int block) => Flags(isCore, block);

    private readonly ulong TakingPart(int block) =>
        Purpose == MeetingPurpose.Count ? order.BitsOf(block)
        : Purpose == MeetingPurpose.Join ? Flags(lostPair, block) & CoresOf(block)
        : Flags(lostPair, block);

    private readonly ulong Flags(Buffer<bool> flags, int block) => SetBits.Of(flags.Slice(order.Starts[block], order.SizeOf(block)));

    /// <summary>Adds a neighbour's weight, and returns whether that makes the point core.</summary>
    private readonly bool Gains(int point, int neighbor)
    {
        double seen, sum;
        do
            sum = (seen = Volatile.Read(ref sums[point])) + WeightOf(neighbor);
        while (!Interlocked.CompareExchange(ref sums[point], sum, seen).Equals(seen));
        if (sum < quorum.Ample)
            return false;
        Volatile.Write(ref isCore[point], true);
        return true;
    }

    private readonly bool TryKeep(int point, int neighbor)
    {
        int place = Volatile.Read(ref offered[point]) < kept.Rows ? Interlocked.Increment(ref offered[point]) - 1 : kept.Rows;
        if (place < kept.Rows)
            kept[place, point] = neighbor;
        return place < kept.Rows;
    }
}
