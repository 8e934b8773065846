using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial.Centers;

/// <summary>What a chunk's pass did: the rows that moved, the times a row was measured against a group, and the rows left in doubt.</summary>
internal record struct BoundsOutcome(int Moved, int Scans, int Doubts);

/// <summary>One step's work on a chunk of the rows of a <see cref="CenterBounds{T}"/>. Rows go by their places in the chunk.</summary>
internal unsafe struct BoundsPass<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Batch = CenterStrips<T>.Rows;

    private readonly CenterGroups<T> groups;
    private readonly DistanceBounds<T> bounds;
    private readonly Columns<T> points, floors, measures;
    private readonly RowBounds<T>* known;
    private readonly T* alarms;
    private readonly int* slots;
    private readonly ScratchArena arena;
    private readonly int start;

    /// <summary>For a row that has been measured, the measure to its centre.</summary>
    private readonly T* nearest;

    /// <summary>A column for each group, of the rows that are to be measured against it; and how many those are.</summary>
    private readonly Columns<int> queues;
    private readonly Buffer<int> queued;

    private BoundsOutcome outcome;

    public BoundsPass(in CenterBounds<T> all, Chunk chunk)
    {
        (start, int count, arena, groups) = (chunk.Start, chunk.Length, chunk.Scratch, all.Groups);
        (points, floors, bounds) = (all.Points.SliceColumns(start, count), all.Floors.SliceColumns(start, count), new(groups.Strips));
        known = all.Known.Slice(start, count).Pointer;
        alarms = all.Alarms.Slice(start, count).Pointer;
        slots = all.Slots.Slice(start, count).Pointer;
        nearest = arena.Rent<T>(count).Pointer;
        (queues, queued) = (arena.RentColumns<int>(count + 2 * Batch, groups.Count + 1), arena.Rent(groups.Count + 1, 0));
        measures = arena.RentPacked<T>(groups.Size, Batch);
    }

    public BoundsOutcome Run(Buffer<int> labels, Buffer<int> movers)
    {
        var rivals = arena.Rent<ulong>(points.Count);
        var unsure = KeepRivalled(ListAlarmed(), rivals);

        // A row's own group comes first, since a tight ceiling spares most of the others.
        foreach (int row in unsure)
        {
            nearest[row] = T.PositiveInfinity;
            Queue(row, groups.GroupOf(slots[row]));
        }
        ScanQueues();
        var rivalled = KeepRivalled(arena.Copy<int>(unsure), rivals);
        for (int at = 0; at < rivalled.Length; at++)
        {
            foreach (int group in new SetBits(rivals[at] & ~(1UL << groups.GroupOf(slots[rivalled[at]]))))
                Queue(rivalled[at], group);
        }
        ScanQueues();

        var doubtful = KeepRivalled(rivalled, rivals);
        Span<double> values = arena.Rent<double>(points.Rows);
        for (int at = 0; at < doubtful.Length; at++)
            Settle(doubtful[at], rivals[at], values);
        int moved = 0;
        foreach (int row in unsure)
        {
            movers[moved] = start + row;
            moved += groups.CenterAt[slots[row]] == labels[start + row] ? 0 : 1;
        }
        return outcome with { Moved = moved };
    }

    private readonly Buffer<int> ListAlarmed()
    {
        var rows = arena.Rent<int>(points.Count);
        T* threats = groups.Threats.Pointer, alarm = alarms;
        int* next = rows.Pointer, slot = slots;
        for (int row = 0, count = rows.Length; row < count; row++)
        {
            *next = row;
            next += threats[slot[row]] >= alarm[row] ? 1 : 0;
        }
        return rows.Slice(0, (int)(next - rows.Pointer));
    }

    /// <summary>
    /// Sets the rows' alarms by their leads. Returns, in the same memory, those with a group whose floor is not above their ceiling, and
    /// writes a bit for each such group.
    /// </summary>
    private readonly Buffer<int> KeepRivalled(Buffer<int> rows, Buffer<ulong> rivals)
    {
        Simd.Run<T, int, RivalKernel>(new(in this, rows, rivals.Slice(0, rows.Length)));

        // Whether a row is kept is as good as random, so nothing branches on it.
        int kept = 0;
        for (int at = 0; at < rows.Length; at++)
        {
            ulong found = rivals.Pointer[kept] = rivals.Pointer[at];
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
        rows.Slice(count, 2 * Batch).Span.Fill(rows[count - 1]);
        var strips = groups.Strips;
        (int size, int firstSlot) = (groups.Size, group * groups.Size);
        for (int first = 0; first < count; first += Batch)
        {
            for (int ahead = first + Batch; ahead < first + 2 * Batch; ahead++)
                Cache.Prefetch(points.Pointer + rows.Pointer[ahead] * points.Stride, Math.Min(points.Rows, 64));
            strips.Measure(points, rows.Pointer + first, firstSlot, measures);
            T* found = measures.Pointer;
            for (int* next = rows.Pointer + first, end = next + Math.Min(Batch, count - first); next < end; next++, found += size)
            {
                int row = *next, own = slots[row] - firstSlot;
                if ((uint)own < (uint)size)
                    SetCeiling(row, found[own]);
                T least = CenterStrips<T>.LeastBut(found, size, own);
                if (least < nearest[row])
                    Adopt(row, group, found, least);
                else
                    floors.Pointer[row * floors.Stride + group] = Stored(row, group, least);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void SetCeiling(int row, T measure) =>
        known[row].Ceiling =
            bounds.Above(nearest[row] = measure, known[row].Square) * DistanceBounds<T>.Up - groups.Travels.Pointer[slots[row]];

    /// <summary>A floor as it is stored, from the least measure in its group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly T Stored(int row, int group, T measure) =>
        (bounds.Below(measure, known[row].Square) + groups.GroupTravels.Pointer[group]) * DistanceBounds<T>.Down;

    /// <summary>Gives a row to a nearer centre. The one that it leaves is now among the others of its group.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly void Adopt(int row, int group, T* found, T least)
    {
        int winner = 0;
        while (found[winner] != least)
            winner++;
        floors[group, row] = Stored(row, group, CenterStrips<T>.LeastBut(found, groups.Size, winner));
        if (slots[row] != groups.NoSlot && groups.GroupOf(slots[row]) is var left)
            floors[left, row] = T.MinNative(floors[left, row], Stored(row, left, nearest[row]));
        slots[row] = group * groups.Size + winner;
        SetCeiling(row, least);
    }

    /// <summary>Decides in double precision among the groups that rounding left in doubt. The row's alarm stays due.</summary>
    private void Settle(int row, ulong rivals, Span<double> values)
    {
        outcome.Doubts++;
        TensorPrimitives.ConvertTruncating<T, double>(points[row], values);
        (double Distance, int Slot) best = (double.PositiveInfinity, slots[row]);
        foreach (int group in new SetBits(rivals | 1UL << groups.GroupOf(slots[row])))
            groups.FindExactly(group, values, ref best);
        if (best.Slot != slots[row])
            floors[groups.GroupOf(slots[row]), row] = T.Zero;
        (slots[row], alarms[row]) = (best.Slot, T.Zero);
        SetCeiling(row, nearest[row]);
    }

    /// <summary>A floor is the row's own, or that between the centres less the ceiling (Elkan 2003), whichever is higher.</summary>
    private readonly ref struct RivalKernel : IKernel<T, int>
    {
        private readonly ref readonly BoundsPass<T> pass;
        private readonly Buffer<int> rows;
        private readonly ulong* rivals;

        public RivalKernel(in BoundsPass<T> pass, Buffer<int> rows, Buffer<ulong> rivals)
        {
            this.pass = ref pass;
            this.rows = rows;
            this.rivals = rivals.Pointer;
        }

        public int Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, T>
        {
            const int Ahead = 16;
            nint count = pass.groups.Count, last = count - 1 & -TLanes.Count;
            T* travels = pass.groups.GroupTravels.Pointer;
            TLanes never = TLanes.Of(T.PositiveInfinity), isGroup = TLanes.OfBits(Tile.Bits((int)(count - last)));
            ulong all = (1UL << (int)count) - 1;
            ulong* target = rivals;
            for (int* next = rows.Pointer, end = next + rows.Length; next < end; next++)
            {
                // A request for an address past the list's end is harmless.
                Cache.Prefetch(pass.floors.Pointer + next[Ahead] * count, 1);
                nint row = *next, slot = pass.slots[row];
                T* floors = pass.floors.Pointer + row * count, apart = pass.groups.Apart.Pointer + slot * count;
                T ceiling = pass.known[row].Ceiling + pass.groups.Travels.Pointer[slot] * DistanceBounds<T>.Up;
                var limit = TLanes.Of(ceiling);
                var least = TLanes.Select(isGroup, Floor(floors + last, travels + last, apart + last, limit), never);
                ulong found = (ulong)TLanes.AtMost(least, limit) << (int)last;
                for (nint first = 0; first < last; first += TLanes.Count)
                {
                    var floor = Floor(floors + first, travels + first, apart + first, limit);
                    found |= (ulong)TLanes.AtMost(floor, limit) << (int)first;
                    least = TLanes.Min(least, floor);
                }
                pass.alarms[row] = (TLanes.Least(least) - ceiling + pass.groups.Threats.Pointer[slot]) * DistanceBounds<T>.Down;
                *target++ = found & all;
            }
            return 0;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static TLanes Floor<TLanes>(T* floors, T* travels, T* apart, TLanes ceiling)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.Max(TLanes.Load(floors) - TLanes.Load(travels), TLanes.Load(apart) - ceiling);
    }
}
