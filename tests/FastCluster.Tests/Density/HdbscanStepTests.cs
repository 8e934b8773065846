using FastCluster.Tests.Support;

namespace FastCluster.Tests.Density;

/// <summary>What goes on around HDBSCAN's scan: gaps, clouds, extreme inputs and new rows.</summary>
public class HdbscanStepTests
{
    private static readonly double[][] Centers = [[0, 0, 0], [12, 12, 12], [-14, 30, 24]];

    private static double[][] Blobs(Random random, int rows) => Sample.Rows(rows, 3, (row, column) => Centers[row % 3][column] + random.Normal());

    [Fact]
    public void Rows_with_gaps_join_their_clusters_with_a_confidence_and_dropped_ones_are_noise()
    {
        var random = new Random(1);
        double[][] rows = Blobs(random, 900).WithHoles(0.15, random);
        var result = new Hdbscan().Fit(rows.ToDataset());
        Assert.InRange(rows.Where((row, at) => !row.IsBlank() && result.Labels[at] != at % 3).Count(), 0, 5);
        Assert.All(rows.Index(), row => Assert.Equal(row.Item.IsComplete(), result.Confidence[row.Index] == 1));
        Assert.All(rows.Index(), row => Assert.Equal(result.Labels[row.Index] >= 0, result.Strengths[row.Index] > 0));
        Assert.Equal(0, result.Imputed.IncompleteRowCount);

        var dropped = new Hdbscan { Missing = HdbscanMissing.Drop }.Fit(rows.ToDataset());
        Assert.Equal(rows.Select(row => row.IsComplete()), dropped.Labels.Select(label => label >= 0));
        Assert.Equal(rows.Select(row => row.IsComplete()), dropped.CoreDistances.Select(double.IsFinite));
    }

    [Theory]
    [InlineData(Metric.Euclidean)]
    [InlineData(Metric.Chebyshev)]
    public void New_rows_join_the_cluster_that_they_are_drawn_from_and_far_ones_none(Metric metric)
    {
        var random = new Random(2);
        var model = new Hdbscan { Metric = metric, Scaling = Scaling.Range }.Fit(Blobs(random, 600).ToDataset()).Model;
        Assert.Equal(Enumerable.Range(0, 90).Select(row => row % 3), model.Predict(Blobs(random, 90).ToDataset()));
        Assert.Equal(-1, model.Predict([90.0, -90, 0]));
        Assert.Equal(2, model.Predict([double.NaN, 30, 24]));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0.02)]
    public void A_frame_loses_its_wall_and_gains_its_shadow(double? voxel)
    {
        var hdbscan = new Hdbscan
        {
            PlaneDistance = 0.01,
            VoxelSize = voxel,
            FillDepth = true,
            MinClusterSize = 12,
            MinPoints = 4,
            SelectionEpsilon = 0.1,
        };
        var result = hdbscan.Fit(Dataset.FromDepth<ushort>(Scene.Depth(), Scene.Camera));
        int[] probes = [Scene.Pixel(5, 5), Scene.Pixel(30, 50), Scene.Pixel(105, 85)];
        Assert.Equal([Dbscan.PlaneLabel, 0, 1], probes.Select(pixel => result.Labels[pixel]));
        Assert.Equal([Dbscan.PlaneLabel, 0, 1], probes.Select(pixel => result.LabelsAt(0.1)[pixel]));
        Assert.Equal(0, result.BlankCount);
        Assert.Equal(30 * 40 + 10 * 10 - 1, result.SpanningTree.Length);

        using var workspace = new Workspace(2);
        int[] labels = new int[result.Labels.Length];
        hdbscan.Fit<ushort>(Scene.Depth(), Scene.Camera, labels, workspace);
        Assert.Equal(result.Labels.AsSpan(), labels);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(7)]
    public void Too_few_rows_are_noise(int rows)
    {
        var result = new Hdbscan { MinPoints = 8 }.Fit(Dataset.FromRows<double>([.. Enumerable.Range(0, rows).Select(row => (double)row)], 1));
        Assert.Equal((0, rows, -1), (result.ClusterCount, result.NoiseCount, result.Predict([0.0])));
        Assert.Equal(result.Labels.AsSpan(), result.LabelsAt(9).AsSpan());
    }

    [Theory]
    [InlineData(-700)]
    [InlineData(700)]
    public void The_unit_does_not_matter(int exponent)
    {
        double unit = Math.ScaleB(1, exponent);
        double[][] rows = Blobs(new Random(3), 300);
        var hdbscan = new Hdbscan { MinClusterSize = 4, Selection = ClusterSelection.Leaf };
        var expected = (hdbscan with { SelectionEpsilon = 1 }).Fit(rows.ToDataset());
        var result = (hdbscan with { SelectionEpsilon = unit }).Fit(rows.Map(value => value * unit).ToDataset());
        Assert.Equal(expected.Labels.AsSpan(), result.Labels.AsSpan());
        Assert.Equal(expected.SpanningTree.Select(edge => edge.Distance * unit), result.SpanningTree.Select(edge => edge.Distance));
    }

    [Fact]
    public void A_value_too_far_to_square_is_refused_by_its_place()
    {
        double[][] rows = Blobs(new Random(4), 60);
        rows[41][1] = 1e300;
        Assert.Contains("1E+300 in row 42", Assert.Throws<InvalidInputException>(() => new Hdbscan().Fit(rows.ToDataset())).Message);
    }
}
