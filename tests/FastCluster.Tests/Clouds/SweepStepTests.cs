using System.Numerics;
using FastCluster.Tests.Density;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Clouds;

/// <summary>Conditions, ranges, several planes, and an eps that grows.</summary>
public class SweepStepTests
{
    private static double RangeOf(double[] row) => Math.Sqrt(row.Take(3).Sum(value => value * value));

    [Fact]
    public void An_empty_list_of_conditions_is_none() => Assert.Equal(new Dbscan(1), new Dbscan(1) { Where = [] });

    [Fact]
    [Trait("Category", "Vector")]
    public void A_growing_eps_gives_the_labels_of_its_definition() => Sample.ForSeeds(40, random =>
        {
            (int columns, bool single, var metric) = (
                random.Next(1, 6),
                random.Next(2) == 0,
                random.Pick(Metric.Euclidean, Metric.Euclidean, Metric.Manhattan)
            );
            double[][] rows = random.Next(2) == 0 ? random.Awkward(500, columns) : random.Blobs(900, columns, 6).Stretched(random);
            rows = single ? rows.AsSingles() : rows;
            (double epsilon, int minPoints) = (random.TiedRadius(rows) * random.Pick(1, 0.1), random.Pick(1, 3, 8));
            double[] ranges = Array.ConvertAll(rows, RangeOf);
            double growth = random.TiedRadius(rows) / Math.Max(random.Pick(ranges), 1);
            bool AreNeighbors(int row, int other) =>
                Math.Max(epsilon, growth * Math.Min(ranges[row], ranges[other])) is var radius && metric == Metric.Euclidean
                    ? Sample.SquaredDistance(rows[row], rows[other]) <= radius * radius
                    : metric.Distance(rows[row], rows[other]) <= radius;

            var (labels, isCore) = PlainDbscan.Run(rows.Length, AreNeighbors, minPoints, weights: null);
            using var workspace = new Workspace(random.Pick(Sample.ThreadCounts));
            var result = new Dbscan(epsilon, minPoints) { EpsilonGrowth = growth, Metric = metric }.Fit(rows.ToDataset(single), workspace);
            Assert.Equal(isCore, result.IsCore);
            Assert.Equal(labels, result.Labels);
            Assert.Equal(labels, result.Model.Predict(rows.ToDataset(single)));
        });

    [Fact]
    public void Rows_that_are_left_out_keep_their_places_and_change_nothing() => Sample.ForSeeds(12, random =>
        {
            double[][] rows = random.Blobs(400, 4, 3, spread: 4);
            var condition = new RowCondition(random.Next(4), random.Pick(Comparison.Less, Comparison.AtLeast, Comparison.NotEqual), rows[0][3]);
            bool Meets(double value) =>
                condition.Comparison switch
                {
                    Comparison.Less => value < condition.Value,
                    Comparison.AtLeast => value >= condition.Value,
                    _ => value != condition.Value,
                };
            int[] kept = [.. Enumerable.Range(0, 400).Where(row => Meets(rows[row][condition.Column]) && RangeOf(rows[row]) is >= 2 and <= 6)];
            var (dbscan, hdbscan) = (new Dbscan(1.2), new Hdbscan { MinClusterSize = 8, MinPoints = 4 });
            foreach (var (plain, choosy) in new (Clusterer, Clusterer)[]
            {
                (dbscan, dbscan with { Where = [condition], MinRange = 2, MaxRange = 6 }),
                (hdbscan, hdbscan with { Where = [condition], MinRange = 2, MaxRange = 6 }),
            })
            {
                int[] expected = [.. rows.Select(_ => -1)];
                foreach (var (row, label) in kept.Zip(kept is [] ? [] : plain.Fit(kept.Select(row => rows[row]).ToArray().ToDataset()).Labels))
                    expected[row] = label;
                var result = choosy.Fit(rows.ToDataset());
                Assert.Equal(expected, result.Labels);
                Assert.Equal(
                    (400 - kept.Length, 0, kept.Count(row => expected[row] < 0)),
                    (result.ExcludedCount, result.BlankCount, result.NoiseCount)
                );
                Assert.Equal(expected, result.Model.Predict(rows.ToDataset()));
            }
        });

    [Fact]
    public void Planes_go_largest_first_unless_a_normal_says_which()
    {
        // A wall of 900 points at x = 0, a floor of 600 at z = 0, and a box.
        var random = new Random(1);
        double[][] rows = Sample.Rows(1600, 3, (row, axis) =>
            row >= 1500 ? 2 + 0.2 * random.NextDouble()
            : axis == (row < 900 ? 0 : 2) ? 0.002 * random.Normal()
            : 0.1 + 4 * random.NextDouble()
        );
        var dbscan = new Dbscan(0.15) { PlaneDistance = 0.02 };
        int[] Removed(DbscanResult result) => [.. Enumerable.Range(0, rows.Length).Where(row => result.Labels[row] == Dbscan.PlaneLabel)];

        var (both, floor) = (
            (dbscan with { Planes = 2 }).Fit(rows.ToDataset()),
            (dbscan with { PlaneNormal = new(0.1f, 0, 2) }).Fit(rows.ToDataset())
        );
        Assert.Equal(Enumerable.Range(0, 1500), Removed(both));
        Sample.AssertClose([[1, 0, 0, 0], [0, 0, 1, 0]], [.. both.Planes.Select(plane => plane.Select(Math.Abs).ToArray())], 0.002);
        Assert.Equal(both.Labels.ToArray(), both.Model.Predict(rows.ToDataset()));
        Assert.Equal(Enumerable.Range(900, 600), Removed(floor));
        Sample.AssertClose(
            [
                [0, 0, 1, 0],
            ],
            [
                [.. floor.Plane],
            ],
            0.002
        );
        Assert.Contains(
            "distance",
            Assert.Throws<InvalidInputException>(() => new Dbscan(1) { PlaneNormal = Vector3.UnitZ }.Fit(rows.ToDataset())).Message
        );
    }
}
