using System.Buffers;
using FastCluster.Collections;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Fitting;

/// <summary>Sizes inside the stated limits at which a count could overflow.</summary>
public class LimitTests
{
    public static TheoryData<string> Names => [.. Algorithms.Keys];

    private static Dictionary<string, Clusterer> Algorithms =>
        new(
        [
            .. Enum.GetValues<DbscanMissing>().Select(missing => Named(missing, new Dbscan(600, 3) { Missing = missing })),
            Named("hdbscan", new Hdbscan()),
            Named("mixture", new GaussianMixture(2) { Covariance = CovarianceKind.Diagonal, Restarts = 1, MaxIterations = 2 }),
            Named("in order", new Dbscan(600, 3) { Missing = DbscanMissing.Ci, Sequential = true }),
            Named("kmeans", new KMeans(2) { Restarts = 1, Missing = KMeansMissing.Mm }),
            Named("histograms", new KMeans(2) { Restarts = 1, Missing = KMeansMissing.HistMde }),
            Named("meanshift", new MeanShift(800) { Assignment = MeanShiftAssignment.Climb }),
            Named("fuzzy", new FuzzyCMeans(2) { Restarts = 1, MaxIterations = 3 }),
            Named("mixed", new Kcmm(2) { Restarts = 1 }),
        ]);

    private static KeyValuePair<string, Clusterer> Named(object name, Clusterer clusterer) => new($"{name}", clusterer);

    [Theory]
    [MemberData(nameof(Names))]
    public void Sixty_five_thousand_columns_are_clustered_and_predicted(string name)
    {
        var random = new Random(1);
        var data = Sample.Rows(12, 65_536, (row, column) => row < 2 && column % 50 == 0 ? double.NaN : row % 2 * 10 + random.Normal()).ToDataset();
        var result = Algorithms[name].Fit(data);
        int[] expected = [.. Enumerable.Range(0, 12).Select(row => result.Labels[2 + row % 2])];
        Assert.Equal(2, result.ClusterCount);
        Assert.Equal(name == "Drop" ? [-1, -1, .. expected[2..]] : expected, result.Labels.ToArray());
        Assert.Equal(expected, result.Model.Predict(data).ToArray());
    }

    [Fact]
    public void What_cannot_be_counted_is_refused_in_words()
    {
        var wide = Dataset.FromRows<float>([.. Enumerable.Range(0, 2 * 65_536).Select(at => (float)at)], 65_536);
        Assert.Contains("too many", Assert.Throws<InvalidInputException>(() => new FuzzyCMeans(2) { Variant = FuzzyVariant.Gk }.Fit(wide)).Message);
        Assert.Contains(
            "2,000,000,000",
            Assert.Throws<InvalidInputException>(() => Dataset.FromRowSequence(Pieces.Repeat(new float[1 << 20], 2048), 1)).Message
        );
        var many = Dataset.FromMixed(DatasetColumn.Categorical("id", Enumerable.Range(0, 47_000).Select(row => $"{row}")));
        Assert.Matches("47,000 × 47,000|Not enough memory", Assert.Throws<InsufficientMemoryException>(() => new Kcmm(47_000).Fit(many)).Message);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1 << 30)]
    [InlineData(Dataset.MaxRows)]
    public void A_hash_table_always_has_an_empty_slot_and_probes_reach_it(int items)
    {
        var table = new HashSlots(items);
        Assert.InRange(table.Count, items + 1, int.MaxValue);
        Assert.Equal((0, table.Count - 1, 0), (table.First(0), table.First(ulong.MaxValue), table.Next(table.Count - 1)));
    }

    [Fact]
    public void Rows_may_come_in_pieces_that_split_them()
    {
        var data = Dataset.FromRowSequence(Pieces.Repeat<double>([1, 2, 3, double.NaN, 5], 3), 3);
        Assert.Equal([[1, 2, 3], [double.NaN, 5, 1], [2, 3, double.NaN], [5, 1, 2], [3, double.NaN, 5]], data.ToRows());
        Assert.Contains("Row 3 has 1", Assert.Throws<InvalidInputException>(() => Dataset.FromRowSequence(Pieces.Repeat<double>([1], 5), 2)).Message);
    }

    [LargeFact]
    public void More_values_than_a_span_holds_are_clustered()
    {
        const int Columns = 512, Rows = 4096, Repeats = 1025;
        float[] piece = [.. Enumerable.Range(0, Rows * Columns).Select(at => at % 1001 == 0 ? float.NaN : at / Columns % 2 * 10f)];
        var data = Dataset.FromRowSequence(Pieces.Repeat(piece, Repeats), Columns);
        var centers = Sample.Rows(2, Columns, (row, _) => row * 9).ToDataset();
        int[] labels = new int[data.RowCount];
        using var workspace = new Workspace();
        new KMeans(2) { InitialCenters = centers, MaxIterations = 1 }.Fit(data, labels, workspace);
        Assert.Equal(Enumerable.Range(0, Rows * Repeats).Select(row => row % 2), labels);
    }

    /// <summary>A test that takes 9 GB.</summary>
    private sealed class LargeFactAttribute : FactAttribute
    {
        public LargeFactAttribute() => Skip = Environment.GetEnvironmentVariable("FASTCLUSTER_LARGE") == "1" ? null : "FASTCLUSTER_LARGE is not 1.";
    }

    private sealed class Pieces<T> : ReadOnlySequenceSegment<T>
    {
        public Pieces(T[] values, int index, Pieces<T>? next) => (Memory, RunningIndex, Next) = (values, (long)index * values.Length, next);
    }

    private static class Pieces
    {
        public static ReadOnlySequence<T> Repeat<T>(T[] values, int count)
        {
            Pieces<T> last = new(values, count - 1, null), first = last;
            for (int index = count - 2; index >= 0; index--)
                first = new(values, index, first);
            return new(first, 0, last, values.Length);
        }
    }
}
