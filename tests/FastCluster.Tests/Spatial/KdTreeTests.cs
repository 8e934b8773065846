using System.Numerics;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Spatial;

[Trait("Category", "Vector")]
public class KdTreeTests
{
    [Fact]
    public void Single_precision_queries_equal_brute_force() => Sample.ForSeeds(60, AssertMatchesBruteForce<float>);

    [Fact]
    public void Double_precision_queries_equal_brute_force() => Sample.ForSeeds(60, AssertMatchesBruteForce<double>);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Sorted_and_duplicate_points_can_be_added_in_bulk(int step)
    {
        var tree = new KdTree<double>(2);
        for (int i = 0; i < 200_000; i++)
            Assert.Equal(i, tree.Add([i * step, i * step]));
        Assert.Equal(step == 0 ? 200_000 : 3, tree.CountWithin([500 * step, 500 * step], 1.5));
    }

    [Fact]
    public async Task Readers_see_every_point_that_was_added_before_they_asked()
    {
        var tree = new KdTree<float>(1);
        var writer = Task.Run(() => Enumerable.Range(0, 50_000).Max(i => tree.Add([i])));
        await Task.WhenAll(
            Enumerable
                .Range(0, 3)
                .Select(_ =>
                    Task.Run(() =>
                    {
                        do
                        {
                            int seen = tree.Count;
                            Assert.Equal(seen, tree.CountWithin([-1], seen));
                        } while (!writer.IsCompleted);
                    })
                )
        );
        Assert.Equal(49_999, await writer);
    }

    [Fact]
    public async Task A_search_of_many_rows_loses_no_point_while_others_are_added()
    {
        var random = new Random(1);
        var tree = new KdTree<double>(random.Blobs(1000, 2, 3).ToDataset());
        var (queries, added) = (random.Blobs(500, 2, 3).ToDataset(), random.Blobs(4000, 2, 3));
        var adding = Task.Run(() => Array.ForEach(added, point => tree.Add(point)));
        do
        {
            Assert.All(tree.FindWithin(queries, radius: 1000), found => Assert.Equal(999, found[999]));
        }
        while (!adding.IsCompleted);
        await adding;
    }

    [Fact]
    public void Bad_points_are_refused()
    {
        var tree = new KdTree<double>(2);
        Assert.Contains("has 1 values", Assert.Throws<InvalidInputException>(() => tree.Add([1])).Message);
        Assert.Contains("Value 2 of the point is missing", Assert.Throws<InvalidInputException>(() => tree.Add([1, double.NaN])).Message);
        Assert.Contains("infinite", Assert.Throws<InvalidInputException>(() => tree.CountWithin([double.NegativeInfinity, 0], 1)).Message);
        Assert.Throws<ArgumentException>(() => new KdTree<float>(Dataset.FromRows([1.0], 1)));
    }

    private static void AssertMatchesBruteForce<T>(Random random)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        bool single = typeof(T) == typeof(float);
        double[][] rows = random.Awkward(random.Pick(2, 70, 700, 2500), random.Pick(1, 2, 3, 7, 33, 100));
        rows = single ? rows.AsSingles() : rows;
        int built = random.Next(1, rows.Length + 1);
        double[][] queries = [.. rows.WithHoles(random.Pick(0, 0.3), random).TakeLast(20)];
        rows = [.. rows[..built].WithHoles(random.Pick(0, 0.005), random), .. rows[built..]];

        using var workspace = new Workspace(random.Pick(Sample.ThreadCounts));
        var tree = new KdTree<T>(rows[..built].ToDataset(single), workspace);
        foreach (double[] row in rows[built..])
            tree.Add([.. row.Select(T.CreateTruncating)]);

        double radius = random.TiedRadius(rows);
        int[][] lists = tree.FindWithin(queries.ToDataset(single), radius, workspace);
        foreach (var (query, list) in queries.Zip(lists))
        {
            T[] point = [.. query.Select(T.CreateTruncating)];
            double[] distances = [.. rows.Select(row => row.IsComplete() ? Sample.SquaredDistance(query, row) : double.PositiveInfinity)];
            Assert.Equal(Enumerable.Range(0, rows.Length).Where(row => distances[row] <= radius * radius), list);
            Assert.Equal(list.Length, tree.CountWithin(point, radius));

            var nearest = new Neighbor[random.Pick(1, 5, 300)];
            double[] expected = [.. distances.Where(double.IsFinite).Order().Take(nearest.Length).Select(Math.Sqrt)];
            nearest = nearest[..tree.FindNearest(point, nearest)];
            Assert.Equal(expected, nearest.Select(found => found.Distance), (left, right) => Math.Abs(left - right) <= 1e-5 * left);
            Assert.Equal(expected, nearest.DistinctBy(found => found.Index).Select(found => Math.Sqrt(distances[found.Index])), (left, right) =>
                Math.Abs(left - right) <= 1e-5 * left
            );
        }
    }
}
