using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Pieces;
using FastCluster.Spatial;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Exactness;

[Trait("Category", "Vector")]
public class IndexBoundTests : BoundTests
{
    /// <summary>Floats step by 2⁻¹³ here, and the two points are rounded away from each other or towards each other by half of that.</summary>
    [Theory]
    [InlineData(0.499)]
    [InlineData(-0.499)]
    public void A_tree_of_floats_allows_for_rounding_the_points(double rounding)
    {
        double low = 1024 + (1 + rounding) / 8192, high = 1025 + (1 - rounding) / 8192;
        var points = Arena.Table<double>([low], [high]);
        foreach (double radius in new[] { high - low, Math.BitDecrement(high - low) })
        {
            Assert.True(TreeJoin<double>.TryBuild(points, Arena.Copy<int>([0, 1]), new(radius, 1), growth: default, Scheduler, out var join));
            var near = Arena.Rent(BlockOrder.MaxSize, 0UL);
            join.Begin(0, Arena);
            join.Screen(0, wanted: 1, near);
            Assert.Equal((Exact)high - low <= radius, (near[0] & 2) != 0 && join.AreNeighbors(0, 1));
        }
    }

    /// <summary>A lane loses fewer of the small squares than one sum in column order does, so the box seems farther than its point.</summary>
    [Fact]
    public void A_box_is_no_farther_than_a_point_in_it()
    {
        const int Columns = 500_000;
        double[] point = Hard.Squares<double>(Columns, Hard.Down), origin = new double[Columns];
        var (boxes, probe) = (new Boxes<double>(Arena, 1, Columns, Norm.Euclidean), new double[2 * Columns]);
        boxes.Enclose(0, Arena.Copy<double>(point).AsColumns(0, 1, Columns));
        boxes.ProbeOfPoint(origin, probe);
        Assert.True(boxes.DistanceTo(0, probe) * LeafSearch.Shrink(Columns) <= ExactDistance.Squared<double>(point, origin));
    }

    /// <summary>The query is one of the leaf's points, so no bound above zero is true.</summary>
    [Theory]
    [InlineData(Hard.Down)]
    [InlineData(Hard.Up)]
    public void Scores_put_no_leaf_farther_than_its_points(double halfSteps)
    {
        double[][] points = [Hard.Row<float>(512, Math.Sqrt(halfSteps * Hard.U<float>()), 1.01), Hard.Underflowing<float>(512, halfSteps)];
        foreach (double[] point in points)
        {
            var blocks = new Blocks<float>(Arena.Copy<int>([0, 1]), Arena.Copy<int>([0, 2]), point.Length, Norm.Euclidean, Arena);
            blocks.Load(Arena.Table<float>(new double[point.Length], point), 0, 1);
            Assert.Equal(0, new FlatIndex<float>(blocks, 0, 1, Scheduler).LowerBoundsOf(Arena.Packed<float>(point), Arena)[0, 0]);
        }
    }

    /// <summary>In a grid of nearly the most cells, one point is the last of its cell and the other is a whole radius on.</summary>
    [Fact]
    public void Neighbours_are_within_the_window_of_cells() => Sample.ForSeeds(200, random =>
        {
            double radius = 1 + random.NextDouble(), least = -radius * (0.8 + random.NextDouble() / 6) * (1 << 27);
            var (values, items) = (Arena.Rent(1, 0.0), new ulong[1]);
            Assert.True(CellKeys<double>.TryPlan(values.AsColumns(0, 1, 1), new(radius), [least], [2 * radius], out var keys));
            long CellOf(double value)
            {
                values[0] = value;
                keys.Write(new(0, 0, 1, Arena), items);
                return (long)(items[0] >> keys.RowBits);
            }

            double last = 0;
            for (double step = radius; step > 1e-12; step /= 2)
                last += CellOf(last + step) == CellOf(0) ? step : 0;
            double neighbor = Math.BitDecrement(last + radius);
            Assert.True((Exact)neighbor - last <= radius);
            Assert.InRange(CellOf(neighbor) - CellOf(last), 0, CellGrid.Window);
        });

