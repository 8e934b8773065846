using CommunityToolkit.HighPerformance;
using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>
/// Which points are equal. No lower bound can rule out a point that ties with the kth nearest, so a search would compute the distance to
/// every one of a pile. It computes that to the first, the original, and passes it on to the copies.
/// </summary>
internal readonly struct Duplicates
{
    /// <summary>For each point, the first that equals it.</summary>
    public readonly Buffer<int> Originals;

    /// <summary>For each point, another of its copies; following these from an original lists them all, and ends with −1.</summary>
    public readonly Buffer<int> Next;

    private Duplicates(int count, Arena arena) => (Originals, Next) = (arena.Rent<int>(count), arena.Rent(count, -1));

    /// <summary>Takes complete points, one to a column.</summary>
    public static Duplicates Among<T>(Columns<T> points, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var found = new Duplicates(points.Count, scheduler.Scratch);
        using var scope = scheduler.Scratch.Open();
        var table = new HashSlots(points.Count);
        var slots = scheduler.Scratch.Rent(table.Count, -1);
        for (int point = 0; point < points.Count; point++)
        {
            scheduler.Checkpoint(point, points.Count);
            var hash = new HashCode();
            hash.AddBytes(points[point].AsBytes());
            int slot = table.First((ulong)hash.ToHashCode() << 32);
            while (slots[slot] >= 0 && !points[slots[slot]].AsBytes().SequenceEqual(points[point].AsBytes()))
                slot = table.Next(slot);
            int original = found.Originals[point] = slots[slot] = slots[slot] < 0 ? point : slots[slot];
            if (original != point)
                (found.Next[point], found.Next[original]) = (found.Next[original], point);
        }
        return found;
    }

    public bool IsCopy(int point) => Originals[point] != point;
}
