using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>
/// Seeding passes over its rows for each centre, so on large data each run seeds from a sample of its own. A uniform one would
/// miss a few far rows, which are just what k-means++ is meant to find. So a row's chance grows with its squared distance from a rough
/// first seeding, and it counts by the inverse of that chance.
/// </summary>
internal readonly struct SeedSampling<T, TRows>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TRows : struct, ISeedRows<T, TRows>
{
    private const int MinSampleRows = 1 << 16, FewestRowsPerCluster = 12, MostRowsPerCluster = 64;

    /// <summary>Among many clusters, each gets about this many of the sample's values, so that wide rows are fewer.</summary>
    private const int ValuesPerCluster = 384;

    /// <summary>For many clusters, a sample of one row in this many costs about as much to seed from as a step on all of them.</summary>
    private const int ShareForMany = 8;

    /// <summary>The first seeding only has to reach the large clusters, and takes this many times fewer rows.</summary>
    private const int RoughShare = 8;

    private const int CentersAtOnce = 32;

    private readonly TRows rows;
    private readonly int clusters, seed;

    /// <summary>Each row's weight over the mean weight; empty if all are alike.</summary>
    private readonly Buffer<T> weights;

    /// <summary>Each row's weighted squared distance from the rough seeding; empty if every run takes all the rows.</summary>
    private readonly Buffer<T> distances;

    /// <summary>Half of a sample is drawn evenly, with this chance for each row of mean weight.</summary>
    private readonly double evenChance;

    /// <summary>The other half is drawn by distance, and a row at this one is certain to be.</summary>
    private readonly double certainDistance;

    public SeedSampling(TRows rows, int clusters, int seed, Scheduler scheduler, Buffer<double> rowWeights = default)
    {
        (this.rows, this.clusters, this.seed) = (rows, clusters, seed);
        weights = scheduler.Scratch.Rent<T>(rowWeights.Length);
        double meanWeight = rowWeights.IsEmpty ? 1 : TensorPrimitives.Average<double>(rowWeights);
        for (int row = 0; row < weights.Length; row++)
            weights[row] = T.CreateTruncating(rowWeights[row] / meanWeight);
        long size = SampleSize(rows, clusters);
        if (rows.Count <= size)
            return;

        scheduler.BeginPhase("Seeding");
        distances = scheduler.Scratch.Rent(rows.Count, T.PositiveInfinity);
        MeasureFromRoughSeeds((int)(size / RoughShare), scheduler);
        if (!weights.IsEmpty)
            TensorPrimitives.Multiply<T>(distances, weights, distances);
        evenChance = size / 2.0 / rows.Count;
        certainDistance = DistanceForCertainty(distances, size / 2.0, scheduler);
    }

    /// <summary>The rows that a run's clusters start from.</summary>
    public Buffer<int> ChooseSeeds(int run, Scheduler scheduler)
    {
        var chosen = scheduler.Scratch.Rent<int>(clusters);
        if (distances.IsEmpty)
        {
            new Seeding<T, TRows>(rows, weights).Choose(chosen, new Rng(seed, run), scheduler);
            return chosen;
        }

        using var scope = scheduler.Scratch.Open();
        var sample = RowSelection.Where(rows.Count, (Self: this, Run: run), scheduler, static (in job, row) =>
            new Rng(job.Self.seed, (job.Run + 1L) << 32 | (uint)row).NextDouble() < job.Self.ChanceOf(row)
        );
        var standsFor = scheduler.Scratch.Rent<T>(sample.Length);
        for (int at = 0; at < sample.Length; at++)
            standsFor[at] = T.CreateTruncating(EvenChanceOf(sample[at]) / ChanceOf(sample[at]));
        ChooseAmong(sample, standsFor, chosen, new Rng(seed, run), scheduler);
        return chosen;
    }

    private static long SampleSize(TRows rows, int clusters)
    {
        long each = Math.Clamp(ValuesPerCluster / rows.ColumnCount, FewestRowsPerCluster, MostRowsPerCluster);
        long most = Math.Max(MinSampleRows, (long)MostRowsPerCluster * clusters);
        return clusters <= Seeding.ManyClusters ? most : Math.Clamp(rows.Count / ShareForMany, each * clusters, most);
    }

    /// <summary>A row that is certain needs no more of the budget. Each round frees what such rows held, or one would take it all.</summary>
    private static double DistanceForCertainty(Buffer<T> distances, double budget, Scheduler scheduler)
    {
        double limit = double.PositiveInfinity;
        for (int round = 0; round < 16; round++)
        {
            scheduler.Checkpoint(round, 16);
            double sum = 0, certain = 0;
            foreach (T distance in distances)
            {
                double value = double.CreateTruncating(distance);
                (sum, certain) = value < limit ? (sum + value, certain) : (sum, certain + 1);
            }
            double next = sum / (budget - certain);
            if (next is not > 0 || next > limit / 2)
                break;
            limit = next;
        }
        return limit;
    }

    private double EvenChanceOf(int row) => weights.IsEmpty ? evenChance : evenChance * double.CreateTruncating(weights[row]);

    private double ChanceOf(int row) => Math.Min(1, EvenChanceOf(row) + double.CreateTruncating(distances[row]) / certainDistance);

    private void ChooseAmong(Buffer<int> sample, Buffer<T> standsFor, Span<int> chosen, Rng rng, Scheduler scheduler)
    {
        new Seeding<T, TRows>(rows.Take(sample, scheduler), standsFor).Choose(chosen, rng, scheduler);
        foreach (ref int row in chosen)
            row = sample[row];
    }

    private void MeasureFromRoughSeeds(int sampleRows, Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        using var scope = arena.Open();
        var (rng, rough) = (new Rng(seed, stream: -1), arena.Rent<int>(clusters));
        var sample = rng.Sample(RowSelection.All(rows.Count, arena), sampleRows, arena);
        ChooseAmong(sample, default, rough, rng, scheduler);

        scheduler.For(rows.Count, Seeding<T, TRows>.Grain, (Rows: rows, Rough: rough, Distances: distances), static (ref job, chunk) =>
        {
            Span<T> least = job.Distances.Slice(chunk.Start, chunk.Length);
            for (int first = 0; first < job.Rough.Length; first += CentersAtOnce)
            {
                using var scope = chunk.Scratch.Open();
                var group = Seeding<T, TRows>.Measure(job.Rows, job.Rough.Slice(first, Math.Min(CentersAtOnce, job.Rough.Length - first)), chunk);
                for (int center = 0; center < group.Count; center++)
                    TensorPrimitives.Min(group[center], least, least);
            }
        });
    }
}
