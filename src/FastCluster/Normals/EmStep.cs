using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Normals;

/// <summary>
/// One step of EM on the known values (Ghahramani and Jordan 1994). A gap counts as its expected value under each component, and what
/// the known values leave of its covariance is added to that component's.
/// </summary>
/// <param name="rows">The rows.</param>
/// <param name="mixture">The parameters, which it replaces.</param>
/// <param name="addedVariance">What is added to each variance, so that a component on a single point stays finite.</param>
internal readonly struct EmStep<T>(EmRows<T> rows, Mixture mixture, double addedVariance)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Keeps a component that has no rows from dividing by zero.</summary>
    private const double LeastWeight = 2.2e-15;

    /// <summary>The most numbers in all the chunks' sums together.</summary>
    private const int MostSums = 1 << 24;

    /// <summary>If set, each row belongs wholly to the component that this names.</summary>
    public Buffer<int> Labels { get; init; }

    /// <summary>A component's sums: of shares, of deviations from its old mean, and of their products.</summary>
    private int SumsEach => 1 + mixture.Columns + mixture.Covariances.Rows;

    /// <summary>Returns the mean log-likelihood before the step. The normals must be fresh, and are not afterwards.</summary>
    public double Take(Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        int length = mixture.Components * SumsEach + 1,
            blocks = Scheduler.ChunkCount(rows.Points.Rows, NormalRows.Size),
            grain = Math.Max(2, Scheduler.ChunkCount(blocks, Math.Clamp(MostSums / length, 2, 64)));
        var sums = scheduler.Scratch.RentColumns<double>(length, Scheduler.ChunkCount(blocks, grain));
        scheduler.For(blocks, grain, (Self: this, Sums: sums, scheduler.Cancellation), static (ref job, chunk) =>
            job.Self.Expect(chunk, job.Sums[chunk.Index], job.Cancellation)
        );
        var total = sums.SumColumns();
        Maximize(total);
        return total[^1] / rows.TotalWeight;
    }

    private void Expect(Chunk chunk, Span<double> sums, CancellationToken cancellation)
    {
        sums.Clear();
        var posteriors = new Posteriors(mixture, rows.HasGaps, chunk.Scratch);
        var weighted = NormalRows.RentDeviations(mixture.Columns, chunk.Scratch);
        Span<double> weights = chunk.Scratch.Rent<double>(NormalRows.Size),
            spread = chunk.Scratch.Rent<double>(posteriors.Rows.FactorRoom.Length);
        for (int block = chunk.Start; block < chunk.End; block++)
        {
            cancellation.ThrowIfCancellationRequested();
            int start = block * NormalRows.Size,
                count = Math.Min(NormalRows.Size, rows.Points.Rows - start);
            posteriors.Find(rows.Points.Slice(start, count));
            if (!Labels.IsEmpty)
                Harden(posteriors.Shares, Labels.Slice(start, count));

            weights[count..].Clear();
            if (rows.Weights.IsEmpty)
                weights[..count].Fill(1);
            else
                rows.Weights.Slice(start, count).Span.CopyTo(weights);
            sums[^1] += TensorPrimitives.Dot(weights, posteriors.LogDensities);
            for (int component = 0; component < mixture.Components; component++)
            {
                TensorPrimitives.Multiply(posteriors.Shares[component], weights, posteriors.Shares[component]);
                AddMoments(posteriors, component, sums.Slice(component * SumsEach, SumsEach), weighted, spread);
            }
        }
    }

    private static void Harden(Columns<double> shares, ReadOnlySpan<int> labels)
    {
        shares.Flat.Clear();
        for (int row = 0; row < labels.Length; row++)
            shares[row, labels[row]] = 1;
    }

    private void AddMoments(in Posteriors posteriors, int component, Span<double> sums, Columns<double> weighted, Span<double> spread)
    {
        var (shares, deviations, size) = (posteriors.Shares.Column(component), posteriors.DeviationsFrom(component), mixture.Columns);
        var products = sums[(1 + size)..];
        sums[0] += TensorPrimitives.Sum<double>(shares);
        Deviations.Weigh(deviations, shares, weighted, sums.Slice(1, size), mixture.IsDiagonal ? products : default);
        if (!mixture.IsDiagonal)
            Gram.Add(weighted, deviations, products, lowerOnly: true);

        for (int run = 0; run < posteriors.Rows.Runs; run++)
        {
            var gaps = posteriors.Rows.GapsOf(run);
            if (gaps.IsEmpty || TensorPrimitives.Sum(shares.Span[posteriors.Rows.RowsOf(run)]) is not (> 0 and var share))
                continue;
            if (mixture.IsDiagonal)
            {
                foreach (int column in gaps)
                    products[column] += share * mixture.Covariances[column, component];
                continue;
            }
            mixture.Normals[component].BlockOf(gaps, posteriors.Rows.FactorRoom).WriteCovariance(spread);
            for (int row = 0; row < gaps.Length; row++)
            {
                for (int column = 0; column <= row; column++)
                    products[gaps[row] * size + gaps[column]] += share * spread[row * gaps.Length + column];
            }
        }
    }

    private void Maximize(Span<double> sums)
    {
        int size = mixture.Columns;
        for (int component = 0; component < mixture.Components; component++)
        {
            var own = sums.Slice(component * SumsEach, SumsEach);
            TensorPrimitives.Divide(own[1..], mixture.Priors[component] = own[0] + LeastWeight, own[1..]);
            Span<double> move = own.Slice(1, size), products = own[(1 + size)..], covariance = mixture.Covariances[component];
            TensorPrimitives.Add(mixture.Means[component], move, mixture.Means[component]);
            for (int row = 0; row < size; row++)
            {
                covariance[row * mixture.DiagonalStep] = Math.Max(products[row * mixture.DiagonalStep] - move[row] * move[row], 0) + addedVariance;
                for (int column = 0; !mixture.IsDiagonal && column < row; column++)
                    covariance[row * size + column] = covariance[column * size + row] = products[row * size + column] - move[row] * move[column];
            }
            if (mixture.Kind == CovarianceKind.Spherical)
                covariance.Fill(TensorPrimitives.Average(covariance));
        }
        TensorPrimitives.Divide(mixture.Priors, TensorPrimitives.Sum<double>(mixture.Priors), mixture.Priors.Span);
        if (mixture.Kind == CovarianceKind.Tied)
            Pool();
    }

    private void Pool()
    {
        var covariances = mixture.Covariances;
        for (int component = 0; component < covariances.Count; component++)
            TensorPrimitives.Multiply(covariances[component], mixture.Priors[component], covariances[component]);
        var pooled = covariances.SumColumns();
        for (int component = 1; component < covariances.Count; component++)
            pooled.CopyTo(covariances[component]);
    }
}
