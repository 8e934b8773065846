using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>What mean shift needs before it can climb: a bandwidth, and seeds.</summary>
internal static class ClimbStarts<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxSeedRows = 10_000, BandwidthRows = 1000;

    private const double BandwidthQuantile = 0.3;

    /// <summary>In more columns than this, a cube's middle may be farther than the bandwidth from every row in it.</summary>
    private const int MaxCenteredColumns = 3;

    public static double EstimateBandwidth(Columns<T> points, bool hasFarValues, MeanShift options, Scheduler scheduler)
    {
        var sample = new Rng(options.Seed).Sample(RowSelection.All(points.Rows, scheduler.Scratch), BandwidthRows, scheduler.Scratch);
        // One far row in the sample would decide a mean, so the median then takes its place.
        double MeanDistance(int rank) =>
            NeighborDistances.Sorted(points, sample, sample, rank, Norm.Euclidean, scheduler) is not [_, ..] sorted ? 0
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

    /// <summary>The caller's seeds, in scaled units.</summary>
    public static Columns<T> Given(Dataset given, in FitInput<T> input, Scheduler scheduler)
    {
        if (given.RowCount == 0 || !given.Mask.IsComplete)
            throw new InvalidInputException("There must be at least one seed, and no seed may lack a value.");
        var seeds = scheduler.Scratch.RentColumns<T>(given.RowCount, input.Points.Count);
        for (int column = 0; column < seeds.Count; column++)
        {
            for (int seed = 0; seed < seeds.Rows; seed++)
                seeds[seed, column] = T.CreateTruncating(input.Scales[column].Apply(given[seed, column]));
        }
        return seeds;
    }

    public static Columns<T> Seeds(Columns<T> points, MeanShift options, double bandwidth, Scheduler scheduler)
    {
        // Where every row climbs anyway, bins would save nothing.
        bool prefersAll = points.Rows <= MaxSeedRows || options.Assignment == MeanShiftAssignment.Climb;
        if (options.Seeding == MeanShiftSeeding.All || options.Seeding == MeanShiftSeeding.Auto && prefersAll)
            return points;

        // As in scikit-learn, the cubes are centred on multiples of the bandwidth.
        double corner = -bandwidth / 2;
        var arena = scheduler.Scratch;
        var bins = arena.Rent<int>(points.Rows);
        var firstRows = Binning.Group(points, bandwidth, arena.Rent(points.Count, corner), bins, scheduler);
        var seeds = scheduler.Gather(points, options.MinBinRows > 1 ? OfFullBins(firstRows, bins, options.MinBinRows, arena) : firstRows);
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

    private static Buffer<int> OfFullBins(Buffer<int> firstRows, Buffer<int> bins, int leastRows, Arena arena)
    {
        var sizes = arena.Rent(firstRows.Length, 0);
        foreach (int bin in bins)
            sizes[bin]++;
        int kept = 0;
        for (int bin = 0; bin < sizes.Length; bin++)
        {
            if (sizes[bin] >= leastRows)
                firstRows[kept++] = firstRows[bin];
        }
        return kept > 0 ? firstRows.Slice(0, kept) : throw new InvalidInputException($"No bin has {leastRows:N0} rows, so there is no seed.");
    }
}
