using System.Collections.Immutable;
using System.Numerics;
using System.Numerics.Tensors;
using CommunityToolkit.HighPerformance;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Clouds;

/// <summary>Finds the plane with the most points by RANSAC (Fischler and Bolles 1981) on a sample, then fits it to those points.</summary>
internal static class PlaneRemoval
{
    private const int SampleRows = 4096,
        RoundSize = 128,
        MaxTrials = 8192,
        Refinements = 3;

    /// <summary>Trials go on until a better plane would have been missed with at most this chance.</summary>
    private const double Risk = 1e-6;

    /// <summary>Null if the points do not span a plane.</summary>
    public static Slab? Find<T>(Columns<T> points, double reach, int seed, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var scope = scheduler.Scratch.Open();
        points = points.SliceColumns(0, 3);
        var sample = scheduler.Gather(
            points,
            new Rng(seed).Sample(RowSelection.Lacking(points, 0, 0, scheduler), SampleRows, scheduler.Scratch)
        );
        var counts = scheduler.Scratch.Rent<int>(RoundSize);
        (Slab? Slab, int Count) best = default;
        for (
            int done = 0;
            sample.Rows >= 3 && done < MaxTrials && Math.Pow(1 - Math.Pow((double)best.Count / sample.Rows, 3), done) > Risk;
            done += RoundSize
        )
        {
            scheduler.For(RoundSize, 16, (Sample: sample, Reach: reach, Seed: seed, Done: done, Counts: counts), static (ref job, chunk) =>
            {
                for (int trial = chunk.Start; trial < chunk.End; trial++)
                    job.Counts[trial] = CountIn(Draw(job.Sample, job.Reach, new Rng(job.Seed, job.Done + trial + 1)), job.Sample);
            });
            if (TensorPrimitives.IndexOfMax<int>(counts) is var top && counts[top] > best.Count)
                best = (Draw(sample, reach, new Rng(seed, done + top + 1)), counts[top]);
        }
        for (int step = 0; step < Refinements && best.Slab is { } slab; step++)
            best.Slab = Refit(slab, sample);
        return best.Slab;
    }

    /// <summary>A copy of the points in which those in the slab are blank. <paramref name="removed"/> gets a bit for each of them.</summary>
    public static Columns<T> Remove<T>(Columns<T> points, Slab slab, out Buffer<ulong> removed, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        removed = scheduler.Scratch.Rent<ulong>(Scheduler.ChunkCount(points.Rows, 64));
        var rest = scheduler.Scratch.RentColumns<T>(points.Rows, points.Count);
        scheduler.For(points.Rows, Scheduler.LightGrain, (Points: points, Others: rest, Slab: slab, Removed: removed), static (ref job, chunk) =>
        {
            job.Points.Slice(chunk.Start, chunk.Length).CopyTo(job.Others.Slice(chunk.Start, chunk.Length));
            for (int start = chunk.Start; start < chunk.End; start += 64)
            {
                ulong held = job.Removed[start / 64] = job.Slab.Holds(job.Points.Slice(start, Math.Min(64, chunk.End - start)));
                for (int column = 0; column < job.Others.Count; column++)
                    FillChosen(job.Others[column][start..], held, T.NaN);
            }
        });
        return rest;
    }

    public static ImmutableArray<double> Equation(Slab? plane, double unit) =>
        plane is var (origin, normal, _) ? [normal.X, normal.Y, normal.Z, -normal.Dot(origin) * unit] : [];

    public static void Label(ReadOnlySpan<ulong> removed, Span<int> labels, int label)
    {
        for (int word = 0; word < removed.Length; word++)
            FillChosen(labels[(word * 64)..], removed[word], label);
    }

    private static void FillChosen<TValue>(Span<TValue> values, ulong chosen, TValue value)
    {
        if (chosen == ulong.MaxValue)
        {
            values[..64].Fill(value);
            return;
        }
        foreach (int at in new SetBits(chosen))
            values[at] = value;
    }

    /// <summary>Three points in a line give a normal of NaNs, and a slab that holds nothing.</summary>
    private static Slab Draw<T>(Columns<T> sample, double reach, Rng rng)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var origin = Point3.Of(sample, rng.Next(sample.Rows));
        var normal = (Point3.Of(sample, rng.Next(sample.Rows)) - origin).Cross(Point3.Of(sample, rng.Next(sample.Rows)) - origin);
        return new(origin, normal * (1 / Math.Sqrt(normal.Dot(normal))), reach);
    }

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
        Span<double> scatter = stackalloc double[9],
            vectors = stackalloc double[9],
            sums = [0, 0, 0];
        scatter.Clear();
        var products = scatter.AsSpan2D(3, 3);
        int count = 0;
        for (int row = 0; row < sample.Rows; row++)
        {
            if (!slab.Contains(Point3.Of(sample, row)))
                continue;
            var (x, y, z) = Point3.Of(sample, row) - slab.Origin;
            ReadOnlySpan<double> offset = [x, y, z];
            count++;
            for (int a = 0; a < 3; a++)
            {
                sums[a] += offset[a];
                for (int b = 0; b < 3; b++)
                    products[a, b] += offset[a] * offset[b];
            }
        }
        if (count < 3)
            return slab;
        for (int at = 0; at < 9; at++)
            scatter[at] -= sums[at / 3] * sums[at % 3] / count;
        SymmetricEigen.Decompose(scatter, 3, vectors);
        int flattest = 3 * Math.Max(0, TensorPrimitives.IndexOfMin<double>([products[0, 0], products[1, 1], products[2, 2]]));
        return slab with
        {
            Origin = slab.Origin + new Point3(sums[0], sums[1], sums[2]) * (1.0 / count),
            Normal = new(vectors[flattest], vectors[flattest + 1], vectors[flattest + 2]),
        };
    }
}
