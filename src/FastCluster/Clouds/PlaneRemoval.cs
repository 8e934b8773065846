using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Clouds;

/// <summary>Finds the plane with the most points by RANSAC (Fischler and Bolles 1981) on a sample, then fits it to those points.</summary>
internal static class PlaneRemoval
{
    private const int SampleRows = 4096, RoundSize = 128, MaxTrials = 8192, Refinements = 3;

    public const int MaxTiltDegrees = 10;

    /// <summary>Trials go on until a better plane would have been missed with at most this chance.</summary>
    private const double Risk = 1e-6;

    /// <summary>Null if the points do not span a plane. Unless <paramref name="facing"/> is zero, the plane's normal stays near it.</summary>
    public static Slab? Find<T>(Columns<T> points, double halfThickness, Point3 facing, int seed, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var scope = scheduler.Scratch.Open();
        (points, facing) = (points.SliceColumns(0, 3), facing == default ? default : facing.Unit());
        var sample = scheduler.Gather(points, new Rng(seed).Sample(RowSelection.Complete(points, scheduler), SampleRows, scheduler.Scratch));
        var (hypotheses, counts) = (new Hypotheses<T>(sample, halfThickness, facing, seed), scheduler.Scratch.Rent<int>(RoundSize));
        (Slab? Slab, int Count) best = default;
        for (int done = 0; sample.Rows >= 3 && done < MaxTrials && MissChance((double)best.Count / sample.Rows, done) > Risk; done += RoundSize)
        {
            scheduler.For(RoundSize, 16, (Hypotheses: hypotheses, Done: done, Counts: counts), static (ref job, chunk) =>
            {
                for (int trial = chunk.Start; trial < chunk.End; trial++)
                    job.Counts[trial] = CountIn(job.Hypotheses.Draw(job.Done + trial), job.Hypotheses.Sample);
            });
            if (TensorPrimitives.IndexOfMax<int>(counts) is var top && counts[top] > best.Count)
                best = (hypotheses.Draw(done + top), counts[top]);
        }
        for (int step = 0; step < Refinements && best.Slab is { } slab; step++)
            best.Slab = Refit(slab, sample) is var fitted && Faces(fitted.Normal, facing) ? fitted : slab;
        return best.Slab is { } found && found.Normal.Dot(facing) < 0 ? found with { Normal = found.Normal * -1 } : best.Slab;
    }

    private static bool Faces(Point3 normal, Point3 facing) =>
        facing == default || Math.Abs(normal.Dot(facing)) >= double.CosPi(MaxTiltDegrees / 180.0);

    /// <summary>The chance that no trial drew three inliers.</summary>
    private static double MissChance(double inlierShare, int trials) => Math.Pow(1 - Math.Pow(inlierShare, 3), trials);

    private static int CountIn<T>(Slab slab, Columns<T> sample)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int count = 0;
        for (int start = 0; start < sample.Rows; start += 64)
            count += BitOperations.PopCount(slab.Holds(sample.Slice(start, Math.Min(64, sample.Rows - start))));
        return count;
    }

    /// <summary>The least-squares plane through the slab's points.</summary>
    private static Slab Refit<T>(Slab slab, Columns<T> sample)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Scatter scatter = default;
        for (int row = 0; row < sample.Rows; row++)
        {
            if (slab.Contains(Point3.Of(sample, row)))
                scatter.Add(Point3.Of(sample, row) - slab.Origin);
        }
        return scatter.Count < 3 ? slab : slab with { Origin = slab.Origin + scatter.Mean, Normal = scatter.Axes().Least };
    }

    private readonly record struct Hypotheses<T>(Columns<T> Sample, double HalfThickness, Point3 Facing, int Seed)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        /// <summary>Three points in a line give a slab that holds nothing. One that faces the wrong way is turned to face just as asked.</summary>
        public Slab Draw(int trial)
        {
            var rng = new Rng(Seed, trial + 1);
            var origin = Point3.Of(Sample, rng.Next(Sample.Rows));
            var normal = (Point3.Of(Sample, rng.Next(Sample.Rows)) - origin).Cross(Point3.Of(Sample, rng.Next(Sample.Rows)) - origin);
            return new(origin, Faces(normal.Unit(), Facing) ? normal.Unit() : Facing, HalfThickness);
        }
    }
}
