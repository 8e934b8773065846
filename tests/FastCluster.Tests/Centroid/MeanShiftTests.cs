using FastCluster.Tests.Support;

namespace FastCluster.Tests.Centroid;

public class MeanShiftTests
{
    /// <summary>Eq. 13 of AbdAllah and Shimshoni (2018), with every pair.</summary>
    private static (double[][] Modes, int[] Labels) Plain(double[][] rows, double bandwidth, MeanShiftKernel kernel, MeanShiftAssignment assign)
    {
        var distance = MdeDistance.FromData(rows.ToDataset());
        double[][] filled = PlainKMeans.Fill(rows, (_, column) => distance.Means[column]);
        var ends = filled.Select(point =>
        {
            for (int step = 1; ; step++)
            {
                double[] weights =
                [
                    .. rows.Select(row => distance.SquaredDistance(point, row) / (bandwidth * bandwidth))
                        .Select(ratio =>
                            kernel == MeanShiftKernel.Flat
                                ? ratio <= 1
                                    ? 1
                                    : 0
                                : ratio <= 16
                                    ? Math.Exp(-ratio / 2)
                                    : 0
                        ),
                ];
                double total = weights.Sum();
                double[] next =
                    total == 0 ? point : [.. point.Select((_, column) => filled.Zip(weights, (row, weight) => row[column] * weight).Sum() / total)];
                if (Math.Sqrt(Sample.SquaredDistance(point, next)) <= 1e-3 * bandwidth || step == 300)
                    return (Point: next, Density: total);
                point = next;
            }
        }).ToList();
        var modes = new List<double[]>();
        foreach (var (point, _) in ends.Where(end => end.Density > 0).OrderByDescending(end => (end.Density, end.Point[0])))
        {
            if (modes.All(mode => Sample.SquaredDistance(mode, point) > bandwidth * bandwidth))
                modes.Add(point);
        }
        int[] nearest = PlainKMeans.Nearest(assign == MeanShiftAssignment.Climb ? [.. ends.Select(end => end.Point)] : filled, [.. modes]);
        int[] used = [.. nearest.Distinct().Order()];
        return ([.. used.Select(mode => modes[mode])], [.. nearest.Select(mode => Array.IndexOf(used, mode))]);
    }

    [Theory]
    [Trait("Category", "Vector")]
    [InlineData(MeanShiftKernel.Flat, MeanShiftAssignment.Nearest)]
    [InlineData(MeanShiftKernel.Gaussian, MeanShiftAssignment.Nearest)]
    [InlineData(MeanShiftKernel.Flat, MeanShiftAssignment.Climb)]
    [InlineData(MeanShiftKernel.Gaussian, MeanShiftAssignment.Climb)]
    public void Finds_the_modes_of_the_plain_algorithm(MeanShiftKernel kernel, MeanShiftAssignment assign) => Sample.ForSeeds(10, random =>
        {
            double[][] rows =
            [
                .. random.Blobs(random.Next(40, 220), random.Next(1, 5), 4, 5).WithHoles(random.Pick(0, 0.1), random).Where(row => !row.IsBlank()),
            ];
            double bandwidth = random.Pick(1.5, 4);
            var shift = new MeanShift(bandwidth) { Kernel = kernel, Assignment = assign };
            var result = shift.Fit(rows.ToDataset(), new Workspace(random.Pick(Sample.ThreadCounts)));
            var (modes, labels) = Plain(rows, bandwidth, kernel, assign);
            Sample.AssertClose(modes, result.Centers.ToRows(), 1e-6);
            Assert.Equal(labels, result.Labels.ToArray());
        });

    [Theory]
    [InlineData(2, MeanShiftSeeding.Bins, 2.5)]
    [InlineData(8, MeanShiftSeeding.Bins, 5.0)]
    [InlineData(3, MeanShiftSeeding.All, null)]
    public void Separates_blobs_from_bins_or_with_an_estimated_bandwidth(int columns, MeanShiftSeeding seeding, double? bandwidth)
    {
        var random = new Random(1);
        var result = new MeanShift(bandwidth) { Seeding = seeding }.Fit(
            Sample.Rows(1500, columns, (row, _) => row % 3 * 12 + random.Normal()).ToDataset(single: true)
        );
        Assert.Equal(1, new Agreement([.. Enumerable.Range(0, 1500).Select(row => row % 3)], result.Labels.AsSpan()).AdjustedRand, 0.01);
    }

    [Fact]
    public void Every_row_that_has_a_value_gets_a_label_however_far_its_variance_puts_it() => Sample.ForSeeds(30, random =>
        {
            double[][] rows = random.Awkward(random.Pick(2, 200), random.Pick(2, 9)).WithHoles(random.Pick(0, 0.2, 0.7), random);
            var shift = new MeanShift(random.Pick<double?>(null, 1e-3, 1e6))
            {
                Missing = (MeanShiftMissing)random.Next(4),
                Seeding = (MeanShiftSeeding)random.Next(3),
                Kernel = (MeanShiftKernel)random.Next(2),
            };
            var result = shift.Fit(rows.ToDataset(random.Next(2) == 0));
            Assert.Equal(rows.Select(Sample.IsBlank), result.Labels.Select(label => label < 0));
            Assert.All(result.Centers.ToRows(), center => Assert.True(center.IsComplete()));
        });

    [Theory]
    [InlineData(MeanShiftSeeding.All)]
    [InlineData(MeanShiftSeeding.Bins)]
    public void A_wide_clusters_edge_climbs_home_though_a_narrow_one_is_nearer(MeanShiftSeeding seeding)
    {
        // A triangle of density from −10 to 10, and a spike at 14.
        double[] wide = [.. Enumerable.Range(0, 400).Select(at => 10 * (1 - Math.Sqrt((at + 0.5) / 400)))];
        var data = Dataset.FromRows<double>([.. wide, .. wide.Select(value => -value), .. Enumerable.Repeat(14.0, 50)], 1);
        var shift = new MeanShift(3) { Seeding = seeding };
        Assert.NotEqual(shift.Fit(data).Labels[0], shift.Fit(data).Labels[399]);
        Assert.Equal(
            [.. Enumerable.Repeat(0, 800), .. Enumerable.Repeat(1, 50)],
            (shift with { Assignment = MeanShiftAssignment.Climb }).Fit(data).Labels.ToArray()
        );
    }

    [Fact]
    public void Coming_to_rest_on_the_last_step_is_convergence()
    {
        // Each seed moves to the mean in its first step, and stays in its second.
        var data = Dataset.FromRows<double>([0, 1, 5], 1);
        var shift = new MeanShift(10) { Seeding = MeanShiftSeeding.All };
        Assert.False((shift with { MaxIterations = 1 }).Fit(data).Converged);
        Assert.True((shift with { MaxIterations = 2 }).Fit(data).Converged);
    }

    [Fact]
    public void No_rows_give_no_clusters()
    {
        Assert.Equal(0, new MeanShift().Fit(Dataset.FromRows<double>([], 2)).ClusterCount);
        Assert.Equal(
            2,
            new MeanShift(1) { Missing = MeanShiftMissing.Drop }
                .Fit(Dataset.FromRows<double>([1, double.NaN, double.NaN, 2], 2))
                .NoiseCount
        );
    }
}
