using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>How a point climbs. The tolerance is a share of the bandwidth.</summary>
internal readonly record struct ClimbRule(double Bandwidth, MeanShiftKernel Kernel, double Tolerance, int MaxSteps);

/// <summary>Where some seeds' climbs ended.</summary>
/// <param name="Ends">A row for each seed.</param>
/// <param name="Densities">The weight around each end; 0 if nothing was within the radius of the seed.</param>
/// <param name="Steps">The steps that each took.</param>
/// <param name="Arrived">Whether each came to rest, and did not just run out of steps.</param>
internal readonly record struct Climbs<T>(Columns<T> Ends, Buffer<double> Densities, Buffer<int> Steps, Buffer<bool> Arrived)
    where T : unmanaged
{
    /// <summary>Whether no seed had anything within the radius.</summary>
    public bool AreStranded => !Densities.Span.ContainsAnyExcept(0);
}

/// <summary>
/// A kernel density estimate. To find a mode, a seed moves to the weighted mean of the points around it, again and again, until it stays.
/// </summary>
internal readonly struct KernelDensity<T>(Columns<T> points, ClimbRule rule, Arena arena, Scheduler scheduler)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double GaussianCutoff = 4;

    private readonly KdIndex<T> index = new KdIndexBuilder<T>(points, KdIndex<T>.PointLeafSize).Build(
        RowSelection.All(points.Rows, arena), arena, scheduler
    );

    public Columns<T> Points { get; } = points;

    /// <summary>A seed stays at 0 in any further column of the points.</summary>
    public Climbs<T> ClimbFrom(Columns<T> seeds, Scheduler scheduler)
    {
        var scratch = scheduler.Scratch;
        var ends = scratch.RentColumns<T>(seeds.Rows, seeds.Count);
        var climbs = new Climbs<T>(ends, scratch.Rent<double>(seeds.Rows), scratch.Rent<int>(seeds.Rows), scratch.Rent<bool>(seeds.Rows));
        scheduler.For(seeds.Rows, 8, (Self: this, Seeds: seeds, Climbs: climbs, scheduler.Cancellation), static (ref job, chunk) =>
        {
            Span<T> point = chunk.Scratch.Rent(job.Self.Points.Count, T.Zero);
            Span<double> sums = chunk.Scratch.Rent<double>(job.Seeds.Count + 1);
            for (int seed = chunk.Start; seed < chunk.End; seed++)
            {
                job.Seeds.ReadRow(seed, point);
                (job.Climbs.Densities[seed], job.Climbs.Steps[seed], job.Climbs.Arrived[seed]) = job.Self.Climb(point, sums, job.Cancellation);
                job.Climbs.Ends.WriteRow(seed, point);
            }
        });
        return climbs;
    }

    /// <summary>Moves the point to its mode. <paramref name="sums"/> has an entry for each column that moves, and one for the weight.</summary>
    public (double Density, int Steps, bool Arrived) Climb(Span<T> point, Span<double> sums, CancellationToken cancellation)
    {
        var shift = new MeanShiftVector(point, sums, rule.Bandwidth, rule.Kernel == MeanShiftKernel.Gaussian);
        double arrival = rule.Tolerance * rule.Bandwidth, step;
        int steps = 0;
        do
        {
            cancellation.ThrowIfCancellationRequested();
            sums.Clear();
            index.Search(point, ref shift);
            step = 0;
            for (int column = 0; column < sums.Length - 1 && sums[^1] > 0; column++)
            {
                T moved = point[column] + T.CreateTruncating(sums[column] / sums[^1]);
                step += double.CreateTruncating((moved - point[column]) * (moved - point[column]));
                point[column] = moved;
            }
        } while (++steps < rule.MaxSteps && step > arrival * arrival);
        return (sums[^1], steps, step <= arrival * arrival);
    }

    private ref struct MeanShiftVector : IPointCollector<T>
    {
        private readonly ReadOnlySpan<T> point;
        private readonly Span<double> sums;
        private readonly T exponentScale;
        private RunValues<T> weights;

        public MeanShiftVector(ReadOnlySpan<T> point, Span<double> sums, double bandwidth, bool isGaussian)
        {
            this.point = point;
            this.sums = sums;
            exponentScale = isGaussian ? T.Max(T.CreateTruncating(-0.5 / (bandwidth * bandwidth)), T.BitIncrement(T.NegativeInfinity)) : T.Zero;
            Limit = T.CreateTruncating(Math.Pow(bandwidth * (isGaussian ? GaussianCutoff : 1), 2));
            Unsafe.SkipInit(out weights);
            ((Span<T>)weights).Fill(T.One);
        }

        public T Limit { get; }

        public void Take(scoped in Blocks<T> blocks, int start, ulong found, scoped in RunValues<T> distances)
        {
            int length = 64 - BitOperations.LeadingZeroCount(found);
            if (exponentScale != T.Zero)
            {
                TensorPrimitives.Multiply(distances[..length], exponentScale, weights);
                TensorPrimitives.Exp(weights[..length], weights);
            }
            WeightedOffset.Add(blocks.Points.Slice(start, length).SliceColumns(0, sums.Length - 1), found, weights, point, sums);
        }
    }
}
