using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Mixed;

/// <summary>
/// Algorithms 2 and 3 of k-CMM. Each column with gaps gets a tree; a row's trees lead to related rows; of those most like it,
/// one gives its categories, by affinity, and all give their mean numbers. A numeric column's classes are its quartiles.
/// </summary>
internal sealed class TreeImputation
{
    private const int MaxDonors = 8192,
        MaxCandidates = 8;

    /// <summary>With fewer complete rows than this, and than half of all, incomplete rows are donors too.</summary>
    private const int MinCompleteDonors = 200;
    /// <summary>Each search reads whole rows, so a row of many gaps that no donor can fill must not search for every one.</summary>
    private const int MaxSearchesPerRow = 16;

    private readonly MixedTable table;
    private readonly Quartiles quartiles;
    private readonly Columns<int> donors;
    private readonly Columns<double> donorNumbers;

    /// <summary>For the categorical columns, then the numeric ones; null for a column with no gap.</summary>
    private readonly DecisionTree?[] trees;
    private readonly Kcmm options;
    private readonly int rowsPerTree;

    private TreeImputation(MixedTable table, Kcmm options, Scheduler scheduler)
    {
        (this.table, this.options) = (table, options);
        var arena = scheduler.Scratch;
        quartiles = new Quartiles(table.Numbers, new Rng(options.Seed, stream: -3).Sample(RowSelection.All(table.Rows, arena), MaxDonors, arena));
        var complete = RowSelection.Where(table.Rows, table.Codes, scheduler, static (in codes, row) =>
        {
            int any = 0;
            for (int column = 0; column < codes.Count; column++)
                any |= codes[row, column];
            return any >= 0;
        });
        var rows = new Rng(options.Seed, stream: -2).Sample(
            complete.Length >= Math.Min(MinCompleteDonors, (table.Rows + 1) / 2) ? complete : RowSelection.All(table.Rows, arena),
            MaxDonors,
            arena
        );
        donors = arena.RentPacked<int>(CodeMatch.Width(FeatureCount), rows.Length);
        donors.Flat.Clear();
        for (int donor = 0; donor < rows.Length; donor++)
            ReadFeatures(rows[donor], donors[donor]);
        donorNumbers = scheduler.Gather(table.Numbers, rows);
        // Work for each row is bounded, more tightly the more rows there are.
        rowsPerTree = (int)Math.Clamp(20_000_000L / table.Rows / Math.Max(1, FeatureCount / 8), 32, 1024);
        trees = new DecisionTree?[table.Codes.Count + table.Numbers.Count];
        int[] withGaps = [.. Enumerable.Range(0, trees.Length).Where(HasGap)];
        scheduler.For(withGaps.Length, 1, (Self: this, Holed: withGaps, scheduler.Cancellation), static (ref job, chunk) =>
            job.Self.trees[job.Holed[chunk.Index]] = job.Self.Grow(job.Holed[chunk.Index], job.Holed.Length, job.Cancellation)
        );
    }

    /// <summary>Data with no categorical column is matched on its quartiles.</summary>
    private int FeatureCount => table.Codes.Count > 0 ? table.Codes.Count : table.Numbers.Count;

    /// <summary>Fills the table's gaps, but for those that no donor can.</summary>
    public static void Fill(MixedTable table, Kcmm options, Scheduler scheduler)
    {
        scheduler.BeginPhase("Imputing");
        using var scope = scheduler.Scratch.Open();
        int grain = Math.Clamp(8192 / (table.Codes.Count + table.Numbers.Count), 1, 128);
        scheduler.For(table.Rows, grain, new TreeImputation(table, options, scheduler), static (ref self, chunk) => self.Fill(chunk));
    }

    private bool HasGap(int column) =>
        column < table.Codes.Count ? table.Codes[column].Contains(-1) : TensorPrimitives.IsNaNAny(table.Numbers[column - table.Codes.Count]);

    private void ReadFeatures(int row, Span<int> features)
    {
        for (int column = 0; column < FeatureCount; column++)
            features[column] = table.Codes.Count > 0 ? table.Codes[row, column] : quartiles.Of(table.Numbers[row, column], column);
    }

    private DecisionTree Grow(int column, int treeCount, CancellationToken cancellation)
    {
        int numeric = column - table.Codes.Count;
        int[] classes =
        [
            .. Enumerable
                .Range(0, donors.Count)
                .Select(donor => numeric < 0 ? donors[column, donor] : quartiles.Of(donorNumbers[donor, numeric], numeric)),
        ];
        int[] candidates = SplitCandidates.For(column, FeatureCount, treeCount, new Rng(options.Seed, stream: -4L - column));
        return new DecisionTree(donors, candidates, classes, cancellation);
    }

