using System.Runtime.InteropServices;
using FastCluster.Data;
using FastCluster.Pieces;
using FastCluster.Tests.Support;
using FastCluster.Threading;

namespace FastCluster.Tests.Pieces;

/// <summary>DBSCAN in partitions against a single fit, which has its own tests against a plain one.</summary>
public class PartitionedDbscanTests
{
    private static readonly Metric[] Norms = [Metric.Euclidean, Metric.Euclidean, Metric.Manhattan, Metric.Chebyshev];

    [Fact]
    public void Any_partitioning_gives_the_labels_of_a_single_fit() => Sample.ForSeeds(150, random =>
        {
            bool single = random.Next(2) == 0;
            double[][] rows = random.Awkward(random.Pick(1, 40, 400, 1500), random.Pick(1, 2, 2, 3, 3, 4, 6));
            rows = single ? rows.AsSingles() : rows;
            var dbscan = new Dbscan(random.TiedRadius(rows), random.Pick(1, 2, 4, 4, 9, 40))
            {
                Metric = random.Pick(Norms),
                Missing = DbscanMissing.Drop,
                MinClusterSize = random.Pick(1, 1, 6),
                MaxClusterSize = random.Pick(int.MaxValue, int.MaxValue, 200),
            };
            var data = Weighted(rows.WithHoles(random.Pick(0, 0, 0.1), random).ToDataset(single), random);
            AssertSame(
                dbscan,
                data,
                new(random.Pick(7, 100, 5000), random.Pick(30, 300, 10_000), 50),
                RandomPartitioning(rows, dbscan.Epsilon, random),
                random
            );
        });

    [Fact]
    public void Angular_metrics_are_partitioned_on_the_sphere() => Sample.ForSeeds(30, random =>
        {
            bool isCosine = random.Next(2) == 0;

            // The places crowd around a pole and across 180°.
            double[][] rows = isCosine
                ? [.. random.Blobs(1500, random.Pick(2, 3, 5), 12, spread: 30).Stretched(random)]
                : Sample.Rows(1500, 2, (row, column) =>
                    column == 0 ? 90 - 9 * random.NextDouble() - 80 * (row % 2) : 180 + random.Normal() * (row % 2 == 0 ? 200 : 3)
                );
            Array.Clear(rows[7]);
            var dbscan = new Dbscan(isCosine ? random.Pick(1e-5, 3e-4) : random.Pick(2e4, 5e4), 4)
            {
                Metric = isCosine ? Metric.Cosine : Metric.Haversine,
            };
            Assert.True(AssertSame(dbscan, Weighted(rows.ToDataset(random.Next(2) == 0), random), new(200, 700, 1500), null, random).Partitions > 2);
        });

    [Fact]
    public void A_cluster_that_snakes_through_every_partition_is_one() => Sample.ForSeeds(8, random =>
        {
            // Two snakes side by side, whose points are exactly eps apart.
            const int Side = 60;
            var path = Enumerable
                .Range(0, Side / 2)
                .SelectMany(turn =>
                    Enumerable.Range(0, Side).Select(step => new double[] { step, 2 * turn }).Append([turn % 2 * (Side - 1), 2 * turn + 1])
                );
            double[][] rows = [.. from point in path from height in new[] { 0, 1.001 } select new[] { point[0], point[1], height }];
            random.Shuffle(rows);

            var dbscan = new Dbscan(1, 3);
            Assert.Equal(2, dbscan.Fit(rows.ToDataset()).ClusterCount);
            Assert.True(AssertSame(dbscan, rows.ToDataset(), new(500, 200, 4000), null, random).Partitions >= 16);
            AssertSame(dbscan, rows.ToDataset(), new(500, 10_000, 50), RandomPartitioning(rows, 1, random), random);
        });

