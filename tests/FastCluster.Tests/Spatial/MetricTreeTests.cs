using FastCluster.Tests.Support;

namespace FastCluster.Tests.Spatial;

[Trait("Category", "Vector")]
public class MetricTreeTests
{
    public static TheoryData<Metric> Metrics => [.. Enum.GetValues<Metric>()];

    [Theory]
    [MemberData(nameof(Metrics))]
    public void Queries_equal_brute_force(Metric metric) =>
        Sample.ForSeeds(15, random =>
        {
            double[][] rows = metric.DrawRows(random, random.Pick(3, 900));
            var tree = new KdTree<double>(rows[..(rows.Length / 2)].ToDataset(), metric);
            foreach (double[] row in rows[(rows.Length / 2)..])
                tree.Add(row);
            double radius = metric.DrawRadius(random, rows), slack = metric == Metric.Haversine ? 1e-6 : 1e-12;
            foreach (var (query, found) in rows.Take(10).Zip(tree.FindWithin(rows.Take(10).ToArray().ToDataset(), radius)))
            {
                double[] distances = [.. rows.Select(row => metric.Distance(query, row))];
                Assert.Equal(Enumerable.Range(0, rows.Length).Where(row => distances[row] <= radius), found);
                var nearest = new Neighbor[Math.Min(7, rows.Length)];
                tree.FindNearest(query, nearest);
                Assert.Equal(distances.Order().Take(7), nearest.Select(own => own.Distance), (left, right) =>
                    Math.Abs(left - right) <= slack + 1e-7 * left
                );
            }
        });

    [Theory]
    [MemberData(nameof(Metrics))]
    public void The_silhouette_equals_its_definition(Metric metric) =>
        Sample.ForSeeds(8, random =>
        {
            double[][] rows = metric.DrawRows(random, 90).WithHoles(random.Pick(0, 0.1), random);
            int[] labels = [.. rows.Select(_ => random.Next(-1, 3))];
            int[] placed = [.. Enumerable.Range(0, rows.Length).Where(row => !double.IsNaN(metric.Distance(rows[row], rows[row])))];
            double Of(int row)
            {
                var means = placed.Where(other => other != row)
                    .Select(other => (Label: labels[other], Distance: metric.Distance(rows[row], rows[other])))
                    .Where(pair => !double.IsNaN(pair.Distance))
                    .GroupBy(pair => pair.Label)
                    .ToDictionary(group => group.Key, group => group.Average(pair => pair.Distance));
                double own = means[labels[row]], next = means.Where(mean => mean.Key != labels[row]).Min(mean => mean.Value);
                return own == next ? 0 : (next - own) / Math.Max(own, next);
            }
            Assert.Equal(placed.Average(Of), Silhouette.Score(rows.ToDataset(), labels, metric)!.Value, 1e-6);
        });

    [Fact]
    public void A_point_with_no_direction_or_no_place_is_refused()
    {
        static string Refusal(Metric metric, float[] point) =>
            Assert.Throws<InvalidInputException>(() => new KdTree<float>(2, metric).CountWithin(point, 1)).Message;
        Assert.Contains("no direction", Refusal(Metric.Cosine, [0, 0]));
        Assert.Contains("missing", Refusal(Metric.Haversine, [0, float.NaN]));
        Assert.Contains("latitude", Refusal(Metric.Haversine, [91, 0]));
    }
}