    /// <summary>The places fill a few bands so densely that a block spans little of its window.</summary>
    [Theory]
    [InlineData(0, 0.1)]
    [InlineData(75, 0.4)]
    [InlineData(-89.9, 60)]
    public void Neighbours_on_a_sphere_are_within_the_window(double south, double longitudes)
    {
        const double Metres = 2000;
        var random = new Random(1);
        double Coordinate(int row, int column) => column == 0 ? south + 0.04 * random.NextDouble() : longitudes * random.NextDouble();
        var places = Arena.Table<double>(Sample.Rows(1500, 2, Coordinate));
        Assert.True(SphereGrid.TryBuild(places, Metric.Haversine, Metres, 5, Scheduler, out var grid));
        var (blocks, predicate) = (grid.Blocks, Metric.Haversine.PredicateOf<double>(Metres, 2));
        var search = new BlockSearch<double>(blocks, Arena);
        for (int block = 0; block < blocks.Count; block++)
        {
            int[] found = [block, .. search.Found.Slice(0, grid.FindNear(block, earlierOnly: false, predicate.OuterLimit, ref search)).Span];
            foreach (int other in Enumerable.Range(0, blocks.Count).Except(found))
                Assert.DoesNotContain(PointsOf(block), own => PointsOf(other).Any(theirs => predicate.AreNeighbors(blocks.Points, own, theirs)));
        }

        IEnumerable<int> PointsOf(int block) => Enumerable.Range(blocks.Starts[block], blocks.SizeOf(block));
    }

    [Fact]
    public void No_plane_separates_neighbours() => Sample.ForSeeds(300, random =>
        {
            var norm = random.Pick(Norm.Euclidean, Norm.Manhattan, Norm.Chebyshev);
            var points = Arena.Table<double>(random.Blobs(2, random.Next(1, SeparatingPlane.MaxColumns + 1), 1));
            double radius = norm.RadiusFor(ExactDistance.Between(points, 0, 1, norm).Reduced);
            Assert.False(SeparatingPlane.Exists(points.Slice(0, 1), points.Slice(1, 1), new(radius, points.Count, norm: norm), Arena));
        });

    /// <summary>Heights are taken from the first point, which is a million radii from the pair.</summary>
    [Fact]
    public void No_plane_separates_neighbours_in_a_long_set() => Sample.ForSeeds(100, random =>
        {
            var points = Arena.Table<double>([-Math.ScaleB(1.01, 20)], [-0.5 - random.NextDouble() / 100], [0.5 + random.NextDouble() / 100]);
            double radius = Math.BitIncrement(points[2, 0] - points[1, 0]);
            Assert.False(SeparatingPlane.Exists(points.Slice(0, 2), points.Slice(2, 1), new(radius, 1), Arena));
        });

    /// <summary>The points are the doubles around two opposite corners of a cell, at the origin or far from it.</summary>
    [Fact]
    public void Points_in_one_dense_cell_are_neighbours() => Sample.ForSeeds(300, random =>
        {
            int axes = random.Next(1, 8);
            var predicate = new RadiusPredicate<double>(1 + random.NextDouble(), axes);
            double side = DenseCells.CellSide(predicate, axes), cell = random.Pick(0, -(1 << 29), random.Next(1 << 29));
            static double[] Around(double end) => [Math.BitDecrement(end), end, Math.BitIncrement(end)];
            double[][] rows = [.. Around(cell * side).Concat(Around((cell + 1) * side)).Select(value => Hard.Row<double>(axes, value))];
            var points = Arena.Table<double>(rows);
            var firsts = DenseCells.RepresentativesOf(points, default, side, Arena);
            for (int point = 0; point < rows.Length; point++)
            {
                Assert.True(Exact.SquaredDistance(rows[point], rows[firsts[point]]) <= ((Exact)predicate.Radius).Squared());
                Assert.True(predicate.AreNeighbors(points, point, firsts[point]));
            }
        });
}