    [Fact]
    public void Piles_and_dense_spots_do_not_overflow_a_partition() => Sample.ForSeeds(40, random =>
        {
            // Spots lie about eps apart, so that only a few of their points decide whether they join, or make a stray point core.
            int columns = random.Pick(1, 2, 3);
            double width = random.Pick(0, 0.01, 0.05),
                step = 1 + width * random.Pick(0, 0.8, 0.95, 0.99, 1.01);
            double[][] rows = Sample.Rows(24_000, columns, (row, column) =>
                row % 200 == 0 ? 3 * random.Normal() : (column == 0 ? row % 3 * step : 0) + width * random.NextDouble()
            );
            var data = Weighted(rows.ToDataset(), random, negative: false);

            // The memory would not hold a third of the rows.
            var dbscan = new Dbscan(1, random.Pick(2, 5, 30)) { Metric = random.Pick(Norms), MinClusterSize = random.Pick(1, 9) };
            var partitioning = random.Next(2) == 0 ? null : RandomPartitioning(rows, 1, random);
            AssertSame(dbscan, data, new(500, 3000, 2000), partitioning, random, scratchBytes: 600_000);
        });

    [Theory]
    [InlineData(0.0006, 1)]
    [InlineData(0.0004, 2)]
    public void Points_that_thinning_drops_still_decide(double nudge, int clusters)
    {
        // Two dense slanted lines, 1.001 apart. One point in the midst of each, in chunks of their own, is nudged towards the other.
        var random = new Random(6);
        double[] At(double along, double across) => [3 + (across + along) * Math.Sqrt(0.5), 3 + (across - along) * Math.Sqrt(0.5)];
        double[][] rows = [.. Enumerable.Range(0, 12_000).Select(row => At(0.1 * random.NextDouble(), row % 2 * 1.001))];
        (rows[5000], rows[9001]) = (At(0.05, nudge), At(0.05, 1.001 - nudge));

        // A stray point is core only through two more such points, and another hangs on it.
        (rows[3000], rows[7000], rows[^2], rows[^1]) = (At(0.05, -0.001), At(0.05, -0.001), At(0.05, -1.0005), At(0.05, -1.9));
        var (labels, _) = InPartitions(new(1, 4), rows.ToDataset(), new(500, 2000, 500), new([]), random, scratchBytes: 400_000);
        Assert.Equal([.. Enumerable.Range(0, rows.Length - 2).Select(row => row % clusters), 0, 0], labels);
    }

    [Fact]
    public void Scaled_rows_tie_as_in_a_single_fit()
    {
        var random = new Random(1);
        var data = Sample.Rows(50_000, 2, (_, _) => random.Next(301)).ToDataset();
        AssertSame(new(1.0 / 300, 3) { Scaling = Scaling.Range }, data, new(Scheduler.LightGrain, 9000, 4000), null, random);
    }

    [Fact]
    public void Partitions_are_balanced_and_their_halos_thin()
    {
        var random = new Random(2);
        var data = random.Blobs(60_000, 3, 30, spread: 20).ToDataset(single: true);
        var figures = AssertSame(new(0.15, 4), data, new(5000, 6000, 20_000), null, random);
        Assert.InRange(figures.Partitions, 10, 24);
        Assert.InRange(figures.HaloRows, 1, data.RowCount / 10);
    }

