using System.Numerics;
using System.Numerics.Tensors;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Exactness;

[Trait("Category", "Vector")]
public class CenterBoundTests : BoundTests
{
    private const double FloatStep = 1.0 / (1 << 23);

    /// <summary>The nearer centre's squares round up and the other's down, so floats put them in the wrong order.</summary>
    [Fact]
    public void Rounded_centres_allow_for_the_sums() =>
        CheckNearest(new double[512], [.. Hard.Squares<float>(480, Hard.Up), .. new double[32]], Hard.Squares<float>(512, Hard.Down));

    [Fact]
    public void Rounded_centres_allow_for_underflow() =>
        CheckNearest(new double[512], [.. Hard.Underflowing<float>(480, Hard.Up), .. new double[32]], Hard.Underflowing<float>(512, Hard.Down));

    [Fact]
    public void Rounded_centres_allow_for_their_rounding() => Sample.ForSeeds(300, random =>
        {
            static double[] At(double distance, double angle) => [1.001f + distance * Math.Cos(angle), 1.001f + distance * Math.Sin(angle)];
            CheckNearest(At(0, 0), At(1e-4, 0.7 + random.NextDouble() / 5), At(1e-4 + 1e-12, 3.8 + random.NextDouble() / 5));
        });

    [Theory]
    [InlineData(Hard.Down)]
    [InlineData(Hard.Up)]
    public void Distances_by_differences_are_within_their_bounds(double halfSteps)
    {
        const int Columns = 8192;
        CheckBounds<float>(new double[Columns], Hard.Squares<float>(Columns, halfSteps), DistanceForm.Differences);
        CheckBounds<double>(new double[Columns], Hard.Squares<double>(Columns, halfSteps), DistanceForm.Differences);
        CheckBounds<float>([.. new double[Columns - 1], double.NaN], Hard.Squares<float>(Columns, halfSteps), DistanceForm.KnownDifferences);
    }

    /// <summary>The large value comes last, so that the sum stays large while the small products are taken from it.</summary>
    [Theory]
    [InlineData(Hard.Down)]
    [InlineData(Hard.Up)]
    public void Distances_by_products_are_within_their_bounds(double halfSteps)
    {
        double[] floats = [.. Hard.Row<float>(511, Math.Sqrt(halfSteps * Hard.U<float>() / 2)), 1.01f];
        double[] doubles = [.. Hard.Row<double>(511, Math.Sqrt(halfSteps * Hard.U<double>() / 2)), 1.01];
        CheckBounds<float>(floats, floats, DistanceForm.Products);
        CheckBounds<double>(doubles, doubles, DistanceForm.Products);
        CheckBounds<float>(floats.Times(-1), floats, DistanceForm.Products);
    }

    [Theory]
    [InlineData(Hard.Down)]
    [InlineData(Hard.Up)]
    public void Distances_that_underflow_are_within_their_bounds(double halfSteps)
    {
        CheckBounds<float>(new double[512], Hard.Underflowing<float>(512, halfSteps), DistanceForm.Differences);
        CheckBounds<double>(new double[512], Hard.Underflowing<double>(512, halfSteps), DistanceForm.Differences);
    }

    /// <summary>Each is rounded away from the other, or towards it, by half a step.</summary>
    [Theory]
    [InlineData(0.499)]
    [InlineData(-0.499)]
    public void Distances_between_two_rounded_centres_are_within_their_bounds(double rounding)
    {
        for (int steps = 2; steps < 1 << 20; steps *= 2)
            CheckBounds<float>([1 + (1 + rounding) * FloatStep], [1 + (steps - rounding) * FloatStep], DistanceForm.Differences);
    }

    [Fact]
    public void Drift_is_at_least_the_way_that_a_centre_went()
    {
        CheckDrift<double>([.. new double[64], .. Hard.Squares<double>(4096, Hard.Down)]);
        CheckDrift<double>(Hard.Underflowing<double>(16, Hard.Down));
        CheckDrift<float>([1 + 0.49 * FloatStep]);
        CheckDrift<float>([1e-50]);
    }

    /// <summary>The centres first go far away and back, so that a stored bound is a small difference of large drifts.</summary>
    [Fact]
    public void Stored_bounds_hold_under_great_drift()
    {
        Sample.ForSeeds(6, random => CheckStoredBounds<float>(random, far: 1e5));
        Sample.ForSeeds(6, random => CheckStoredBounds<double>(random, far: 1e13));
    }

