using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Centroid;

internal static class ModeMerging
{
    /// <summary>The ends of climbs that no denser one is near, densest first. Ties go to the larger coordinates, as in scikit-learn.</summary>
    /// <returns>One to a column.</returns>
    public static Columns<double> Merge<T>(Climbs<T> climb, double bandwidth, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (arena, ends, densities) = (scheduler.Scratch, climb.Ends, climb.Densities);
        var order = RowSelection.Where(ends.Rows, densities, scheduler, static (in densities, seed) => densities[seed] > 0);
        var index = KdIndex<T>.Over(ends, arena.Copy<int>(order), scheduler);
        order.Span.Sort((first, second) =>
        {
            int comparison = densities[second].CompareTo(densities[first]);
            for (int column = 0; comparison == 0 && column < ends.Count; column++)
                comparison = ends[second, column].CompareTo(ends[first, column]);
            return comparison;
        });

        Span<bool> merged = arena.Rent(ends.Rows, false);
        Span<int> near = arena.Rent<int>(order.Length);
        Span<T> point = arena.Rent<T>(ends.Count);
        int kept = 0;
        foreach (int seed in order)
        {
            if (merged[seed])
                continue;
            scheduler.Checkpoint(kept, order.Length);

            // The kept seeds gather at the front of the list, which never overtakes the one being read.
            order[kept++] = seed;
            ends.ReadRow(seed, point);
            var inRadius = new PointsInRadius<T>(point, new RadiusPredicate<T>(bandwidth, point.Length), near);
            index.Search(point, ref inRadius);
            foreach (int other in near[..inRadius.Count])
                merged[other] = true;
        }
        var modes = arena.RentPacked<double>(ends.Count, kept);
        for (int mode = 0; mode < kept; mode++)
            ends.ReadDoubles(order[mode], modes[mode]);
        return modes;
    }
}
