using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Gaps;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Spatial;

[Trait("Category", "Vector")]
public class NearestSixteenTests
{
    [Fact]
    public void The_tree_and_a_sorted_column_find_the_sixteen_nearest() => Sample.ForSeeds(40, random =>
        {
            double[][] rows = random.Awkward(random.Pick(1, 9, 700), random.Pick(1, 1, 2, 6)).AsSingles();
            var data = (Dataset<float>)rows.ToDataset(single: true);
            using var lease = Workspace.Enter(null, data, null, default);
            var (scheduler, arena) = (lease.Scheduler, lease.Scheduler.Scratch);
            int query = random.Next(rows.Length);
            var nearest = new NearestSixteen<float>(query);
            if (data.ColumnCount == 1)
            {
                nearest = new SortedColumn<float>(data.Values.Column(0), RowSelection.All(rows.Length, arena), scheduler).Nearest(
                    (float)rows[query][0],
                    Norm.Euclidean,
                    query,
                    new Rng(0)
                );
            }
            else
            {
                new KdIndexBuilder<float>(data.Values, 64)
                    .Build(RowSelection.All(rows.Length, arena), arena, scheduler)
                    .Search([.. rows[query].Select(value => (float)value)], ref nearest);
            }

            int[] found = [.. Enumerable.Range(0, nearest.CountWithin(double.MaxValue)).Select(rank => nearest.RowAt(rank))];
            double[] expected =
            [
                .. rows.Where((_, row) => row != query).Select(row => Sample.SquaredDistance(row, rows[query])).Order().Take(NearestSixteen.Count),
            ];
            Assert.Equal(found.Except([query]), found);
            Assert.Equal(expected, found.Select(row => Sample.SquaredDistance(rows[row], rows[query])), (left, right) =>
                Math.Abs(left - right) <= 1e-5 * left
            );
            Assert.Equal(expected.Count(distance => distance == 0), nearest.CountWithin(0));
        });

    [Theory]
    [InlineData(3, 5000, null)]
    [InlineData(40, 1500, nameof(IndexKind.Flat))]
    [InlineData(40, 1500, nameof(IndexKind.Tree))]
    public void Each_index_finds_the_nearest_donors_of_rows_with_gaps(int columns, int count, string? index) => Sample.ForSeeds(4, random =>
        {
            double[][] donors = (
                columns == 3 ? random.Awkward(count, columns) : random.Blobs(count, columns, 1).Map(value => value + 100)
            ).AsSingles();
            double[][] queries = [.. donors[..1200].WithHoles(0.3, random).Where(row => !row.IsBlank())];
            var (points, asked) = ((Dataset<float>)donors.ToDataset(single: true), (Dataset<float>)queries.ToDataset(single: true));
            using var lease = Workspace.Enter(null, points, null, default);
            var arena = lease.Scheduler.Scratch;
            var found = new NearestDonors<float>(
                asked.Values,
                arena.Rent(queries.Length, -1),
                points.Values,
                RowSelection.All(count, arena),
                new(Norm.Euclidean, 1),
                lease.Scheduler,
                index is null ? null : Enum.Parse<IndexKind>(index)
            );
            for (int query = 0; query < queries.Length; query += 7)
            {
                double[] distances = [.. donors.Select(donor => Sample.SquaredDistance(donor, queries[query]))];
                int[] nearest = found.Of(query).ToArray();
                Assert.Equal(distances.Order().Take(NearestSixteen.Count), nearest.Select(donor => distances[donor]), (left, right) =>
                    Math.Abs(left - right) <= 1e-5 * left
                );
            }
            GC.KeepAlive(asked);
        });
}
