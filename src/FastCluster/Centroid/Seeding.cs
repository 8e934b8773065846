using System.Numerics;
using System.Numerics.Tensors;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>Rows that greedy seeding can measure against a few of their own.</summary>
internal interface ISeedRows<T, out TSelf>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    int Count { get; }

    /// <summary>A copy of the listed rows.</summary>
    TSelf Take(Buffer<int> rows, Scheduler scheduler);

    /// <summary>How well a row would serve as a centre: 1, or less if it lacks values.</summary>
    T Fitness(int row);

    /// <summary>Writes a column of squared distances for each candidate, from the rows at <paramref name="start"/> on, in whole blocks.</summary>
    void Measure(ReadOnlySpan<int> candidates, int start, Columns<T> distances, Arena arena);
}

/// <summary>Greedy k-means++ (Arthur and Vassilvitskii 2007): of a few rows drawn by squared distance, take the one that helps most.</summary>
internal readonly record struct Seeding<T, TRows>(TRows Rows, Buffer<T> Weights)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TRows : struct, ISeedRows<T, TRows>
{
    public const int Grain = 2048;

    /// <summary>Each row's squared distance from the nearest centre so far.</summary>
    private Buffer<T> Least { get; init; }

    /// <summary>Each row's weight times its fitness. Its chance of a draw is in proportion to this times that distance.</summary>
    private Buffer<T> Appeal { get; init; }

    private Buffer<int> Candidates { get; init; }

    /// <summary>For each chunk: the weighted distances that each candidate would leave, and its rows' chances.</summary>
    private Columns<double> Potentials { get; init; }

    private Buffer<double> Chances { get; init; }

    /// <summary>The squared distances from a chunk's rows to some candidates, one to a column.</summary>
    public static Columns<T> Measure(TRows rows, ReadOnlySpan<int> candidates, Chunk chunk)
    {
        int padded = Scheduler.ChunkCount(chunk.Length, CenterDistance.BlockRows) * CenterDistance.BlockRows;
        var distances = chunk.Scratch.RentColumns<T>(padded, candidates.Length);
        rows.Measure(candidates, chunk.Start, distances, chunk.Scratch);
        return distances.Slice(0, chunk.Length);
    }

    /// <summary>Fills <paramref name="chosen"/> with rows. With no weights, all rows count alike.</summary>
    public void Choose(Span<int> chosen, Rng rng, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        var job = WithMemory(trials: 2 + (int)(2 * Math.Log(chosen.Length)), scheduler);
        for (int center = 0; center < chosen.Length; center++)
        {
            chosen[center] = job.Candidates[0] = center == 0 ? DrawFirst(ref rng) : job.BestOfDraws(ref rng, scheduler);
            scheduler.For(Rows.Count, Grain, job, static (ref job, chunk) => job.Accept(chunk));
        }
    }

    private Seeding<T, TRows> WithMemory(int trials, Scheduler scheduler)
    {
        var (arena, chunks) = (scheduler.Scratch, Scheduler.ChunkCount(Rows.Count, Grain));
        var job = this with
        {
            Least = arena.Rent(Rows.Count, T.PositiveInfinity),
            Appeal = arena.Rent<T>(Rows.Count),
            Candidates = arena.Rent<int>(trials),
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

    private int BestOfDraws(ref Rng rng, Scheduler scheduler)
    {
        foreach (ref int candidate in Candidates)
            candidate = Draw(ref rng);
        scheduler.For(Rows.Count, Grain, this, static (ref self, chunk) => self.Try(chunk));
        return Candidates[Math.Max(0, TensorPrimitives.IndexOfMin<double>(Potentials.SumColumns()))];
    }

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

    private void Try(Chunk chunk)
    {
        var distances = Measure(Rows, Candidates, chunk);
        for (int trial = 0; trial < Candidates.Length; trial++)
        {
            Span<T> left = distances[trial];
            TensorPrimitives.Min<T>(left, Least.Slice(chunk.Start, chunk.Length), left);
            Potentials[trial, chunk.Index] = double.CreateTruncating(
                Weights.IsEmpty ? TensorPrimitives.Sum<T>(left) : TensorPrimitives.Dot<T>(left, Weights.Slice(chunk.Start, chunk.Length))
            );
        }
    }

    private void Accept(Chunk chunk)
    {
        Span<T> least = Least.Slice(chunk.Start, chunk.Length), appeal = Appeal.Slice(chunk.Start, chunk.Length);
        TensorPrimitives.Min(Measure(Rows, Candidates.Slice(0, 1), chunk)[0], least, least);
        double sum = 0;
        for (int row = 0; row < least.Length; row++)
            sum += double.CreateTruncating(least[row] * appeal[row]);
        Chances[chunk.Index] = sum;
    }
}