    private void Fill(Chunk chunk)
    {
        var affinity = new Affinity(donors, FeatureCount, chunk.Scratch);
        Span<int> related = chunk.Scratch.Rent<int>(donors.Count),
            alike = chunk.Scratch.Rent<int>(donors.Count),
            seenBy = chunk.Scratch.Rent(donors.Count, 0);
        int search = 0;
        for (int row = chunk.Start; row < chunk.End; row++)
        {
            // A donor may itself have gaps, so each gap that is still open gets a search of its own.
            for (int column = 0, lastSearch = search + MaxSearchesPerRow; column < trees.Length; column++)
            {
                // The numbers start with a fresh allowance, so that hopeless categories do not cost them their turn.
                lastSearch = column == table.Codes.Count ? search + MaxSearchesPerRow : lastSearch;
                if (search == lastSearch || !Lacks(row, column))
                    continue;
                ReadFeatures(row, affinity.Row);
                affinity.Prepare();
                var found = related[..Relate(row, column, affinity.Row, related, seenBy, ++search)];
                var best = alike[..MostAlike(found, column, affinity, alike)];
                if (best.IsEmpty)
                    continue;
                if (column < table.Codes.Count)
                    CopyCategories(row, Choose(best, found, affinity, new Rng(options.Seed, (long)row * trees.Length + column)));
                AverageNumbers(row, best);
            }
        }
    }

    private bool Lacks(int row, int column) =>
        column < table.Codes.Count ? table.Codes[row, column] < 0 : double.IsNaN(table.Numbers[row, column - table.Codes.Count]);

    /// <summary>Unites the leaves that the row reaches in the trees of its gaps of this kind, from <paramref name="first"/> on.</summary>
    private int Relate(int row, int first, ReadOnlySpan<int> features, Span<int> related, Span<int> seenBy, int search)
    {
        int count = 0;
        for (
            int column = first, end = first < table.Codes.Count ? table.Codes.Count : trees.Length;
            column < end && count < 4 * rowsPerTree;
            column++
        )
        {
            var leaf = Lacks(row, column) ? trees[column]!.RowsLike(features) : [];
            for (int step = (leaf.Length + rowsPerTree - 1) / rowsPerTree, at = step > 1 ? row % step : 0; at < leaf.Length; at += step)
            {
                if (seenBy[leaf[at]] != search)
                    seenBy[related[count++] = leaf[at]] = search;
            }
        }
        return count;
    }

    /// <summary>Of the related rows that have the column, those that match the most known values.</summary>
    private int MostAlike(ReadOnlySpan<int> related, int column, in Affinity affinity, Span<int> alike)
    {
        int count = 0,
            fewest = int.MaxValue;
        foreach (int donor in related)
        {
            int differences = affinity.Differences(donor);
            if (
                differences > fewest
                || (column < table.Codes.Count ? donors[column, donor] < 0 : double.IsNaN(donorNumbers[donor, column - table.Codes.Count]))
            )
            {
                continue;
            }

            (count, fewest) = (differences < fewest ? 0 : count, differences);
            alike[count++] = donor;
        }
        return count;
    }

    private int Choose(ReadOnlySpan<int> alike, ReadOnlySpan<int> related, in Affinity affinity, Rng rng)
    {
        Span<int> candidates = stackalloc int[MaxCandidates];
        int count = 0;
        for (int at = 0; at < alike.Length && count < MaxCandidates; at++)
        {
            int earlier = 0;
            while (earlier < count && !affinity.AreAlike(candidates[earlier], alike[at]))
                earlier++;
            if (earlier == count)
                candidates[count++] = alike[at];
        }
        (int Donor, double Degree) chosen = (candidates[0], 0);
        double total = 0;
        foreach (int donor in count > 1 ? candidates[..count] : [])
        {
            double degree = affinity.Degree(donor, related);
            total += degree;
            if (options.DonorChoice == DonorChoice.Largest ? degree > chosen.Degree : rng.NextDouble() * total < degree)
                chosen = (donor, degree);
        }
        return chosen.Donor;
    }

    private void CopyCategories(int row, int donor)
    {
        for (int column = 0; column < table.Codes.Count; column++)
            table.Codes[row, column] = table.Codes[row, column] < 0 ? donors[column, donor] : table.Codes[row, column];
    }

    private void AverageNumbers(int row, ReadOnlySpan<int> alike)
    {
        for (int column = 0; column < table.Numbers.Count; column++)
        {
            if (!double.IsNaN(table.Numbers[row, column]))
                continue;
            double sum = 0,
                count = 0;
            foreach (int donor in alike)
                (sum, count) = double.IsNaN(donorNumbers[donor, column]) ? (sum, count) : (sum + donorNumbers[donor, column], count + 1);
            table.Numbers[row, column] = sum / count;
        }
    }
}
