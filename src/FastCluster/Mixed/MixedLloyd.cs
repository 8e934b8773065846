using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Mixed;

/// <summary>The clustering phase of k-CMM and of k-prototypes, on filled rows. Only rows that change cluster touch the tallies.</summary>
internal sealed class MixedLloyd
{
    private readonly MixedTable table;
    private readonly MixedLayout layout;
    private readonly MixedMethod method;
    private readonly int clusters;
    private readonly bool hasFarValues;
    private readonly CategoryCosts[] columnCosts;

    /// <summary>Each cluster's tallies, one cluster to a column.</summary>
    private readonly Columns<double> sums,
        counts;
    private readonly Buffer<double> sizes,
        least;
    private readonly Buffer<int> before;

    /// <summary>The centres as the kernel reads them: a cluster to a row.</summary>
    private readonly Columns<double> means,
        costs;

    public MixedLloyd(MixedTable table, Kcmm options, double meanVariance, bool hasFarValues, Scheduler scheduler)
    {
        this.hasFarValues = hasFarValues;
        var arena = scheduler.Scratch;
        (this.table, layout, method, clusters) = (table, table.Layout, options.Method, options.Clusters);
        int[] frequencies = table.Frequencies(scheduler);
        columnCosts = [.. layout.Categorical.Select((_, column) => new CategoryCosts(frequencies.AsSpan(layout.CategoriesOf(column)), table.Rows))];
        (sums, counts) = (arena.RentPacked<double>(table.Numbers.Count, clusters), arena.RentPacked<double>(layout.CategoryCount, clusters));
        means = arena.RentPacked<double>(MixedDistance.Width(clusters), sums.Rows);
        costs = arena.RentPacked<double>(MixedDistance.Width(clusters), counts.Rows);
        Probabilities = arena.RentPacked<double>(counts.Rows, clusters);
        (sizes, least) = (arena.Rent<double>(clusters), arena.Rent<double>(table.Rows));
        (Labels, before) = (arena.Rent<int>(table.Rows), arena.Rent<int>(table.Rows));
        means.Flat.Clear();
        costs.Flat.Clear();
        Probabilities.Flat.Clear();

        double spread = CategoricalSpread(frequencies, arena);
        Weight = options.CategoricalWeight ?? (options.Scaling == Scaling.None || spread == 0 || meanVariance == 0 ? 1 : meanVariance / spread);
    }

    public Buffer<int> Labels { get; }

    private Columns<double> Probabilities { get; }

    public double Weight { get; }

    /// <summary>A model of the clusters that are kept.</summary>
    public MixedModel ToModel(Schema schema, ReadOnlySpan<int> kept)
    {
        int[] chosen = kept.ToArray();
        return new(
            schema,
            chosen.Length,
            [.. chosen.SelectMany(cluster => Enumerable.Range(0, means.Count).Select(column => means[cluster, column]))],
            [.. chosen.SelectMany(cluster => Probabilities[cluster].ToArray())],
            [.. Enumerable.Range(0, costs.Count).SelectMany(category => chosen.Select(cluster => costs[cluster, category]))]
        );
    }

    /// <summary>Starts each cluster from one row of <paramref name="seeds"/>.</summary>
    public RunOutcome Run(MixedTable seeds, int maxIterations, double tolerance, Scheduler scheduler)
    {
        Clear();
        for (int cluster = 0; cluster < clusters; cluster++)
            Tally(seeds, cluster, cluster, 1);
        MoveCenters(scheduler);
        Clear();
        scheduler.Fill(Labels, -1);
        double shift = double.PositiveInfinity;
        for (int iteration = 0; ; iteration++)
        {
            using var scope = scheduler.Scratch.Open();
            scheduler.For(table.Rows, 2048, this, static (ref self, chunk) => self.Assign(chunk));
            var moved = RowSelection.Where(table.Rows, (Labels, Before: before), scheduler, static (in both, row) =>
                both.Labels[row] != both.Before[row]
            );
            if (moved.IsEmpty || shift <= tolerance || iteration == maxIterations)
                return new(TensorPrimitives.Sum<double>(least), iteration, moved.IsEmpty || shift <= tolerance);
            scheduler.For(sums.Rows + table.Codes.Count + 1, 1, (Self: this, Moved: moved), static (ref job, chunk) =>
                job.Self.TallyColumn(chunk.Index, job.Moved, chunk.Scratch)
            );
            RefillEmptyClusters();
            if (hasFarValues)
                RecountSums(scheduler);
            shift = MoveCenters(scheduler);
        }
    }

    /// <summary>A categorical column's mean cost in one cluster of all rows, which is what its variance is to a numeric column.</summary>
    private double CategoricalSpread(int[] frequencies, Arena arena)
    {
        Span<double> shares = arena.Copy<double>([.. frequencies.Select(frequency => (double)frequency / table.Rows)]),
            own = arena.Rent<double>(shares.Length);
        for (int column = 0; column < columnCosts.Length; column++)
            Price(column, shares[layout.CategoriesOf(column)], own[layout.CategoriesOf(column)]);
        return columnCosts.Length == 0 ? 0 : TensorPrimitives.Dot(shares, own) / columnCosts.Length;
    }

