using System.Numerics;
using System.Numerics.Tensors;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Gaps;

/// <summary>A normal distribution fitted to incomplete rows by EM, which regresses any of a row's columns on the others.</summary>
internal readonly struct Gaussian
{
    /// <summary>A regression costs the cube of the columns; past this many, they are taken as independent.</summary>
    public const int MaxColumns = 160;

    private const int Iterations = 5;
    private const int RowGrain = 128;
    private const double Ridge = 1e-3;

    private readonly Buffer<ColumnScale> scales;

    /// <summary>Of the standardised columns.</summary>
    private readonly Buffer<double> mean,
        precision;

    private Gaussian(Buffer<ColumnSummary> summaries, Arena arena)
    {
        int size = summaries.Length;
        scales = arena.Rent<ColumnScale>(size);
        mean = arena.Rent(size, 0.0);
        precision = arena.Rent(size <= MaxColumns ? size * size : 0, 0.0);
        for (int column = 0; column < size; column++)
            scales[column] = summaries[column].ScaleFor(Scaling.ZScore);
        for (int at = 0; at < precision.Length; at += size + 1)
            precision[at] = 1;
    }

    private int Size => mean.Length;

    public static Gaussian Fit<T>(Columns<T> points, Buffer<int> sample, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var model = new Gaussian(ColumnSummaries.Of(points, scheduler), scheduler.Scratch);
        int size = model.Size;
        if (size > MaxColumns || sample.IsEmpty)
            return model;
        using var scope = scheduler.Scratch.Open();
        var moments = scheduler.Scratch.RentColumns<double>(size * size + size, Scheduler.ChunkCount(sample.Length, RowGrain));
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            scheduler.For(sample.Length, RowGrain, (Model: model, Points: points, Sample: sample, Moments: moments), static (ref job, chunk) =>
                job.Model.Expect(job.Points, job.Sample.Slice(chunk.Start, chunk.Length), job.Moments[chunk.Index], chunk.Scratch)
            );
            model.Maximize(moments.SumColumns(), sample.Length);
        }
        return model;
    }

    /// <summary>Replaces the row's NaNs with their expected values, given the rest.</summary>
    public void Fill(Span<double> row, ScratchArena arena)
    {
        using var scope = arena.Open();
        Span<double> deviations = arena.Rent<double>(Size);
        Condition(row, deviations, arena, out var gaps);
        foreach (int column in gaps)
        {
            row[column] =
                scales[column].Undo(mean[column] + deviations[column]) is var value && double.IsFinite(value) ? value : scales[column].Offset;
        }
    }

    /// <summary>Finds the row's expected deviations from the mean, and returns the factored precision of its gaps.</summary>
    private Span<double> Condition(ReadOnlySpan<double> row, Span<double> deviations, Arena arena, out Span<int> gaps)
    {
        gaps = arena.Rent<int>(Size);
        int count = 0;
        for (int column = 0; column < Size; column++)
        {
            bool missing = double.IsNaN(row[gaps[count] = column]);
            deviations[column] = missing ? 0 : scales[column].Apply(row[column]) - mean[column];
            count += missing ? 1 : 0;
        }
        gaps = gaps[..count];
        if (precision.IsEmpty)
            return default;
        Span<double> factor = arena.Rent<double>(count * count),
            pull = arena.Rent<double>(count);
        for (int i = 0; i < count; i++)
        {
            ReadOnlySpan<double> line = precision.Slice(gaps[i] * Size, Size);
            pull[i] = -Cholesky.Dot(line, deviations);
            for (int j = 0; j <= i; j++)
                factor[i * count + j] = line[gaps[j]];
        }
        Cholesky.Factor(factor, count, Ridge * Ridge);
        Cholesky.Solve(factor, pull);
        for (int i = 0; i < count; i++)
            deviations[gaps[i]] = pull[i];
        return factor;
    }

    private void Expect<T>(Columns<T> points, ReadOnlySpan<int> rows, Span<double> moments, ScratchArena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        moments.Clear();
        Span<double> row = arena.Rent<double>(Size),
            deviations = arena.Rent<double>(Size),
            sums = moments[^Size..];
        foreach (int index in rows)
        {
            using var scope = arena.Open();
            points.ReadDoubles(index, row);
            var factor = Condition(row, deviations, arena, out var gaps);
            TensorPrimitives.Add(sums, deviations, sums);
            for (int column = 0; column < Size; column++)
            {
                TensorPrimitives.MultiplyAdd(
                    deviations[..(column + 1)],
                    deviations[column],
                    moments.Slice(column * Size, column + 1),
                    moments.Slice(column * Size, column + 1)
                );
            }

            Span<double> spread = arena.Rent<double>(factor.Length);
            Cholesky.Invert(factor, gaps.Length, spread);
            for (int i = 0; i < gaps.Length; i++)
            {
                for (int j = 0; j <= i; j++)
                    moments[gaps[i] * Size + gaps[j]] += spread[i * gaps.Length + j];
            }
        }
    }

    private void Maximize(Span<double> moments, int rows)
    {
        TensorPrimitives.Divide(moments, rows, moments);
        var shift = moments[^Size..];
        for (int column = 0; column < Size; column++)
        {
            mean[column] += shift[column];
            for (int other = 0; other <= column; other++)
                moments[column * Size + other] += (other == column ? Ridge : 0) - shift[column] * shift[other];
        }
        Cholesky.Factor(moments, Size, Ridge);
        Cholesky.Invert(moments, Size, precision);
    }
}
