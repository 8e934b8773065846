using System.Numerics;
using System.Numerics.Tensors;
using CommunityToolkit.HighPerformance;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Gaps;

/// <summary>
/// A normal distribution fitted to incomplete rows by EM, which regresses any of a row's columns on the others. It is kept as a
/// precision matrix, so a regression factors only the block of the row's gaps, and that block's inverse is their covariance.
/// </summary>
internal readonly struct Gaussian
{
    /// <summary>A regression costs the cube of the columns; past this many, they are taken as independent.</summary>
    public const int MaxColumns = 160;

    private const int RoughSteps = 5, MaxSteps = 50;

    /// <summary>EM has settled when a step moves no mean by this many deviations.</summary>
    private const double Settled = 1e-4;

    private const int RowGrain = 128;
    private const double Ridge = 1e-3;

    /// <summary>Each column's offset and unit; then the mean and the precision of the columns so standardised.</summary>
    private readonly Buffer<double> offsets, units, mean, precision;

    /// <summary>Takes what <see cref="Parameters"/> held.</summary>
    public Gaussian(Buffer<double> parameters, int size)
    {
        Parameters = parameters;
        (offsets, units, mean) = (parameters.Slice(0, size), parameters.Slice(size, size), parameters.Slice(2 * size, size));
        precision = parameters.Slice(3 * size, parameters.Length - 3 * size);
    }

    public Buffer<double> Parameters { get; }

    /// <summary>The room that <see cref="Fill(Span{double}, Span{int}, Span{double})"/> works in.</summary>
    public int WorkLength => 2 * Size + precision.Length;

    private int Size => mean.Length;

    public static int ParameterCount(int size) => checked(3 * size + (size <= MaxColumns ? size * size : 0));

    /// <summary>A few steps give a first guess. Where what is missing depends on other values, the mean needs more to lose its bias.</summary>
    /// <remarks>The weights, if there are any, are those of all the points.</remarks>
    public static Gaussian Fit<T>(
        Columns<T> points,
        Buffer<int> sample,
        Scheduler scheduler,
        bool untilSettled = false,
        Buffer<double> weights = default
    )
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int size = points.Count;
        var model = new Gaussian(scheduler.Scratch.Rent(ParameterCount(size), 0.0), size);
        using var scope = scheduler.Scratch.Open();
        var summaries = ColumnSummaries.Of(points, weights, scheduler);
        for (int column = 0; column < size; column++)
            (model.offsets[column], model.units[column]) = summaries[column].ScaleFor(Scaling.ZScore);
        for (int at = 0; at < model.precision.Length; at += size + 1)
            model.precision[at] = 1;
        if (size > MaxColumns || sample.IsEmpty)
            return model;

        var moments = scheduler.Scratch.RentColumns<double>(size * size + size, Scheduler.ChunkCount(sample.Length, RowGrain));
        double shift = double.PositiveInfinity, total = 0;
        foreach (int row in sample)
            total += weights.IsEmpty ? 1 : weights[row];
        for (int step = 0; step < RoughSteps || untilSettled && step < MaxSteps && shift > Settled; step++)
        {
            var job = (Model: model, Points: points, Weights: weights, Sample: sample, Moments: moments);
            scheduler.For(sample.Length, RowGrain, job, static (ref job, chunk) =>
                job.Model.Expect(job.Points, job.Weights, job.Sample.Slice(chunk.Start, chunk.Length), job.Moments[chunk.Index], chunk.Scratch)
            );
            shift = model.Maximize(moments.SumColumns(), total);
        }
        return model;
    }

    /// <summary>Replaces the row's NaNs with their expected values, given the rest.</summary>
    public void Fill(Span<double> row, ScratchArena arena)
    {
        using var scope = arena.Open();
        Fill(row, arena.Rent<int>(Size), arena.Rent<double>(WorkLength));
    }

    /// <summary>The same with no arena. <paramref name="gaps"/> is room for a number for each column.</summary>
    public void Fill(Span<double> row, Span<int> gaps, Span<double> work)
    {
        Condition(row, ref gaps, work);
        foreach (int column in gaps)
        {
            double value = (mean[column] + work[column]) * units[column] + offsets[column];
            row[column] = double.IsFinite(value) ? value : offsets[column];
        }
    }

    /// <summary>Writes, for each of the row's gaps, the share of its column's variance that the row's other values leave.</summary>
    public void WriteUnexplainedShares(ReadOnlySpan<double> row, Span<double> shares, ScratchArena arena)
    {
        using var scope = arena.Open();
        Span<int> gaps = arena.Rent<int>(Size);
        var factor = Condition(row, ref gaps, arena.Rent<double>(WorkLength));
        Span<double> covariance = arena.Rent<double>(factor.Length);
        Cholesky.Invert(factor, gaps.Length, covariance);
        for (int gap = 0; gap < gaps.Length; gap++)
            shares[gaps[gap]] = covariance[gap * (gaps.Length + 1)];
    }

    /// <summary>
    /// Lists the row's gaps, leaves its expected deviations from the mean at the start of <paramref name="work"/>, and returns the
    /// factored precision of the gaps.
    /// </summary>
    private Span<double> Condition(ReadOnlySpan<double> row, scoped ref Span<int> gaps, Span<double> work)
    {
        Span<double> deviations = work[..Size];
        int count = 0;
        for (int column = 0; column < Size; column++)
        {
            bool missing = double.IsNaN(row[gaps[count] = column]);
            deviations[column] = missing ? 0 : (row[column] - offsets[column]) / units[column] - mean[column];
            count += missing ? 1 : 0;
        }
        gaps = gaps[..count];
        if (precision.IsEmpty)
            return default;

        Span<double> pull = work.Slice(Size, count), factor = work.Slice(2 * Size, count * count);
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

    /// <summary>Sums the rows' expected products, in the lower triangle, and after them their expected deviations.</summary>
    private void Expect<T>(Columns<T> points, Buffer<double> weights, ReadOnlySpan<int> rows, Span<double> moments, Arena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        moments.Clear();
        Span<double> row = arena.Rent<double>(Size), work = arena.Rent<double>(WorkLength), spread = arena.Rent<double>(precision.Length);
        Span<double> deviations = work[..Size], sums = moments[^Size..];
        var products = moments.AsSpan2D(Size, Size);
        var room = arena.Rent<int>(Size);
        foreach (int index in rows)
        {
            Span<int> gaps = room;
            points.ReadDoubles(index, row);
            var factor = Condition(row, ref gaps, work);
            double weight = weights.IsEmpty ? 1 : weights[index];
            TensorPrimitives.MultiplyAdd(deviations, weight, sums, sums);
            for (int column = 0; column < Size; column++)
            {
                var line = products.GetRowSpan(column)[..(column + 1)];
                TensorPrimitives.MultiplyAdd(deviations[..line.Length], weight * deviations[column], line, line);
            }

            Cholesky.Invert(factor, gaps.Length, spread);
            for (int i = 0; i < gaps.Length; i++)
            {
                for (int j = 0; j <= i; j++)
                    products[gaps[i], gaps[j]] += weight * spread[i * gaps.Length + j];
            }
        }
    }

    /// <summary>Returns the largest move of a mean.</summary>
    private double Maximize(Span<double> moments, double weight)
    {
        TensorPrimitives.Divide(moments, weight, moments);
        var shift = moments[^Size..];
        var covariance = moments.AsSpan2D(Size, Size);
        for (int column = 0; column < Size; column++)
        {
            mean[column] += shift[column];
            for (int other = 0; other <= column; other++)
                covariance[column, other] += (other == column ? Ridge : 0) - shift[column] * shift[other];
        }
        Cholesky.Factor(moments, Size, Ridge);
        Cholesky.Invert(moments, Size, precision);
        return Math.Abs(TensorPrimitives.MaxMagnitude<double>(shift));
    }
}
