using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>
/// HistMD_E's data: an incomplete row becomes one weighted point for each combination of its gaps' histogram bins. Where those
/// are too many it becomes a fixed number of equal points, whose values cover each gap's histogram evenly.
/// </summary>
internal readonly struct HistogramExpansion<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxPointsPerRow = 128,
        MinPointsPerRow = 4;
    private const long MaxValues = 1 << 25;

    /// <summary>For each column, the bins that have values, and after them bins of no weight.</summary>
    private readonly Columns<(double Mean, double Share)> histograms;
    private readonly Buffer<int> binCounts,
        starts;
    private readonly Columns<T> source;
    private readonly Buffer<double> rowWeights;
    private readonly int limit, seed;

    public HistogramExpansion(in UsableRows<T> rows, int bins, int seed, Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        (source, rowWeights, this.seed) = (rows.Points, rows.Weights, seed);
        limit = (int)Math.Clamp(MaxValues / source.Rows / source.Count, MinPointsPerRow, Math.Max(MaxPointsPerRow, bins));
        histograms = arena.RentColumns<(double, double)>(bins, source.Count);
        binCounts = arena.Rent<int>(source.Count);
        starts = arena.Rent<int>(source.Rows + 1);
        scheduler.For(source.Count, 1, (Self: this, rows.Summaries), static (ref job, chunk) =>
            job.Self.Count(chunk.Index, job.Summaries[chunk.Index])
        );
        long total = 0;
        for (int row = 0; row < source.Rows; row++)
            total += starts[row] = (int)Math.Min(Combinations(row), limit);
        if (total >= int.MaxValue)
            throw new InvalidInputException("There are too many incomplete rows to spread over histograms. Choose another strategy.");
        Points = arena.RentColumns<T>(PrefixSum.Exclusive(starts), source.Count);
        Weights = arena.Rent<double>(Points.Rows);
        scheduler.For(source.Rows, 64, this, static (ref self, chunk) =>
        {
            for (int row = chunk.Start; row < chunk.End; row++)
                self.Expand(row);
        });
    }

    public Columns<T> Points { get; }

    public Buffer<double> Weights { get; }

    private void Count(int column, Kernels.ColumnSummary summary)
    {
        var bins = histograms[column];
        bins.Clear();
        double total = 0;
        for (int row = 0; row < source.Rows; row++)
        {
            double offset = double.CreateTruncating(source[row, column]) - summary.Min, weight = rowWeights.WeightOf(row);
            if (double.IsNaN(offset))
                continue;
            ref var bin = ref bins[offset > 0 ? Math.Min((int)(offset / summary.Range * bins.Length), bins.Length - 1) : 0];
            (bin, total) = ((bin.Mean + weight * offset, bin.Share + weight), total + weight);
        }
        if (total == 0)
            throw new InvalidInputException($"Column {column + 1} has no value in any row that has weight.");
        binCounts[column] = 0;
        foreach (var (sum, weight) in bins)
        {
            if (weight > 0)
                bins[binCounts[column]++] = (summary.Min + sum / weight, weight / total);
        }
    }

    private double Combinations(int row)
    {
        double product = 1;
        for (int column = 0; column < source.Count; column++)
            product *= T.IsNaN(source[row, column]) ? binCounts[column] : 1;
        return product;
    }

    private void Expand(int row)
    {
        int start = starts[row],
            count = starts[row + 1] - start,
            period = 1;
        bool exact = Combinations(row) <= limit;
        Span<double> weights = Weights.Slice(start, count);
        weights.Fill(rowWeights.WeightOf(row) / (exact ? 1 : count));
        var rng = new Rng(seed, row);
        for (int column = 0; column < source.Count; column++)
        {
            var values = Points[column].Slice(start, count);
            var bins = histograms[column][..binCounts[column]];
            if (!T.IsNaN(source[row, column]))
            {
                values.Fill(source[row, column]);
            }
            else if (exact)
            {
                for (int point = 0; point < count; point++)
                {
                    (values[point], weights[point]) = (
                        T.CreateTruncating(bins[point / period % bins.Length].Mean),
                        weights[point] * bins[point / period % bins.Length].Share
                    );
                }

                period *= bins.Length;
            }
            else
            {
                Spread(bins, values, ref rng);
            }
        }
    }

    /// <summary>Evenly spaced quantiles in random order: one column of a Latin hypercube.</summary>
    private static void Spread(ReadOnlySpan<(double Mean, double Share)> bins, Span<T> values, ref Rng rng)
    {
        double offset = rng.NextDouble(),
            covered = bins[0].Share;
        for (int point = 0, bin = 0; point < values.Length; point++)
        {
            while (bin < bins.Length - 1 && covered < (point + offset) / values.Length)
                covered += bins[++bin].Share;
            int position = rng.Next(point + 1);
            values[point] = values[position];
            values[position] = T.CreateTruncating(bins[bin].Mean);
        }
    }
}
