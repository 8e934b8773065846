using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Exactness;

[Trait("Category", "Vector")]
public class WideBoundTests : BoundTests
{
    /// <summary>The floats are whole steps, so nothing is lost but what rounding to them took.</summary>
    [Fact]
    public void A_row_allows_for_its_rounding_to_floats() => CheckRow(Hard.Row<double>(64, 16_384 + 0.49 / 512, short.MaxValue));

    [Fact]
    public void A_row_allows_for_underflow() => CheckRow(Hard.Underflowing<float>(64, Hard.Down));

    [Fact]
    public void A_row_keeps_an_error_that_floats_would_round_down()
    {
        var rows = new QuantizedRows(1, 1, Arena);
        rows.Write(0, new float[rows.Width], error: 1 + Hard.Down * Hard.U<float>());
        Assert.True(rows.ErrorOf(0) > 1);
    }

    [Fact]
    public void A_row_allows_for_its_steps() => Sample.ForSeeds(100, random =>
        {
            double size = Math.Pow(10, random.Next(-25, 9));
            CheckRow(Sample.Rows(1, random.Pick(1, 15, 100), (_, _) => size * random.Normal())[0]);
        });

    /// <summary>Each lane starts near a power of two, and then adds the same product again and again.</summary>
    [Theory]
    [InlineData(16)]
    [InlineData(1024)]
    public void The_bounds_on_a_distance_allow_for_the_products(int columns)
    {
        foreach (int large in new[] { 1, 16, 64 }.Where(large => large < columns))
        {
            for (int rest = 200; rest < 260; rest++)
            {
                double[] first = Hard.Row<float>(large, short.MaxValue);
                double[] one = Hard.Row<float>(columns, rest, first), other = Hard.Row<float>(columns, rest + 1, first);
                var (lower, upper) = Quantize(one, other).DistanceBetween(0, 1);
                Exact.AssertRootWithin(lower, columns - large, upper);
            }
        }
    }

    [Fact]
    public void The_block_screen_allows_for_the_scores()
    {
        foreach (var (one, other) in RoundedOneWay())
            Assert.True(Passes(Quantize(one, other), Exact.SquaredDistance(one, other).RootAbove()));
    }

    /// <summary>The points that the rows stand for are nearer to each other than the rows, by all that their errors allow.</summary>
    [Fact]
    public void Every_filter_allows_for_the_errors_of_the_rows()
    {
        for (double error = 1.0 / 4096; error < 1; error *= 2)
        {
            foreach (var (ofFirst, ofSecond) in new[] { (error, 0), (0, error), (error, error) })
            {
                var rows = new QuantizedRows(2, 1, Arena);
                rows.Write(0, Hard.Row<float>(rows.Width, -1).As<float>(), ofFirst);
                rows.Write(1, Hard.Row<float>(rows.Width, 1).As<float>(), ofSecond);
                double distance = 2 - ofFirst - ofSecond;
                Assert.True(Passes(rows, distance));
                Assert.InRange(distance, rows.DistanceBetween(0, 1).Lower, 2);
                Assert.InRange(new HyperplaneBounds(IndexOf(rows, 2), Scheduler).Between(0, 1), distance - 0.03, distance);
            }
        }
    }

    /// <summary>A group of one point is its own mean, so without rounding the bound would be the very distance.</summary>
    [Fact]
    public void Hyperplanes_allow_for_the_scores()
    {
        foreach (var (one, other) in RoundedOneWay().SelectMany(pair => new[] { pair, (pair.One, pair.Other.Times(-1)) }))
        {
            var planes = new HyperplaneBounds(IndexOf(Quantize(one, other), 2), Scheduler);
            Exact.AssertRootWithin(Math.Max(planes.Between(0, 1), planes.ToGroup(0, 1)), Exact.SquaredDistance(one, other), double.PositiveInfinity);
        }
    }

    [Theory]
    [InlineData(Hard.Down)]
    [InlineData(Hard.Up)]
    public void A_projection_is_within_its_error(double halfSteps)
    {
        const int Columns = 1024;
        double[] point = Hard.WholeSteps(Columns, 4).Times(1.01 / short.MaxValue);
        double small = halfSteps * Hard.U<float>() / point[^1];
        double[] axis = Hard.Row<double>(Columns, small, Math.Sqrt(1 - (Columns - 1) * small * small));
        var axes = PanelProducts.PanelOf(Arena.Packed<float>([axis, .. Enumerable.Repeat(new double[Columns], 15)]), Arena, asAxes: true);
        var projections = WideIndexBuilder<float>.Project(IndexOf(Quantize(point), 1), axes, Scheduler);

        // A score against an axis is the product, negated.
        double found = IndexOf(projections, 1).Read(0, Arena)[0, 0];
        Assert.True((Exact.Dot(axis, point) + found).Abs() <= projections.ErrorOf(0));
    }

    [Theory]
    [InlineData(Hard.Down)]
    [InlineData(Hard.Up)]
    public void The_radii_allow_for_double_precision(double halfSteps)
    {
        double[] point = Hard.Squares<double>(512, halfSteps);
        var index = IndexOf(Quantize(point), 1) with { Factor = 0.3 };
        double found = Math.Sqrt(ExactDistance.Squared<double>(point, new double[point.Length]));
        Exact.AssertRootWithin(index.LowerBound(found), Exact.Dot(point, point) * 0.3 * 0.3, index.UpperBound(found));
    }

    /// <summary>Pairs of near rows whose squares and products, between them, round each way by every amount.</summary>
    private static IEnumerable<(double[] One, double[] Other)> RoundedOneWay() =>
        from one in Enumerable.Range(5, 12)
        from other in Enumerable.Range(5, 12)
        select (Hard.WholeSteps(256, one), Hard.WholeSteps(256, other));

    private QuantizedRows Quantize(params double[][] points)
    {
        var rows = new QuantizedRows(points.Length, points[0].Length, Arena);
        for (int row = 0; row < points.Length; row++)
            rows.Write(row, Hard.Row<float>(rows.Width, 0, points[row]).As<float>(), error: 0);
        return rows;
    }

    /// <summary>Each row is a block and a group of its own.</summary>
    private WideIndex IndexOf(QuantizedRows rows, int count)
    {
        var numbers = Arena.Copy<int>([.. Enumerable.Range(0, count + 1)]);
        return new(new(numbers.Slice(0, count), numbers), numbers.Slice(0, count), numbers, 1) { Points = rows };
    }

    private void CheckRow(double[] point)
    {
        var rows = Quantize(point);
        double[] read = Array.ConvertAll(IndexOf(rows, 1).Read(0, Arena)[0].ToArray(), value => (double)value);
        Exact.AssertRootWithin(0, Exact.SquaredDistance(point, read), rows.ErrorOf(0));
    }

    private bool Passes(QuantizedRows rows, double radius)
    {
        using var scope = Arena.Open();
        var screen = new BlockScreen(rows, [0], Arena);
        screen.SetRadius(0, radius);
        return screen.Run(start: 1, chosen: 1, Arena.Rent<ulong>(BlockOrder.MaxSize)) == 1;
    }
}
