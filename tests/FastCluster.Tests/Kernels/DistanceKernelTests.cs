using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Kernels;

[Trait("Category", "Vector")]
public class DistanceKernelTests
{
    /// <summary>A run meant to test a narrower width must not quietly test the widest again.</summary>
    [Fact]
    public void The_width_is_no_more_than_was_asked_for() =>
        Assert.InRange(Simd.Bits, 128, int.TryParse(Environment.GetEnvironmentVariable("FASTCLUSTER_TEST_BITS"), out int bits) ? bits : 512);

    [Fact]
    public void Partial_distances_equal_a_scalar_sum() => Sample.ForSeeds(200, random =>
        {
            double[][] rows = random.Blobs(random.Next(1, 65), random.Next(1, 101), 2).AsSingles();
            double[] query = rows.WithHoles(0.4, random)[^1],
                expected = [.. rows.Select(row => Sample.SquaredDistance(query, row))];
            var data = (Dataset<float>)rows.ToDataset(single: true);
            float limit = (float)expected.Average();
            var distances = new RunValues<float>();
            ulong within = PartialDistance.ToRun<float>(data.Values, [.. query.Select(value => (float)value)], limit, ref distances);
            for (int row = 0; row < 64; row++)
            {
                Assert.Equal(row < rows.Length && distances[row] <= limit, (within >> row & 1) != 0);
                if (row < rows.Length)
                    Assert.Equal(expected[row], distances[row], expected[row] * 1e-5);
            }
            GC.KeepAlive(data);
        });

    [Fact]
    public void Tile_masks_equal_the_double_precision_test() => Sample.ForSeeds(300, random =>
        {
            double[][] rows = random.Awkward(32, random.Pick(1, 2, 3, 4, 9, 100)).AsSingles();
            var data = (Dataset<float>)rows.ToDataset(single: true);
            var reach = new RadiusPredicate<float>(random.TiedRadius(rows), data.ColumnCount);
            uint queries = (uint)random.Next(1, 1 << 16),
                targets = (uint)random.Next(1 << 16);
            var masks = new TileMasks();
            Tile.Neighbors(data.Values, 0, queries, 16, targets, reach, ref masks);
            foreach (int query in new SetBits(queries))
            {
                Assert.Equal(
                    targets
                        & Enumerable
                            .Range(0, 16)
                            .Sum(target => Sample.SquaredDistance(rows[query], rows[16 + target]) <= reach.Limit ? 1 << target : 0),
                    masks[query]
                );
            }

            GC.KeepAlive(data);
        });
}