    [Fact]
    public void Rows_beyond_32_bits_keep_their_order()
    {
        var random = new Random(3);
        double[][] rows = random.Blobs(3000, 2, 9, spread: 20);
        var dbscan = new Dbscan(0.4, 5);
        using var lease = Workspace.Enter(null, null, null, default);
        var survey = new Survey(2, 1000);
        survey.Add((Dataset<double>)rows.ToDataset(), 0);
        var plan = PartitionPlan.For(dbscan, survey, 300, 3000, lease.Scheduler);

        using MemoryStream spill = new(),
            labels = new();
        var outputs = new List<List<long>>();
        Manifest Route(double[][] piece, int number)
        {
            var mail = new SpillMailbox(spill);
            outputs.Add(mail.Outputs);
            return Routing.Route(plan, (Dataset<double>)piece.ToDataset(), firstRow: number * 3_000_000_000L, mail, lease.Scheduler);
        }
        foreach (var job in new PartitionSchedule([.. rows.Chunk(500).Select(Route)], plan.Rules).Jobs)
        {
            var mail = new SpillMailbox(spill, [.. job.Inputs.Select(input => outputs[input.Job][input.Output])])
            {
                Target = job.Step == PartitionStep.Gather ? labels : spill,
            };
            PartitionJob.Run(job.Step, job.Arguments, plan.Rules, mail, lease.Scheduler);
            outputs.Add(mail.Outputs);
        }
        Assert.Equal(dbscan.Fit(rows.ToDataset()).Labels, MemoryMarshal.Cast<byte, int>(labels.ToArray().AsSpan()).ToArray());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Gaps_are_filled_nearly_as_well_as_in_a_single_fit(bool inOrder)
    {
        var random = new Random(4);
        double[][] whole = inOrder
            ? Sample.Rows(20_000, 3, (row, column) => 0.01 * row * (column + 1) + 5 * (row / 1000) + 0.003 * random.Normal())
            : random.Blobs(20_000, 3, 6, spread: 40);
        var (dbscan, data) = (new Dbscan(inOrder ? 0.2 : 1, 5), whole.WithHoles(0.1, random).ToDataset());
        var truth = dbscan.Fit(whole.ToDataset()).Labels.AsSpan();

        var (labels, _) = InPartitions(dbscan, data, new(2000, 5000, 2000), null, random);
        double single = new Agreement(truth, dbscan.Fit(data).Labels.AsSpan()).AdjustedRand;
        Assert.InRange(new Agreement(truth, labels).AdjustedRand, Math.Max(single - 0.03, 0.9), 1);
    }

    [Fact]
    public void Too_many_columns_are_refused_before_all_the_rows_have_come()
    {
        var random = new Random(5);
        using var workspace = new Workspace(1);
        using var fit = new SpilledDbscan(new(8, 4), new(workspace, 1 << 26, () => new MemoryStream())) { Sizes = new(500, 2000, 500) };
        var refusal = Assert.Throws<InvalidInputException>(() =>
        {
            for (int run = 0; run < 4; run++)
                fit.Add(Sample.Rows(1000, 40, (_, _) => random.Normal()).ToDataset());
        });
        Assert.Contains("too many columns", refusal.Message);
    }

    private static Dataset Weighted(Dataset data, Random random, bool negative = true)
    {
        double[] choices = random.Pick<double[]>([], [], [0, 0.25, 1, 3], negative ? [-1, 1, 1, 2] : [0.5]);
        return choices is [] ? data : data.WithWeights([.. Enumerable.Range(0, data.RowCount).Select(_ => random.Pick(choices))]);
    }

    /// <summary>Its cuts pass through points, or exactly eps from them, and many lie closer together than eps.</summary>
    private static Partitioning RandomPartitioning(double[][] rows, double epsilon, Random random)
    {
        var cuts = new List<Cut>();
        int partitions = 0;
        int Divide(int count)
        {
            if (count == 1)
                return ~partitions++;
            int axis = random.Next(rows[0].Length),
                below = random.Next(1, count);
            cuts.Add(new(axis, random.Pick(rows)[axis] + random.Pick(0, 0, epsilon, -epsilon, epsilon / 2), Divide(below), Divide(count - below)));
            return cuts.Count - 1;
        }
        Divide(random.Pick(1, 2, 5, 24));
        return new([.. cuts]);
    }

    private static PartitionFigures AssertSame(
        Dbscan dbscan, Dataset data, PieceSizes sizes, Partitioning? partitioning, Random random, long scratchBytes = 1 << 26)
    {
        var (labels, figures) = InPartitions(dbscan, data, sizes, partitioning, random, scratchBytes);
        Assert.Equal(dbscan.Fit(data).Labels.ToArray(), labels);
        return figures;
    }

    private static (int[] Labels, PartitionFigures Figures) InPartitions(
        Dbscan dbscan,
        Dataset data,
        PieceSizes sizes,
        Partitioning? partitioning,
        Random random,
        long scratchBytes = 1 << 26
    )
    {
        using var workspace = new Workspace(random.Pick(1, 2));
        var resources = new SpillResources(workspace, scratchBytes, () => new MemoryStream());
        using var fit = new SpilledDbscan(dbscan, resources) { Sizes = sizes, Partitioning = partitioning };
        return (Spill.Labels(fit, data), fit.Figures);
    }
}