    private void Price(int column, ReadOnlySpan<double> probabilities, Span<double> own)
    {
        if (method == MixedMethod.Kcmm)
        {
            columnCosts[column].Expect(probabilities, own);
            return;
        }
        own.Fill(1);
        own[TensorPrimitives.IndexOfMax(probabilities)] = 0;
    }

    private void Clear()
    {
        sums.Flat.Clear();
        counts.Flat.Clear();
        sizes.Span.Clear();
    }

    private void Assign(Chunk chunk)
    {
        Span<int> labels = Labels.Slice(chunk.Start, chunk.Length);
        labels.CopyTo(before.Slice(chunk.Start, chunk.Length));
        MixedDistance.Nearest(
            table.Numbers.Slice(chunk.Start, chunk.Length),
            table.Codes.Slice(chunk.Start, chunk.Length),
            means,
            costs,
            clusters,
            labels,
            least.Slice(chunk.Start, chunk.Length)
        );
    }

    private void Tally(MixedTable rows, int row, int cluster, int sign)
    {
        sizes[cluster] += sign;
        for (int column = 0; column < sums.Rows; column++)
            sums[column, cluster] += sign * rows.Numbers[row, column];
        for (int column = 0; column < rows.Codes.Count; column++)
            counts[rows.Codes[row, column], cluster] += sign;
    }

    /// <summary>A numeric column, a categorical one, or last the sizes. Changes gather apart, off the cache lines that columns share.</summary>
    private void TallyColumn(int index, ReadOnlySpan<int> moved, Arena arena)
    {
        int categorical = index - sums.Rows;
        bool isCategorical = categorical >= 0 && categorical < table.Codes.Count;
        int first = isCategorical ? layout.Starts[categorical] : 0;
        var changes = arena.RentPacked<double>(isCategorical ? layout.Starts[categorical + 1] - first : 1, clusters + 1);
        changes.Flat.Clear();
        foreach (int row in moved)
        {
            int position = isCategorical ? table.Codes[row, categorical] - first : 0;
            double amount = categorical < 0 ? table.Numbers[row, index] : 1;
            changes[position, Labels[row] + 1] += amount;
            changes[position, before[row] + 1] -= amount;
        }
        for (int cluster = 0; cluster < clusters; cluster++)
        {
            var target =
                isCategorical ? counts[cluster].Slice(first, changes.Rows)
                : categorical < 0 ? sums[cluster].Slice(index, 1)
                : sizes.Slice(cluster, 1);
            TensorPrimitives.Add(target, changes[cluster + 1], target);
        }
    }

    /// <summary>A far value wipes out the sum of every cluster that it passes through, so those are made afresh.</summary>
    private void RecountSums(Scheduler scheduler) =>
        scheduler.For(sums.Rows, 1, this, static (ref self, chunk) =>
        {
            Span<double> own = chunk.Scratch.Rent(self.clusters, 0.0);
            for (int row = 0; row < self.table.Rows; row++)
                own[self.Labels[row]] += self.table.Numbers[row, chunk.Index];
            self.sums.WriteRow(chunk.Index, own);
        });

    private void RefillEmptyClusters()
    {
        for (int cluster = 0; cluster < clusters; cluster++)
        {
            if (sizes[cluster] > 0)
                continue;
            int farthest = TensorPrimitives.IndexOfMax<double>(least);
            if (least[farthest] <= 1e-12)
                return;
            Tally(table, farthest, Labels[farthest], -1);
            Tally(table, farthest, cluster, 1);
            (Labels[farthest], least[farthest]) = (cluster, 0);
        }
    }

    /// <summary>Returns the sum of the squared changes of the means and the probabilities.</summary>
    private double MoveCenters(Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        Span<double> probabilities = scheduler.Scratch.Rent<double>(counts.Rows),
            own = scheduler.Scratch.Rent<double>(counts.Rows);
        double shift = 0;
        for (int cluster = 0; cluster < clusters; cluster++)
        {
            scheduler.Checkpoint(cluster, clusters);
            if (sizes[cluster] == 0)
                continue;
            for (int column = 0; column < sums.Rows; column++)
            {
                shift += Math.Pow(sums[column, cluster] / sizes[cluster] - means[cluster, column], 2);
                means[cluster, column] = sums[column, cluster] / sizes[cluster];
            }
            double bandwidth = method == MixedMethod.Kcmm ? CategoryCosts.Bandwidth(counts[cluster], sizes[cluster], layout) : 0;
            for (int column = 0; column < columnCosts.Length; column++)
            {
                var categories = layout.CategoriesOf(column);
                CategoryCosts.Smooth(counts[cluster][categories], sizes[cluster], bandwidth, probabilities[categories]);
                Price(column, probabilities[categories], own[categories]);
            }
            for (int category = 0; category < own.Length; category++)
            {
                shift +=
                    Weight
                    * (probabilities[category] - Probabilities[category, cluster])
                    * (probabilities[category] - Probabilities[category, cluster]);
                (Probabilities[category, cluster], costs[cluster, category]) = (probabilities[category], Weight * own[category]);
            }
        }
        return shift;
    }
}
