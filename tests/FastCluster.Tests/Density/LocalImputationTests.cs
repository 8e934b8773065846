using FastCluster.Kernels;
using FastCluster.Tests.Support;
using FastCluster.Threading;

namespace FastCluster.Tests.Density;

[Trait("Category", "Vector")]
public class LocalImputationTests
{
    [Theory]
    [InlineData(DbscanMissing.Li, true)]
    [InlineData(DbscanMissing.Li, false)]
    [InlineData(DbscanMissing.Ci, true)]
    [InlineData(DbscanMissing.Ci, false)]
    [InlineData(DbscanMissing.Mean, true)]
    [InlineData(DbscanMissing.Mean, false)]
    public void Imputed_values_and_labels_equal_a_transcription_of_the_paper(DbscanMissing method, bool sequential) => Sample.ForSeeds(20, random =>
        {
            int columns = random.Pick(2, 3, 5);
            double[][] rows = random.Blobs(random.Pick(40, 150, 150, 520), columns, 4, 5).WithHoles(random.Pick(0.1, 0.3), random);
            var dbscan = new Dbscan(random.Pick(0.2, 0.4) * columns, random.Pick(3, 6)) { Missing = method, Sequential = sequential };
            double[][] expected = new PlainImputation(method, dbscan.Epsilon, dbscan.MinPoints).Fill(rows, sequential);
            foreach (int threads in Sample.ThreadCounts)
            {
                using var workspace = new Workspace(threads);
                var result = dbscan.Fit(rows.ToDataset(), workspace);
                Sample.AssertClose(expected, result.Imputed.ToRows(), 1e-6);
                Assert.Equal(PlainDbscan.Run(expected, dbscan.Epsilon, dbscan.MinPoints).Labels, result.Labels);
            }
        });

    [Fact]
    public void With_more_columns_than_neighbours_CI_still_equals_the_transcription() => Sample.ForSeeds(1, random =>
    {
        // Two clusters of different sizes differ only in the last column, which some rows lack, so both are weighed.
        double[][] rows = Sample.Rows(30, 170, (row, column) =>
            column < 169 ? random.Normal() : row < 4 ? double.NaN : random.Normal() + (row % 3 == 0 ? 60 : 0)
        );
        var result = new Dbscan(25, 3) { Missing = DbscanMissing.Ci }.Fit(rows.ToDataset());
        Sample.AssertClose(new PlainImputation(DbscanMissing.Ci, 25, 3).Fill(rows, false), result.Imputed.ToRows(), 1e-6);
    });

    [Theory]
    [InlineData(DbscanMissing.Li)]
    [InlineData(DbscanMissing.Ci)]
    [InlineData(DbscanMissing.Mean)]
    public void Single_precision_fills_as_double_does(DbscanMissing method)
    {
        var random = new Random(5);
        double[][] full = random.Blobs(2000, 3, 3).AsSingles(),
            rows = Sample.Rows(2000, 3, (row, column) => row % 10 == column ? double.NaN : full[row][column]);
        var dbscan = new Dbscan(0.7, 4) { Missing = method };
        Sample.AssertClose(dbscan.Fit(rows.ToDataset()).Imputed.ToRows(), dbscan.Fit(rows.ToDataset(single: true)).Imputed.ToRows(), 1e-3);
    }

    [Fact]
    public void The_sweep_finds_the_deepest_then_longest_then_lowest_stretch() => Sample.ForSeeds(400, random =>
        {
            int width = random.Pick(1, 5, 200),
                length = random.Pick(1, 4, 50);
            double[] lows = [.. Enumerable.Range(0, random.Pick(1, 13, 60, 300)).Select(_ => (double)random.Next(width))],
                highs = [.. lows.Select(low => low + random.Next(length))];
            var (low, high) = lows.Order()
                .Select(low => (Low: low, High: highs.Where(high => high >= low).Min()))
                .MaxBy(piece =>
                    (lows.Zip(highs).Count(interval => interval.First <= piece.Low && piece.High <= interval.Second), piece.High - piece.Low)
                );
            using var arena = new ScratchArena();
            Assert.Equal((low + high) / 2, IntervalOverlap.Deepest<double>(lows, highs, arena));
        });
}
