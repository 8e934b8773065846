using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>A plane across one axis. A side is the position of the next cut, or the complement of a partition's number.</summary>
internal readonly record struct Cut(int Axis, double At, int Below, int Above)
{
    /// <summary>Whether a value is on that side, or in its halo.</summary>
    public bool IsNearBelow(double value, double halo) => value - At <= halo;

    public bool IsNearAbove(double value, double halo) => At - value <= halo;
}

/// <summary>Divides all of space into partitions, by a kd-tree of cuts whose root is the last. A point on a cut is above it.</summary>
internal sealed record Partitioning(Cut[] Cuts)
{
    /// <summary>With no cut, this is the complement of 0.</summary>
    private int Root => Cuts.Length - 1;

    public int OwnerOf(in Columns<double> space, int row)
    {
        int side = Root;
        while (side >= 0)
            side = space[row, Cuts[side].Axis] < Cuts[side].At ? Cuts[side].Below : Cuts[side].Above;
        return ~side;
    }

    /// <summary>Visits each partition that has any of the rows in it or in its halo. A row of the halo is given as its complement.</summary>
    public void Distribute(Columns<double> space, Buffer<int> rows, double halo, ScratchArena arena, Action<int, Buffer<int>> visit)
    {
        // The list of a side replaces that of its parent, which is last, so the lists together stay about as long as the first.
        var waiting = new Stack<(int Side, int Start)>([(Root, 0)]);
        using var scope = arena.Open();
        Buffer<int> lists = arena.Copy<int>(rows), above = arena.Rent<int>(rows.Length);
        for (int end = rows.Length; waiting.TryPop(out var next);)
        {
            var list = lists.Slice(next.Start, end - next.Start);
            if (next.Side < 0 || list.IsEmpty)
            {
                if (!list.IsEmpty)
                    visit(~next.Side, list);
                end = next.Start;
                continue;
            }

            var cut = Cuts[next.Side];
            var (belowCount, aboveCount) = Divide(list, space[cut.Axis], cut, halo, above);
            end = next.Start + belowCount + aboveCount;
            if (end > lists.Length)
                lists = Grown(lists, end, arena);
            above.Span[..aboveCount].CopyTo(lists.Span[(next.Start + belowCount)..]);
            waiting.Push((cut.Below, next.Start));
            waiting.Push((cut.Above, next.Start + belowCount));
        }
    }

    private static Buffer<int> Grown(Buffer<int> lists, int needed, Arena arena)
    {
        var grown = arena.Rent<int>(int.CreateSaturating(needed * 3L / 2));
        lists.Span.CopyTo(grown);
        return grown;
    }

    /// <summary>Leaves the rows for below at the start of the list. It has no branch, since shuffled rows would defeat branch prediction.</summary>
    private static (int Below, int Above) Divide(Span<int> list, ReadOnlySpan<double> values, Cut cut, double halo, Span<int> above)
    {
        (int belowCount, int aboveCount) = (0, 0);
        foreach (int entry in list)
        {
            // This undoes any complement. Then a mask keeps the entry as it is on its own side, and marks it as halo on the other.
            int row = entry ^ entry >> 31;
            double value = values[row];
            int isBelow = -Unsafe.BitCast<bool, byte>(value < cut.At);
            list[belowCount] = entry & isBelow | ~row & ~isBelow;
            above[aboveCount] = entry & ~isBelow | ~row & isBelow;
            belowCount += Unsafe.BitCast<bool, byte>(cut.IsNearBelow(value, halo));
            aboveCount += Unsafe.BitCast<bool, byte>(cut.IsNearAbove(value, halo));
        }
        return (belowCount, aboveCount);
    }
}