    private void CheckNearest(double[] row, double[] nearer, double[] farther)
    {
        Assert.False(Exact.SquaredDistance(row, farther) <= Exact.SquaredDistance(row, nearer));
        using var scope = Arena.Open();
        var reader = new BlockReader<float>(Arena.Table<float>(row), Arena);
        RunValues<float> least = default, nearest = default;
        reader.FindNearest(reader.At(0), new ExactCenters<float>(Arena.Packed<double>(farther, nearer), Arena), false, ref least, ref nearest);
        Assert.Equal(1, nearest[0]);
    }

    private unsafe void CheckBounds<T>(double[] row, double[] center, DistanceForm form)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var strips = new CenterStrips<T>(CenterStrips<T>.Width, row.Length, Arena) { Form = form };
        for (int slot = 0; slot < CenterStrips<T>.Width; slot++)
            strips.Set(slot, center.As<T>());
        var found = Arena.RentPacked<T>(CenterStrips<T>.Width, CenterStrips<T>.Rows);
        strips.WriteDistances(Arena.Packed<T>(row), Arena.Rent(CenterStrips<T>.Rows, 0).Pointer, 0, found);
        T square = TensorPrimitives.SumOfSquares<T>(row.Where(double.IsFinite).ToArray().As<T>());
        var bounds = new DistanceBounds<T>(strips);
        AssertRootWithin(bounds.LowerBound(found[0, 0], square), Exact.SquaredDistance(row, center), bounds.UpperBound(found[0, 0], square));
    }

    private void CheckDrift<T>(double[] step)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        const int Steps = 200;
        var ends = Arena.Packed<double>(new double[step.Length], step);
        var groups = new CenterGroups<T>(1, step.Length, 1, Arena);
        Assert.True(groups.TryBegin(ends.SliceColumns(0, 1), DistanceForm.Differences, Scheduler));
        var square = Exact.Dot(step, step);
        for (int taken = 1; taken <= Steps; taken++)
        {
            groups.Follow(ends.SliceColumns(taken % 2, 1), updatesCenterDistances: false, Scheduler);
            AssertRootWithin(T.Zero, square * taken * taken, T.Min(groups.Drifts[0], groups.GroupDrifts[0]));
            AssertRootWithin(T.Zero, square * taken * taken * 4, groups.SlackLosses[0]);
        }
    }

    private void CheckStoredBounds<T>(Random random, double far)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double[][] rows = Sample.Rows(24, 2, (_, _) => random.NextDouble()).AsSingles(), centers = Sample.Rows(20, 2, (_, _) => random.NextDouble());
        var bounds = YinyangBounds<T>.For(Arena.Table<T>(rows), hasGaps: false, Arena.Packed<double>(centers), Scheduler);
        var labels = Arena.Rent(rows.Length, -1);
        bounds.FindMovers(Arena.Packed<double>(centers.Map(value => value + far)), labels, Scheduler);
        for (int step = 0; step < 5; step++)
        {
            centers = centers.Map(value => value + 0.01 * random.Normal());
            bounds.FindMovers(Arena.Packed<double>(centers), labels, Scheduler);
            var groups = bounds.Groups;
            for (int row = 0; row < rows.Length; row++)
            {
                int own = bounds.Slots[row];
                var toOwn = Exact.SquaredDistance(rows[row], centers[groups.CenterAt[own]]);
                AssertRootWithin(T.Zero, toOwn, bounds.RowStates[row].UpperBound + groups.Drifts[own] * DistanceBounds<T>.Up);
                foreach (int slot in Enumerable.Range(0, centers.Length).Except([own]))
                {
                    var (group, other) = (groups.GroupOf(slot), centers[groups.CenterAt[slot]]);
                    var toOther = Exact.SquaredDistance(rows[row], other);
                    Assert.True(toOwn <= toOther);
                    AssertRootWithin(bounds.LowerBounds[group, row] - groups.GroupDrifts[group], toOther, T.PositiveInfinity);
                    var apart = Exact.SquaredDistance(centers[groups.CenterAt[own]], other);
                    AssertRootWithin(groups.CenterDistances[group, own], apart, T.PositiveInfinity);
                }
            }
        }
    }

    private static void AssertRootWithin<T>(T lower, Exact square, T upper)
        where T : IFloatingPointIeee754<T> => Exact.AssertRootWithin(double.CreateChecked(lower), square, double.CreateChecked(upper));
}
