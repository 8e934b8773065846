using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>Rows that greedy seeding can measure against a few of their own.</summary>
internal interface ISeedRows<T, out TSelf>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    int Count { get; }

    int ColumnCount { get; }

    /// <summary>A copy of the listed rows.</summary>
    TSelf Take(Buffer<int> rows, Scheduler scheduler);

    /// <summary>How well a row would serve as a centre: 1, or less if it lacks values.</summary>
    T Fitness(int row);

    /// <summary>Writes a column of squared distances for each candidate, from the rows at <paramref name="start"/> on, in whole blocks.</summary>
    void Measure(ReadOnlySpan<int> candidates, int start, Columns<T> distances, Arena arena);
}

internal static class Seeding
{
    /// <summary>Past this many clusters, seeding would outweigh the steps that follow, and so makes do with fewer passes and rows.</summary>
    public const int ManyClusters = 256;
}

/// <summary>Greedy k-means++ (Arthur and Vassilvitskii 2007): of a few rows drawn by squared distance, take the one that helps most.</summary>
internal readonly record struct Seeding<T, TRows>(TRows Rows, Buffer<T> Weights)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TRows : struct, ISeedRows<T, TRows>
{
    public const int Grain = 2048;

    /// <summary>Among many centres one more hardly changes the chances, so one pass measures the draws for several.</summary>
    private const int CentersAtOnce = 4;

    /// <summary>Each row's squared distance from the nearest centre so far.</summary>
    private Buffer<T> Least { get; init; }

    /// <summary>Each row's weight times its fitness. Its chance of a draw is in proportion to this times that distance.</summary>
    private Buffer<T> Appeal { get; init; }

    private Buffer<int> Candidates { get; init; }

    /// <summary>A column for each candidate, of the rows' squared distances from it, in whole blocks.</summary>
    private Columns<T> Distances { get; init; }

    /// <summary>For each chunk: the weighted distances that each candidate would leave, and its rows' chances.</summary>
    private Columns<double> Potentials { get; init; }

    private Buffer<double> Chances { get; init; }

    /// <summary>The squared distances from a chunk's rows to some candidates, one to a column.</summary>
    public static Columns<T> Measure(TRows rows, ReadOnlySpan<int> candidates, Chunk chunk)
    {
        var distances = chunk.Scratch.RentColumns<T>(WholeBlocks(chunk.Length), candidates.Length);
        rows.Measure(candidates, chunk.Start, distances, chunk.Scratch);
        return distances.Slice(0, chunk.Length);
    }

    /// <summary>Fills <paramref name="chosen"/> with rows. With no weights, all rows count alike.</summary>
    public void Choose(Span<int> chosen, Rng rng, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        (int trials, int atOnce) = (2 + (int)(2 * Math.Log(chosen.Length)), chosen.Length > Seeding.ManyClusters ? CentersAtOnce : 1);
        var job = WithMemory(trials, trials * atOnce, scheduler);
        chosen[0] = job.Candidates[0] = DrawFirst(ref rng);
        job.MeasureCandidates(1, scheduler);
        job.Accept(0, scheduler);
        for (int center = 1; center < chosen.Length;)
        {
            // The first few centres each change the chances a great deal.
            int count = Math.Min(Math.Min(atOnce, 1 + center / 16), chosen.Length - center);
            foreach (ref int candidate in job.Candidates.Slice(0, count * trials))
                candidate = job.Draw(ref rng);
            job.MeasureCandidates(count * trials, scheduler);
            for (int first = 0; first < count * trials; first += trials)
            {
                int best = job.BestFrom(first, scheduler);
                chosen[center++] = job.Candidates[best];
                job.Accept(best, scheduler);
            }
        }
    }

    private Seeding<T, TRows> WithMemory(int trials, int candidates, Scheduler scheduler)
    {
        var (arena, chunks) = (scheduler.Scratch, Scheduler.ChunkCount(Rows.Count, Grain));
        var job = this with
        {
            Least = arena.Rent(Rows.Count, T.PositiveInfinity),
            Appeal = arena.Rent<T>(Rows.Count),
            Candidates = arena.Rent<int>(candidates),
            Distances = arena.RentColumns<T>(WholeBlocks(Rows.Count), candidates),
            Potentials = arena.RentColumns<double>(trials, chunks),
            Chances = arena.Rent<double>(chunks),
        };
        scheduler.For(Rows.Count, Grain, job, static (ref job, chunk) =>
        {
            var rows = job.Rows;
            for (int row = chunk.Start; row < chunk.End; row++)
                job.Appeal[row] = rows.Fitness(row) * (job.Weights.IsEmpty ? T.One : job.Weights[row]);
        });
        return job;
    }

    private int DrawFirst(ref Rng rng)
    {
        int best = DrawByWeight(ref rng);
        for (int draw = 0; draw < 16 && Rows.Fitness(best) < T.One; draw++)
            best = DrawByWeight(ref rng) is var row && Rows.Fitness(row) > Rows.Fitness(best) ? row : best;
        return best;
    }

    private int DrawByWeight(ref Rng rng)
    {
        if (Weights.IsEmpty)
            return rng.Next(Rows.Count);
        (double left, int row) = (0, 0);
        foreach (T weight in Weights)
            left += double.CreateTruncating(weight);
        for (left *= rng.NextDouble(); row < Weights.Length - 1 && (left -= double.CreateTruncating(Weights[row])) >= 0;)
            row++;
        return row;
    }

    private static int WholeBlocks(int rows) => Scheduler.ChunkCount(rows, CenterDistance.BlockRows) * CenterDistance.BlockRows;

    private void MeasureCandidates(int count, Scheduler scheduler) =>
        scheduler.For(Rows.Count, Grain, (Rows, Candidates: Candidates.Slice(0, count), Distances), static (ref job, chunk) =>
            job.Rows.Measure(job.Candidates, chunk.Start, job.Distances.Slice(chunk.Start, WholeBlocks(chunk.Length)), chunk.Scratch)
        );

    /// <summary>The candidate that helps most, of one centre's share of them.</summary>
    private int BestFrom(int first, Scheduler scheduler)
    {
        scheduler.For(Rows.Count, Grain, (Self: this, First: first), static (ref job, chunk) => job.Self.Try(job.First, chunk));
        return first + Math.Max(0, TensorPrimitives.IndexOfMin(Potentials.SumColumns()));
    }

    private void Accept(int candidate, Scheduler scheduler) =>
        scheduler.For(Rows.Count, Grain, (Self: this, Candidate: candidate), static (ref job, chunk) => job.Self.Accept(job.Candidate, chunk));

    /// <summary>The chunks' sums lead to the right chunk, so a draw walks only that one's rows.</summary>
    private int Draw(ref Rng rng)
    {
        double left = rng.NextDouble() * TensorPrimitives.Sum<double>(Chances);
        if (left <= 0)
            return DrawByWeight(ref rng);

        int chunk = 0, row;
        for (; chunk < Chances.Length - 1 && left >= Chances[chunk]; chunk++)
            left -= Chances[chunk];
        for (row = chunk * Grain; row < Least.Length - 1 && (left -= double.CreateTruncating(Least[row] * Appeal[row])) >= 0;)
            row++;
        return row;
    }

    /// <summary>It leaves each candidate's distances as they would be with it accepted.</summary>
    private void Try(int first, Chunk chunk)
    {
        for (int trial = 0; trial < Potentials.Rows; trial++)
        {
            Span<T> left = Distances[first + trial][chunk.Start..chunk.End];
            TensorPrimitives.Min(left, Least.Slice(chunk.Start, chunk.Length), left);
            Potentials[trial, chunk.Index] = double.CreateTruncating(
                Weights.IsEmpty ? TensorPrimitives.Sum(left) : TensorPrimitives.Dot(left, Weights.Slice(chunk.Start, chunk.Length))
            );
        }
    }

    private void Accept(int candidate, Chunk chunk)
    {
        Span<T> least = Least.Slice(chunk.Start, chunk.Length), appeal = Appeal.Slice(chunk.Start, chunk.Length);
        TensorPrimitives.Min(Distances[candidate][chunk.Start..chunk.End], least, least);
        double sum = 0;
        for (int row = 0; row < least.Length; row++)
            sum += double.CreateTruncating(least[row] * appeal[row]);
        Chances[chunk.Index] = sum;
    }
}
