using System.Numerics;
using FastCluster.Kernels;

namespace FastCluster.Tests.Exactness;

[Trait("Category", "Vector")]
public class RadiusPredicateTests : BoundTests
{
    public static TheoryData<int, double> Sums => new() { { 1, Hard.Up }, { 3, Hard.Down }, { 3, Hard.Up }, { 512, Hard.Down }, { 512, Hard.Up } };

    [Theory]
    [MemberData(nameof(Sums))]
    public void The_limits_cover_rounding(int columns, double halfSteps)
    {
        Check<float>(Hard.Squares<float>(columns, halfSteps), Norm.Euclidean);
        Check<double>(Hard.Squares<double>(columns, halfSteps), Norm.Euclidean);
        Check<float>(Hard.Row<float>(columns, halfSteps * Hard.U<float>(), 1), Norm.Manhattan);
        Check<double>(Hard.Row<double>(columns, halfSteps * Hard.U<double>(), 1), Norm.Manhattan);
    }

    [Theory]
    [MemberData(nameof(Sums))]
    public void The_limits_cover_underflow(int columns, double halfSteps)
    {
        Check<float>(Hard.Underflowing<float>(columns, halfSteps), Norm.Euclidean);
        Check<double>(Hard.Underflowing<double>(columns, halfSteps), Norm.Euclidean);
    }

    [Theory]
    [InlineData(Hard.Down)]
    [InlineData(Hard.Up)]
    public void The_limits_cover_a_sum_that_is_scaled_up_for_gaps(double halfSteps)
    {
        foreach (int shared in new[] { 1, 7, 500 })
        {
            double[] gaps = Hard.Row<float>(512 - shared, double.NaN);
            CheckTile<float>([.. Hard.Squares<float>(shared, halfSteps), .. gaps], Norm.Euclidean);
            CheckTile<float>([.. Hard.Underflowing<float>(shared, halfSteps), .. gaps], Norm.Euclidean);
        }
    }

    [Fact]
    public void A_sum_that_overflows_is_left_to_double_precision() => CheckTile<float>(Hard.Row<float>(4, 1e19), Norm.Euclidean);

    /// <summary>With the radius just to either side of the point's true distance from the origin, the vector sum must not decide wrongly.</summary>
    private void Check<T>(double[] point, Norm norm)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        RunValues<T> sums = default;
        PartialDistance.ToRun<T>(Arena.Table<T>(point), new T[point.Length], T.Zero, ref sums, norm);
        var square = norm == Norm.Euclidean ? Exact.Dot(point, point) : Exact.Sum(point.Select(value => (Exact)value)).Squared();
        Assert.True(sums[0] <= new RadiusPredicate<T>(square.RootAbove(), point.Length, norm: norm).OuterLimit);
        Assert.True(sums[0] > new RadiusPredicate<T>(Math.BitDecrement(square.RootAbove()), point.Length, norm: norm).InnerLimit);
        CheckTile<T>(point, norm);
    }

    private void CheckTile<T>(double[] point, Norm norm)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var points = Arena.Table<T>(new double[point.Length], point);
        var (sum, shared) = ExactDistance.Between(points, 0, 1, norm);
        double tie = norm.RadiusFor(sum * point.Length / shared);
        foreach (double radius in new[] { tie * (1 - 1e-15), tie, tie * (1 + 1e-15) })
        {
            var (predicate, masks) = (new RadiusPredicate<T>(radius, point.Length, shared < point.Length, norm), new TileMasks());
            Assert.Equal(predicate.AreNeighbors(points, 0, 1), Tile.Neighbors(points, 0, 1, 1, 1, predicate, ref masks) != 0);
        }
    }
}
