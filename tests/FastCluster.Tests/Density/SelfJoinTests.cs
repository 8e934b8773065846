using System.Numerics;
using FastCluster.Data;
using FastCluster.Density;
using FastCluster.Spatial;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Density;

/// <summary>DBSCAN by one self-join, over large leaves or the wide index.</summary>
[Trait("Category", "Vector")]
public class SelfJoinTests
{
    private static (int[] Labels, bool[] IsCore) Scan<T>(Dataset data, double epsilon, int minPoints, IndexKind index, int threads)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var workspace = new Workspace(threads);
        using var lease = Workspace.Enter(workspace, data, null, default);
        var (labels, isCore) = (new int[data.RowCount], new bool[data.RowCount]);
        var scan = new DbscanScan<T>(Metric.Euclidean, epsilon, new(minPoints, data.Weights), ComparesGaps: false) { Forced = index };
        scan.Label(((Dataset<T>)data).Values, new(labels, isCore), lease.Scheduler);
        return (labels, isCore);
    }

    [Theory]
    [InlineData(nameof(IndexKind.TreeJoin), 4, 20)]
    [InlineData(nameof(IndexKind.Wide), 8, 140)]
    public void Labels_equal_brute_force_with_pairs_within_rounding_of_eps(string index, int fewestColumns, int mostColumns) =>
        Sample.ForSeeds(40, random =>
        {
            (int count, int columns, bool single) = (random.Pick(150, 600, 1100), random.Next(fewestColumns, mostColumns), random.Next(2) == 0);
            double epsilon = random.Pick(0.01, 0.5, 1.5, 3);
            double[][] rows = random.Next(3) == 0 ? random.Awkward(count, columns) : random.Topics(count, columns, epsilon);
            rows = (single ? rows.AsSingles() : rows).WithHoles(random.Pick(0, 0, 0.001), random);
            epsilon = random.Next(2) == 0 ? epsilon : random.TiedRadius(rows);
            double[] choices = random.Pick<double[]>([], [], [0, 1, 2, 5], [0.1, 0.03, 0], [3, 1, 1, -1, -0.5]);
            double[]? weights = choices is [] ? null : [.. rows.Select(_ => random.Pick(choices))];
            (int minPoints, int threads) = (random.Pick(1, 2, 2, 5, 60), random.Pick(Sample.ThreadCounts));

            bool[] counts = [.. rows.Select(row => row.IsComplete())];
            var expected = PlainDbscan.Run(
                count,
                (row, other) => counts[row] && counts[other] && Sample.SquaredDistance(rows[row], rows[other]) <= epsilon * epsilon,
                minPoints,
                weights
            );
            var data = weights is null ? rows.ToDataset(single) : rows.ToDataset(single).WithWeights(weights);
            var (labels, isCore) = single
                ? Scan<float>(data, epsilon, minPoints, Enum.Parse<IndexKind>(index), threads)
                : Scan<double>(data, epsilon, minPoints, Enum.Parse<IndexKind>(index), threads);
            Assert.Equal(expected.IsCore, isCore);
            Assert.Equal(expected.Labels, labels);
        });

    [Theory]
    [InlineData(Metric.Cosine, 70)]
    [InlineData(Metric.Cosine, 9)]
    [InlineData(Metric.Manhattan, 7)]
    [InlineData(Metric.Chebyshev, 30)]
    public void So_they_do_under_the_other_metrics(Metric metric, int columns) => Sample.ForSeeds(4, random =>
        {
            double[][] rows = random.Topics(600, columns, step: 0.5).AsSingles();
            rows[5] = new double[columns];
            var dbscan = new Dbscan(metric.DrawRadius(random, rows), 3) { Metric = metric };
            var expected = PlainDbscan.Run(rows.Length, (row, other) => metric.Distance(rows[row], rows[other]) <= dbscan.Epsilon, 3, weights: null);
            var result = dbscan.Fit(rows.ToDataset(single: true));
            Assert.Equal(expected.Labels, result.Labels);
            Assert.Equal(expected.Labels, result.Model.Predict(rows.ToDataset(single: true)));
        });

    [Fact]
    public void No_lower_bound_of_the_wide_index_is_above_a_true_distance_and_they_rule_out_most_pairs()
    {
        var random = new Random(3);
        double[][] blobs = random.Blobs(1500, 96, 12, spread: 4), rows = Sample.Rows(1500, 96, (row, column) => blobs[row][column] / (column + 1));
        var data = (Dataset<double>)rows.ToDataset();
        using var lease = Workspace.Enter(null, data, null, default);
        Assert.True(WideIndexBuilder<double>.TryBuild(new(data.Values), radius: 1, lease.Scheduler, out var index));
        Assert.InRange(index.Projections.Columns, 16, 48);

        var (blocks, ruledOut) = (index.Blocks, 0);
        for (int trial = 0; trial < 20_000; trial++)
        {
            (int block, int other) = (random.Next(blocks.Count), random.Next(blocks.Count));
            (int first, int second) = (
                blocks.Starts[block] + random.Next(blocks.SizeOf(block)),
                blocks.Starts[other] + random.Next(blocks.SizeOf(other))
            );
            double distance = index.Factor * Math.Sqrt(Sample.SquaredDistance(rows[blocks.Rows[first]], rows[blocks.Rows[second]]));
            var (least, most) = index.Points.DistanceBetween(first, second);
            Assert.InRange(distance, Math.Max(least, index.Projections.DistanceBetween(first, second).Lower), most);
            Assert.InRange(most - least, 0, 0.02);
            Assert.InRange(index.Hyperplanes.Between(block, other), index.Hyperplanes.ToGroup(block, index.GroupOf[other]), distance);
            ruledOut += index.Hyperplanes.Between(block, other) > index.Factor ? 1 : 0;
        }
        Assert.InRange(ruledOut, 7000, 20_000);
    }

    [Theory]
    [InlineData(1e25)]
    [InlineData(1e200)]
    public void A_row_too_far_for_floats_is_noise_and_changes_nothing_else(double far)
    {
        double[][] rows = new Random(1).Topics(900, 70, step: 1);
        int[] expected = [.. PlainDbscan.Run(rows, 1.1, 2).Labels, -1];
        Assert.Equal(expected, new Dbscan(1.1, 2).Fit(rows.Append([.. rows[0].Select(_ => far)]).ToArray().ToDataset()).Labels);
    }
}
