using System.Numerics;
using FastCluster.Data;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>What mean shift needs before it can climb: a bandwidth, and seeds.</summary>
internal static class ClimbStarts
{
    private const int MaxSeedRows = 10_000, BandwidthRows = 1000;

    private const double BandwidthQuantile = 0.3;

    /// <summary>In more columns than this, a cube's middle may be farther than the bandwidth from every row in it.</summary>
    private const int MaxCenteredColumns = 3;

    public static double EstimateBandwidth<T>(Columns<T> points, bool hasFarValues, MeanShift options, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var sample = new Rng(options.Seed).Sample(RowSelection.All(points.Rows, scheduler.Scratch), BandwidthRows, scheduler.Scratch);
        // One far row in the sample would decide a mean, so the median then takes its place.
        double MeanDistance(int rank) =>
            NeighborDistances.Sorted(points, sample, sample, rank, scheduler) is not [_, ..] sorted ? 0
            : hasFarValues ? sorted[sorted.Length / 2]
            : sorted.Average();

        double mean = MeanDistance(Math.Max(2, (int)(sample.Length * BandwidthQuantile)));

        // Where most rows are copies of a few, any bandwidth below their spacing does.
        if (mean == 0)
            mean = MeanDistance(sample.Length) / 100;
        return mean == 0 ? 1
            : options.Kernel == MeanShiftKernel.Gaussian ? mean / 2
            : mean;
    }

    public static Columns<T> Seeds<T>(Columns<T> points, MeanShift options, double bandwidth, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // Where every row climbs anyway, bins would save nothing.
        bool prefersAll = points.Rows <= MaxSeedRows || options.Assignment == MeanShiftAssignment.Climb;
        if (options.Seeding == MeanShiftSeeding.All || options.Seeding == MeanShiftSeeding.Auto && prefersAll)
            return points;

        // As in scikit-learn, the cubes are centred on multiples of the bandwidth.
        double corner = -bandwidth / 2;
        var arena = scheduler.Scratch;
        var firstRows = Binning.Group(points, bandwidth, arena.Rent(points.Count, corner), arena.Rent<int>(points.Rows), scheduler);
        var seeds = scheduler.Gather(points, firstRows);
        for (int column = 0; seeds.Count <= MaxCenteredColumns && seeds.Rows < points.Rows && column < seeds.Count; column++)
        {
            foreach (ref T value in seeds[column])
            {
                // Far from the origin the middle may round to outside the cube, and then the row itself serves.
                T middle = T.CreateTruncating(Binning.IndexOf(value, bandwidth, corner) * bandwidth);
                value = T.Abs(middle - value) <= T.CreateTruncating(0.51 * bandwidth) ? middle : value;
            }
        }
        return seeds;
    }
}
