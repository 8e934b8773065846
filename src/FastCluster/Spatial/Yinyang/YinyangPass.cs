using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>What a chunk's pass did: the rows that moved, the scans of a group for a row, and the rows left in doubt.</summary>
internal record struct YinyangOutcome(int Moved, int Scans, int Doubts);

/// <summary>
/// One step's work on a chunk of the rows of a <see cref="YinyangBounds{T}"/>: the global filter and the group filter of Ding et al. (2015).
/// Their local filter is left out, since a group is scanned a whole vector at a time. Rows go by their positions in the chunk, and no other
/// thread touches their bounds.
/// </summary>
internal unsafe struct YinyangPass<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Batch = CenterStrips<T>.Rows;

    private readonly CenterGroups<T> groups;
    private readonly DistanceBounds<T> bounds;
    private readonly Columns<T> points, lowerBounds, distances;
    private readonly RowState<T>* rowStates;
    private readonly T* recheckThresholds;
    private readonly int* slots;
    private readonly ScratchArena arena;
    private readonly int start;

    /// <summary>For a row that has been scanned, the reduced distance to its centre.</summary>
    private readonly T* nearest;

    /// <summary>A column for each group, of the rows that it is to be scanned for; and how many those are.</summary>
    private readonly Columns<int> queues;
    private readonly Buffer<int> queued;

    private YinyangOutcome outcome;

    public YinyangPass(in YinyangBounds<T> all, Chunk chunk)
    {
        (start, int count, arena, groups) = (chunk.Start, chunk.Length, chunk.Scratch, all.Groups);
        (points, lowerBounds, bounds) = (all.Points.SliceColumns(start, count), all.LowerBounds.SliceColumns(start, count), new(groups.Strips));
        Debug.Assert(lowerBounds.Stride == groups.Count && groups.Count < 64, "The lower bounds are packed, and a mask covers the groups.");
        rowStates = all.RowStates.Slice(start, count).Pointer;
        recheckThresholds = all.RecheckThresholds.Slice(start, count).Pointer;
        slots = all.Slots.Slice(start, count).Pointer;
        nearest = arena.Rent<T>(count).Pointer;
        (queues, queued) = (arena.RentColumns<int>(count + 2 * Batch, groups.Count + 1), arena.Rent(groups.Count + 1, 0));
        distances = arena.RentPacked<T>(groups.Size, Batch);
    }

    public YinyangOutcome Run(Buffer<int> labels, Buffer<int> movers)
    {
        Debug.Assert(movers.Length == points.Count, "Every row may move.");
        var candidates = arena.Rent<ulong>(points.Count);

        // The group filter runs three times, on ever tighter bounds. First on those that drift has loosened.
        var unsure = GroupFilter(GlobalFilter(), candidates);

        // Then after a scan of each row's own group, whose tight upper bound spares most of the other groups.
        foreach (int row in unsure)
        {
            nearest[row] = T.PositiveInfinity;
            Queue(row, groups.GroupOf(slots[row]));
        }
        ScanQueues();
        var contested = GroupFilter(arena.Copy<int>(unsure), candidates);
        for (int at = 0; at < contested.Length; at++)
        {
            foreach (int group in new SetBits(candidates[at] & ~(1UL << groups.GroupOf(slots[contested[at]]))))
                Queue(contested[at], group);
        }
        ScanQueues();

        // Last on fresh bounds, which can overlap only by rounding.
        var doubtful = GroupFilter(contested, candidates);
        Span<double> values = arena.Rent<double>(points.Rows);
        for (int at = 0; at < doubtful.Length; at++)
            DecideExactly(doubtful[at], candidates[at], values);
        int moved = 0;
        foreach (int row in unsure)
        {
            movers[moved] = start + row;
            moved += groups.CenterAt[slots[row]] == labels[start + row] ? 0 : 1;
        }
        return outcome with { Moved = moved };
    }

    /// <summary>The rows whose slack may be used up. The others keep their centres.</summary>
    private readonly Buffer<int> GlobalFilter()
    {
        var rows = arena.Rent<int>(points.Count);
        T* slackLosses = groups.SlackLosses.Pointer, thresholds = recheckThresholds;
        int* next = rows.Pointer, slot = slots;
        for (int row = 0, count = rows.Length; row < count; row++)
        {
            *next = row;
            next += slackLosses[slot[row]] >= thresholds[row] ? 1 : 0;
        }
        return rows.Slice(0, (int)(next - rows.Pointer));
    }

    /// <summary>
    /// Returns, in the same memory, the rows with a candidate group: one whose lower bound is not above their upper bound. It writes a bit for
    /// each candidate, and sets every row's recheck threshold by its slack.
    /// </summary>
    private readonly Buffer<int> GroupFilter(Buffer<int> rows, Buffer<ulong> candidates)
    {
        Simd.Run<T, int, GroupFilterKernel>(new(in this, rows, candidates.Slice(0, rows.Length)));

        // Whether a row is kept is as good as random, so nothing branches on it.
        int kept = 0;
        for (int at = 0; at < rows.Length; at++)
        {
            ulong found = candidates.Pointer[kept] = candidates.Pointer[at];
            rows.Pointer[kept] = rows.Pointer[at];
            kept += found == 0 ? 0 : 1;
        }
        return rows.Slice(0, kept);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void Queue(int row, int group) => queues[queued[group]++, group] = row;

    private void ScanQueues()
    {
        for (int group = 0; group < groups.Count; group++)
        {
            if (queued[group] > 0)
                Scan(group, queues.Column(group), queued[group]);
            outcome.Scans += queued[group];
        }
        queued.Span.Clear();
    }

    private readonly void Scan(int group, Buffer<int> rows, int count)
    {
        Debug.Assert(count <= points.Count && distances.Stride == groups.Size, "No row is queued twice, and the distances are packed.");
        rows.Slice(count, 2 * Batch).Span.Fill(rows[count - 1]);
        var strips = groups.Strips;
        (int size, int firstSlot) = (groups.Size, group * groups.Size);
        for (int first = 0; first < count; first += Batch)
        {
            for (int ahead = first + Batch; ahead < first + 2 * Batch; ahead++)
                Cache.Prefetch(points.Pointer + rows.Pointer[ahead] * points.Stride, Math.Min(points.Rows, 64));
            strips.WriteDistances(points, rows.Pointer + first, firstSlot, distances);
            T* found = distances.Pointer;
            for (int* next = rows.Pointer + first, end = next + Math.Min(Batch, count - first); next < end; next++, found += size)
            {
                int row = *next, own = slots[row] - firstSlot;
                if ((uint)own < (uint)size)
                    SetUpperBound(row, found[own]);
                T least = CenterStrips<T>.LeastBut(found, size, own);
                if (least < nearest[row])
                    Reassign(row, group, found, least);
                else
                    lowerBounds.Pointer[row * lowerBounds.Stride + group] = Stored(row, group, least);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void SetUpperBound(int row, T reduced) =>
        rowStates[row].UpperBound =
            bounds.UpperBound(nearest[row] = reduced, rowStates[row].SquaredNorm) * DistanceBounds<T>.Up - groups.Drifts.Pointer[slots[row]];

    /// <summary>A lower bound as it is stored, from the least reduced distance in its group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly T Stored(int row, int group, T reduced) =>
        (bounds.LowerBound(reduced, rowStates[row].SquaredNorm) + groups.GroupDrifts.Pointer[group]) * DistanceBounds<T>.Down;

    /// <summary>Gives a row to a nearer centre. The one that it leaves is now among the others of its group.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly void Reassign(int row, int group, T* found, T least)
    {
        int winner = 0;
        while (found[winner] != least)
            winner++;
        lowerBounds[group, row] = Stored(row, group, CenterStrips<T>.LeastBut(found, groups.Size, winner));
        if (slots[row] != groups.NoSlot && groups.GroupOf(slots[row]) is var left)
            lowerBounds[left, row] = T.MinNative(lowerBounds[left, row], Stored(row, left, nearest[row]));
        slots[row] = group * groups.Size + winner;
        SetUpperBound(row, least);
    }

    /// <summary>Decides in double precision among the groups that rounding left in doubt. The row is checked again in the next pass.</summary>
    private void DecideExactly(int row, ulong candidates, Span<double> values)
    {
        outcome.Doubts++;
        TensorPrimitives.ConvertTruncating<T, double>(points[row], values);
        (double Distance, int Slot) best = (double.PositiveInfinity, slots[row]);
        foreach (int group in new SetBits(candidates | 1UL << groups.GroupOf(slots[row])))
            groups.FindExactly(group, values, ref best);
        if (best.Slot != slots[row])
            lowerBounds[groups.GroupOf(slots[row]), row] = T.Zero;
        (slots[row], recheckThresholds[row]) = (best.Slot, T.Zero);

        // The nearest centre is no farther than the one that the scan chose, so that one's distance still gives an upper bound.
        SetUpperBound(row, nearest[row]);
    }

    /// <summary>A lower bound is the row's own, or that between the centres less the upper bound (Elkan 2003), whichever is higher.</summary>
    private readonly ref struct GroupFilterKernel : IKernel<T, int>
    {
        private readonly ref readonly YinyangPass<T> pass;
        private readonly Buffer<int> rows;
        private readonly ulong* candidates;

        public GroupFilterKernel(in YinyangPass<T> pass, Buffer<int> rows, Buffer<ulong> candidates)
        {
            this.pass = ref pass;
            this.rows = rows;
            this.candidates = candidates.Pointer;
        }

        public int Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, T>
        {
            const int Ahead = 16;
            Debug.Assert(Ahead * sizeof(int) <= Arena.Overrun, "The list can be read ahead.");
            nint count = pass.groups.Count, last = count - 1 & -TLanes.Count;
            T* drifts = pass.groups.GroupDrifts.Pointer;
            TLanes never = TLanes.Of(T.PositiveInfinity), isGroup = TLanes.OfBits(Tile.Bits((int)(count - last)));
            ulong all = (1UL << (int)count) - 1;
            ulong* target = candidates;
            for (int* next = rows.Pointer, end = next + rows.Length; next < end; next++)
            {
                // Reading past the list's end is allowed by the arena, and asking for any address is harmless.
                Cache.Prefetch(pass.lowerBounds.Pointer + next[Ahead] * count, 1);
                nint row = *next, slot = pass.slots[row];
                T* lowerBounds = pass.lowerBounds.Pointer + row * count, centerDistances = pass.groups.CenterDistances.Pointer + slot * count;
                T upperBound = pass.rowStates[row].UpperBound + pass.groups.Drifts.Pointer[slot] * DistanceBounds<T>.Up;
                var limit = TLanes.Of(upperBound);
                var least = TLanes.Select(isGroup, LowerBound(lowerBounds + last, drifts + last, centerDistances + last, limit), never);
                ulong found = (ulong)TLanes.AtMost(least, limit) << (int)last;
                for (nint first = 0; first < last; first += TLanes.Count)
                {
                    var lowerBound = LowerBound(lowerBounds + first, drifts + first, centerDistances + first, limit);
                    found |= (ulong)TLanes.AtMost(lowerBound, limit) << (int)first;
                    least = TLanes.Min(least, lowerBound);
                }
                pass.recheckThresholds[row] = (TLanes.Least(least) - upperBound + pass.groups.SlackLosses.Pointer[slot]) * DistanceBounds<T>.Down;
                *target++ = found & all;
            }
            return 0;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static TLanes LowerBound<TLanes>(T* lowerBounds, T* drifts, T* centerDistances, TLanes upperBound)
            where TLanes : struct, ILanes<TLanes, T> =>
            TLanes.Max(TLanes.Load(lowerBounds) - TLanes.Load(drifts), TLanes.Load(centerDistances) - upperBound);
    }
}
