using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Gaps;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>The scheme of Xue and Wang (2021): each row is filled from the complete and already filled rows within eps of it.</summary>
internal readonly struct LocalImputation<T, TImputer>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TImputer : struct, IRowImputer
{
    private const int RowGrain = 16;

    /// <summary>
    /// In waves, a row with more neighbours than this is filled from a random eighth of the donors, and so on, or the time would be
    /// quadratic.
    /// </summary>
    private const int MaxNeighbors = 4096, Thinning = 8;

    private readonly Columns<T> filled;
    private readonly MissingMask mask;
    private readonly Buffer<double> means;
    private readonly DbscanScan<T> scan;

    private LocalImputation(Columns<T> filled, MissingMask mask, in DbscanScan<T> scan, Scheduler scheduler)
    {
        (this.filled, this.mask, this.scan) = (filled, mask, scan);
        means = SimpleFill.Means(filled, scheduler);
    }

    /// <summary>A copy of the points with their gaps filled.</summary>
    public static Columns<T> Fill(in FitInput<T> input, in DbscanScan<T> scan, bool inRowOrder, Scheduler scheduler)
    {
        var filled = scheduler.Copy(input.Points);
        using var scope = scheduler.Scratch.Open();
        var imputation = new LocalImputation<T, TImputer>(filled, input.Mask, scan, scheduler);
        if (inRowOrder)
            imputation.InRowOrder(scheduler);
        else
            imputation.InWaves(scheduler);
        return filled;
    }

    /// <summary>Fills the rows that lack one value, all at once, then those that lack two, and so on.</summary>
    private void InWaves(Scheduler scheduler)
    {
        Span<int> waveSizes = scheduler.Scratch.Rent(filled.Count + 1, 0);
        for (int row = 0; row < filled.Rows; row++)
            waveSizes[mask.MissingIn(row)]++;
        for (int missing = 1; missing < filled.Count; missing++)
        {
            if (waveSizes[missing] == 0)
                continue;
            using var scope = scheduler.Scratch.Open();
            var clusters = scheduler.Scratch.Rent<int>(TImputer.UsesClusters ? filled.Rows : 0);
            int clusterCount = clusters.IsEmpty ? 0 : scan.Label(filled, new(clusters), scheduler);
            scheduler.BeginPhase("Imputing");
            var donors = RowSelection.Lacking(mask, filled.Rows, 0, missing - 1, scheduler);
            var rows = RowSelection.Lacking(mask, filled.Rows, missing, missing, scheduler);
            var wave = (Self: this, Rows: rows, Donors: new WaveDonors(IndexEverThinner(donors, scheduler), clusters, clusterCount));
            scheduler.For(rows.Length, RowGrain, wave, static (ref wave, chunk) =>
            {
                var neighbors = wave.Self.NewNeighborhood(Math.Min(MaxNeighbors, wave.Self.filled.Rows), chunk.Scratch);
                foreach (int row in wave.Rows.Slice(chunk.Start, chunk.Length))
                    wave.Self.Impute(row, wave.Donors, ref neighbors, chunk.Scratch);
            });
        }
    }

    /// <summary>Fills the rows in order, each visible to the next, as the paper does.</summary>
    private void InRowOrder(Scheduler scheduler)
    {
        int? minPoints = TImputer.UsesClusters ? scan.Criterion.MinPoints : null;
        var donors = new GrowingDonors<T>(filled, new(scan.Epsilon, filled.Count), minPoints, scheduler);
        var neighbors = NewNeighborhood(filled.Rows, scheduler.Scratch);
        scheduler.BeginPhase("Imputing");
        for (int row = 0; row < filled.Rows; row++)
        {
            if (mask.MissingIn(row) == 0 || mask.IsBlank(row))
                continue;
            scheduler.Checkpoint(row, filled.Rows);
            Impute(row, donors, ref neighbors, scheduler.Scratch);
            donors.Insert(row, neighbors.Row, scheduler);
        }
    }

    private Neighborhood<T> NewNeighborhood(int most, Arena arena) =>
        new(most, filled.Count, scan.Epsilon, needsKnownColumns: TImputer.UsesClusters, arena);

    private Buffer<KdIndex<T>> IndexEverThinner(Buffer<int> donors, Scheduler scheduler)
    {
        var (indexes, rng) = (scheduler.Scratch.Rent<KdIndex<T>>(8), new Rng(0));
        for (int level = 0; ; level++)
        {
            var thinner = rng.Sample(donors, donors.Length / Thinning, scheduler.Scratch);
            indexes[level] = KdIndex<T>.Over(filled, donors, scheduler);
            if (donors.Length <= MaxNeighbors)
                return indexes.Slice(0, level + 1);
            donors = thinner;
        }
    }

    private void Impute<TDonors>(int row, in TDonors donors, ref Neighborhood<T> neighbors, ScratchArena arena)
        where TDonors : IDonors<T>
    {
        Span<T> values = neighbors.Row;
        filled.ReadRow(row, values);
        int level = 0;
        do
        {
            neighbors.Count = 0;
            donors.Search(values, ref neighbors, level++);
        } while (neighbors.IsOverfull);
        if (neighbors.Count > 0)
            TImputer.Impute(ref neighbors, donors, arena);
        FillTheRest(values, donors);
        filled.WriteRow(row, values);
    }

    /// <summary>
    /// Where the paper is silent: with no neighbour (or after an overflow) the nearest donor serves, and with no donor the column's
    /// mean.
    /// </summary>
    private void FillTheRest<TDonors>(Span<T> values, in TDonors donors)
        where TDonors : IDonors<T>
    {
        int gaps = 0;
        foreach (ref T value in values)
            (value, gaps) = T.IsFinite(value) ? (value, gaps) : (T.NaN, gaps + 1);
        if (gaps == 0)
            return;
        var nearest = new NearestPoints<T>(stackalloc Candidate<T>[1]);
        donors.Search(values, ref nearest, level: 0);
        var found = nearest.Sorted();
        if (found.IsEmpty)
            SimpleFill.Fill(values, means);
        for (int column = 0; !found.IsEmpty && column < values.Length; column++)
            values[column] = T.IsNaN(values[column]) ? filled[donors.RowOf(found[0].Row), column] : values[column];
    }

    private readonly struct WaveDonors(Buffer<KdIndex<T>> indexes, Buffer<int> clusters, int clusterCount) : IDonors<T>
    {
        public int ClusterLimit => clusterCount;

        public int RowOf(int donor) => donor;

        public void Search<TCollector>(scoped ReadOnlySpan<T> point, ref TCollector collector, int level)
            where TCollector : IPointCollector<T>, allows ref struct => indexes[level].Search(point, ref collector);

        public void ReplaceWithClusters(Span<int> donors)
        {
            foreach (ref int donor in donors)
                donor = clusters[donor];
        }
    }
}
