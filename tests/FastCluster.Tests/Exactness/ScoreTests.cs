using System.Numerics;
using CommunityToolkit.HighPerformance;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Metrics;
using FastCluster.Spatial;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Exactness;

[Trait("Category", "Vector")]
public class ScoreTests : BoundTests
{
    [Theory]
    [InlineData(Hard.Down)]
    [InlineData(Hard.Up)]
    public void A_score_is_within_its_error(double halfSteps)
    {
        foreach (double factor in new[] { -1, 1, 1024 })
        {
            CheckScore<float>(Hard.Squares<float>(512, halfSteps).Times(factor), Hard.Squares<float>(512, halfSteps));
            CheckScore<double>(Hard.Squares<double>(512, halfSteps).Times(factor), Hard.Squares<double>(512, halfSteps));
        }
        CheckScore<float>(Hard.Underflowing<float>(512, halfSteps), Hard.Underflowing<float>(512, halfSteps));
    }

    [Fact]
    public void A_score_that_cancels_is_within_its_error() => Sample.ForSeeds(100, random =>
        {
            double[] point = Sample.Rows(1, random.Pick(1, 2, 17, 100), (_, _) => 1000 + random.Normal()).AsSingles()[0];
            CheckScore<float>(point.Times(0.5), point);
        });

    /// <summary>The products round down and the point's squares up, at distances on both sides of where differences take over.</summary>
    [Fact]
    public void Distances_from_scores_keep_their_digits()
    {
        const int Columns = 256;
        double small = Math.Sqrt(Hard.Up * Hard.U<double>()), share = 201 * 201 * (Columns + 12) * Roundoff.OfDouble;
        for (double apart = 0.02; apart > 1e-4; apart *= 0.9)
        {
            double[] row = Hard.Row<double>(Columns, small * Hard.Down / Hard.Up, 1, 0), point = Hard.Row<double>(Columns, small, 1, apart);
            var distances = new WideDistances(Arena.Table<double>(row, row.Times(-1), point, point.Times(-1)), Arena);
            var square = Exact.SquaredDistance(row, point);
            Assert.True((distances.SquaredFrom(new(0, 0, 1, Arena))[2, 0] - square).Abs() <= square * share);
        }
    }

    /// <summary>The first and last products cancel, and all between are rounded one way, so the scores favour the wrong centre.</summary>
    [Theory]
    [InlineData(Hard.Down)]
    [InlineData(Hard.Up)]
    public void The_screen_for_predict_names_no_wrong_centre(double halfSteps)
    {
        const int Columns = 512;
        double small = Math.Sqrt(halfSteps * Hard.U<float>() / 2), end = Math.Sqrt((1 - (Columns - 2) * small * small) / 2);
        double[] center = [.. Hard.Row<double>(Columns - 1, small, end), end];
        double[][] rows = [.. Enumerable.Range(-20, 60).Select(at => Hard.Row<float>(Columns - 1, small, 0.71).Append(-0.71 - at * 1e-6).ToArray())];
        CheckScreen([center, center.Times(-1)], ColumnScale.Identity, [.. rows, center], row => row);
    }

    /// <summary>The plane between the centres is just past a float, so rows beyond it change sides as the model rounds them.</summary>
    [Fact]
    public void The_screen_for_predict_allows_for_a_model_that_rounds()
    {
        const double Plane = 4096 + 1e-6;
        var scale = new ColumnScale(0, 3);
        double[][] centers = [Hard.Row<double>(16, 0, Plane - 1), Hard.Row<double>(16, 0, Plane + 1)];
        double[][] rows = [.. Enumerable.Range(-40, 80).Select(at => Hard.Row<double>(16, 0, 3 * (Plane + at * 1e-5))), centers[0].Times(3)];
        CheckScreen(centers, scale, rows, row => [.. row.Select(value => (double)(float)scale.Apply(value))]);
    }

    private void CheckScore<T>(double[] row, double[] point)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var panel = PanelProducts.PanelOf(Arena.Packed<T>(point), Arena);
        double score = double.CreateChecked(panel.Of(Arena.Packed<T>(row), Arena)[0, 0]);
        var error = score - (Exact.Dot(point, point) * 0.5 - Exact.Dot(row, point));
        Assert.True(error.Abs() <= panel.Error(Exact.Dot(row, row).Root(), Exact.Dot(point, point).Root()));
    }

    /// <summary>The last row is far from doubt, and must get a label.</summary>
    private void CheckScreen(double[][] centers, ColumnScale scale, double[][] rows, Func<double[], double[]> asModelSees)
    {
        int columns = centers[0].Length;
        var screen = new CenterScreen<double>(Arena.Packed<double>(centers), Arena.Rent(columns, scale), Arena);
        int[] labels = new int[rows.Length];
        screen.Label(new ReadOnlySpan2D<double>([.. rows.SelectMany(row => row)], rows.Length, columns), 0, labels, Arena);
        Assert.Equal(0, labels[^1]);
        foreach (var (row, label) in rows.Select(asModelSees).Zip(labels))
            Assert.True(label < 0 || Exact.SquaredDistance(row, centers[label]) <= Exact.SquaredDistance(row, centers[1 - label]));
    }
}
