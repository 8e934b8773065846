using FastCluster.Data;
using FastCluster.Spatial;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Exactness;

public class ToleranceTests : BoundTests
{
    /// <summary>Eps is the least double that is not below the true cosine distance.</summary>
    [Fact]
    public void Directions_exactly_eps_apart_are_neighbours() => Sample.ForSeeds(500, random =>
        {
            double[][] rows = Sample.Rows(2, random.Next(2, 5), (_, _) => random.Next(1, 1000));
            var (product, squares) = (Exact.Dot(rows[0], rows[1]), Exact.Dot(rows[0], rows[0]) * Exact.Dot(rows[1], rows[1]));
            double eps = 1;
            for (double step = 0.5; step > 1e-30; step /= 2)
                eps -= (1 - (Exact)(eps - step)).Squared() * squares <= product.Squared() ? step : 0;
            AssertNeighbors(Metric.Cosine, eps, rows);
        });

    /// <summary>Along a meridian or the equator, the angle is the difference of the coordinates.</summary>
    [Fact]
    public void Places_exactly_eps_apart_are_neighbours() => Sample.ForSeeds(2000, random =>
        {
            double from = random.Next(-1500, 1000) / 1024.0, angle = random.Next(1, 500) / 1024.0;
            AssertNeighbors(Metric.HaversineRadians, angle, [from, from], [from + angle, from]);
            AssertNeighbors(Metric.Haversine, angle * (Math.PI / 180) * 6_371_008.8 * (1 + 5e-16), [0, 120 * from], [0, 120 * from + angle]);
        });

    /// <summary>The weights add up to 17 exactly, and every small one is lost when it comes after the large one.</summary>
    [Fact]
    public void Weights_that_fall_short_only_by_rounding_are_enough()
    {
        const int Small = 8192;
        double small = 63 * Hard.U<double>() / 4;
        double[] weights = Hard.Row<double>(1 + Small, small, 17 - Small * small);
        Assert.True(Exact.Sum(weights.Select(weight => (Exact)weight)) >= 17);
        Assert.True(new CoreCriterion(17, new RowWeights(Arena.Copy<double>(weights))).IsMetBy([.. Enumerable.Range(0, weights.Length)]));
    }

    private void AssertNeighbors(Metric metric, double eps, params double[][] rows)
    {
        using var scope = Arena.Open();
        var vectors = UnitVectors.Of<double, double>(metric, Arena.Table<double>(rows), Scheduler);
        Assert.True(metric.PredicateOf<double>(eps, rows[0].Length).AreNeighbors(vectors, 0, 1));
    }
}
