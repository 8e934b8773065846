using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Density;

internal enum JoinPass
{
    /// <summary>To count neighbours, and merge the points that are core already.</summary>
    Count,

    /// <summary>To merge the points that became core after their pair was visited.</summary>
    Merge,

    /// <summary>To give each border point the lowest number among its core neighbours.</summary>
    AssignBorders,
}

/// <summary>The state of a <see cref="SelfJoinDbscan"/>, and what each pass does with a pair of neighbours.</summary>
/// <remarks>
/// Each thread has a copy, and the copies share their arrays with no lock. Within a pass, shared state moves one way only: points become
/// core, sets merge, flags are set and numbers fall. So a stale read can make a thread keep or test a pair needlessly, but never skip one
/// that matters. Sums, counts of kept pairs and numbers change atomically. Two threads may race on a flag, but both write true.
/// </remarks>
internal ref struct DbscanVisitor : IPairVisitor
{
    /// <summary>The most pairs that a point has room to keep.</summary>
    private const int MaxKept = 24;

    /// <summary>Within one block, the merged points are noted again after this many.</summary>
    private const int NoteMergedEvery = 4;

    private const uint Noise = uint.MaxValue;

    private readonly BlockOrder order;
    private readonly CoreCriterion criterion;
    private readonly UnionFind sets;

    /// <summary>For each point: the weight of its neighbours so far, whether that makes it core, and at the end its cluster's number.</summary>
    private readonly Buffer<double> sums;
    private readonly Buffer<bool> isCore;
    private readonly Buffer<uint> numbers;

    /// <summary>A column for each point, of the neighbours that were found before both were core; and how many it was offered.</summary>
    private readonly Columns<int> kept;
    private readonly Buffer<int> offered;

    /// <summary>Whether a point is in a pair that had to be kept, and found no room. Both ends are flagged, and searched again.</summary>
    private readonly Buffer<bool> lostPair;

    /// <summary>For each block, a point that all of it is known to be merged with, or −1.</summary>
    private readonly Buffer<int> representatives;

    /// <summary>Of the current block: one of its core points or −1, the points that take part, and those that are merged with that one.</summary>
    private int block, representative;
    private ulong active, merged;

    public DbscanVisitor(BlockOrder order, CoreCriterion criterion, Arena arena)
    {
        (this.order, this.criterion, Count) = (order, criterion, order.Rows.Length);
        sets = new(RowSelection.All(Count, arena), order.Rows);
        (sums, isCore, numbers) = (arena.Rent<double>(Count), arena.Rent<bool>(Count), arena.Rent(Count, Noise));
        kept = arena.RentPacked<int>(Math.Min(criterion.MinPoints, MaxKept), Count);
        (offered, lostPair, representatives) = (arena.Rent(Count, 0), arena.Rent(Count, false), arena.Rent(order.Count, -1));
        for (int point = 0; point < Count; point++)
            isCore[point] = (sums[point] = WeightOf(point)) >= criterion.SafeWeight;
    }

    public int Count { get; }

    public JoinPass Pass { get; init; }

    public BorderClaims? Claims { get; init; }

    public readonly bool IsCore(int point) => Volatile.Read(ref isCore[point]);

    public readonly int LabelOf(int point) => (int)numbers[point];

    /// <summary>With negative weights a sum can fall again, so one that is only just enough makes a point core only after the count.</summary>
    public readonly void FinishCores()
    {
        for (int point = 0; point < Count; point++)
            isCore[point] |= sums[point] >= criterion.MinWeight;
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

    public readonly void VisitKeptPairs(Chunk chunk)
    {
        for (int point = chunk.Start; point < chunk.End; point++)
        {
            foreach (int other in kept[point][..Math.Min(offered[point], kept.Rows)])
            {
                if (Wants(point, other))
                    Take(point, other);
            }
        }
    }

    public readonly bool AreMerged(int block, int other) =>
        representatives[block] >= 0 && representatives[other] >= 0 && sets.Find(representatives[block]) == sets.Find(representatives[other]);

    public bool Begin(int block)
    {
        (this.block, representative, merged, active) = (block, -1, 0, TakingPart(block));
        if (active != 0)
            NoteMerged();
        return active != 0;
    }

    public readonly ulong WantedIn(int other)
    {
        ulong wanted = TakingPart(other);
        if (Pass == JoinPass.AssignBorders)
            return (active & ~CoresOf(block)) == 0 ? wanted & ~CoresOf(other) : wanted;
        if ((active & ~merged) != 0)
            return wanted;
        if (AreMerged(block, other))
            return 0;
        foreach (int at in new SetBits(wanted))
            wanted &= IsMerged(order.Starts[other] + at) ? ~(1UL << at) : ulong.MaxValue;
        return wanted;
    }

    public void Visit<TIndex>(ref TIndex index, int other, ulong touched, Buffer<ulong> near)
        where TIndex : struct, IJoinIndex
    {
        (int start, int otherStart, bool foundAny) = (order.Starts[block], order.Starts[other], false);
        foreach (int at in new SetBits(touched))
        {
            int point = otherStart + at;
            for (ulong left = Unmerged(other == block ? near[at] & (1UL << at) - 1 : near[at], point); left != 0;)
            {
                // The order is only for speed. The representative is early in its block, so going backwards, a point has most likely become
                // core when it meets that one, and merges with it at once.
                int own = start + BitOperations.Log2(left);
                left ^= 1UL << own - start;
                if (!Wants(own, point) || !index.AreNeighbors(own, point))
                    continue;
                Take(own, point);
                (left, foundAny) = (Unmerged(left, point), true);
            }

            // A block's own points mostly merge long before its last pair.
            if (foundAny && other == block && at % NoteMergedEvery == 0)
                NoteMerged();
        }
        if (foundAny)
            NoteMerged();
    }

    /// <summary>
    /// Narrows a mask of the current block's points to those that take part, less any known to be in the set of <paramref name="point"/>.
    /// </summary>
    private readonly ulong Unmerged(ulong own, int point) => own & ((own & merged) != 0 && IsMerged(point) ? active & ~merged : active);

    /// <summary>Whether it would change anything if these two were neighbours.</summary>
    private readonly bool Wants(int first, int second) =>
        Pass switch
        {
            JoinPass.Count => !IsCore(first) || !IsCore(second) || sets.Find(first) != sets.Find(second),
            JoinPass.Merge => isCore[first] && isCore[second] && sets.Find(first) != sets.Find(second),
            _ => isCore[first] != isCore[second] && (isCore[first] ? CouldClaim(first, second) : CouldClaim(second, first)),
        };

    private readonly bool CouldClaim(int core, int border) => BorderClaims.Matters(Claims, held: numbers[border], offered: numbers[core]);

    /// <summary>Takes a pair of neighbours.</summary>
    private readonly void Take(int first, int second)
    {
        if (Pass == JoinPass.AssignBorders)
        {
            var (core, border) = isCore[first] ? (first, second) : (second, first);
            uint held = Atomic.Lower(ref numbers[border], numbers[core]);
            Claims?.Note(order.Rows[border], held, numbers[core]);
            return;
        }

        (bool firstIsCore, bool secondIsCore) = (IsCore(first) || Gains(first, second), IsCore(second) || Gains(second, first));
        if (firstIsCore && secondIsCore)
            sets.Union(first, second);
        else if ((firstIsCore || !TryKeep(first, second)) && (secondIsCore || !TryKeep(second, first)))
            lostPair[first] = lostPair[second] = true;
    }

    /// <summary>Notes which of the current block's points are now merged with its representative. Only core points are ever merged.</summary>
    private void NoteMerged()
    {
        int start = order.Starts[block];
        ulong cores = CoresOf(block);
        if (cores == 0)
            return;
        representative = representative < 0 ? start + BitOperations.TrailingZeroCount(cores) : representative;
        foreach (int at in new SetBits(cores & ~merged))
            merged |= IsMerged(start + at) ? 1UL << at : 0;
        if (merged == order.BitsOf(block))
            representatives[block] = representative;
    }

    private readonly double WeightOf(int point) => criterion.Weights[order.Rows[point]];

    private readonly bool IsMerged(int point) => sets.Find(point) == sets.Find(representative);

    private readonly ulong CoresOf(int block) => Flags(isCore, block);

    private readonly ulong TakingPart(int block) =>
        Pass == JoinPass.Count ? order.BitsOf(block)
        : Pass == JoinPass.Merge ? Flags(lostPair, block) & CoresOf(block)
        : Flags(lostPair, block);

    private readonly ulong Flags(Buffer<bool> flags, int block) => SetBits.Of(flags.Slice(order.Starts[block], order.SizeOf(block)));

    /// <summary>Adds a neighbour's weight, and returns whether that makes the point core.</summary>
    private readonly bool Gains(int point, int neighbor)
    {
        double seen, sum;
        do
            sum = (seen = Volatile.Read(ref sums[point])) + WeightOf(neighbor);
        while (!Interlocked.CompareExchange(ref sums[point], sum, seen).Equals(seen));
        if (sum < criterion.SafeWeight)
            return false;
        Volatile.Write(ref isCore[point], true);
        return true;
    }

    private readonly bool TryKeep(int point, int neighbor)
    {
        int at = Volatile.Read(ref offered[point]) < kept.Rows ? Interlocked.Increment(ref offered[point]) - 1 : kept.Rows;
        if (at < kept.Rows)
            kept[at, point] = neighbor;
        return at < kept.Rows;
    }
}
