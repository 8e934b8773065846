using System.Numerics.Tensors;
using CommunityToolkit.HighPerformance;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Data;

[Trait("Category", "Vector")]
public class DatasetTests
{
    [Fact]
    public void Every_layout_gives_the_same_table()
    {
        double[] flat = [1, 2, double.NaN, 4, 5, 6],
            padded = [1, 2, 0, double.NaN, 4, 0, 5, 6, 0],
            columnMajor = [1, double.NaN, 5, 2, 4, 6];
        Dataset[] tables =
        [
            Dataset.FromRows<double>(flat, 2),
            Dataset.FromColumns<double>([columnMajor.AsMemory(0, 3), columnMajor.AsMemory(3)]),
            Dataset.FromMatrix<double>(new Span2D<double>(padded, 0, 3, 2, 1)),
            Dataset.FromTensor(new ReadOnlyTensorSpan<double>(padded, [3, 2], [3, 1])),
        ];
        Assert.All(tables, table =>
        {
            double[] copy = new double[6];
            table.CopyTo<double>(copy);
            Assert.Equal(flat, copy);
            Assert.Equal((3, 2, 1), (table.RowCount, table.ColumnCount, table.IncompleteRowCount));
        });
    }

    [Fact]
    public void Masks_span_as_many_words_as_needed() => Sample.ForSeeds(30, random =>
        {
            double[][] rows = random.Blobs(random.Pick(3, 2100), random.Pick(1, 3, 64, 65, 200), 1).WithHoles(random.Pick(0, 0.01, 0.99), random);
            var data = rows.ToDataset(single: random.Next(2) == 0);
            Assert.Equal(
                rows.Select(row => row.Select(double.IsNaN)),
                rows.Select((values, row) => values.Select((_, column) => data.Mask.IsMissing(row, column)))
            );
            Assert.Equal(
                (rows.Count(row => row.IsBlank()), rows.Count(row => !row.IsBlank() && !row.IsComplete())),
                (data.BlankRowCount, data.IncompleteRowCount)
            );
        });

    [Fact]
    public void Bad_values_are_refused_with_their_place()
    {
        Assert.StartsWith(
            "Column 2 is infinite in row 3",
            Assert.Throws<InvalidInputException>(() => Dataset.FromRows([0, 0, 0, float.NaN, 0, float.NegativeInfinity], 2)).Message
        );
        Assert.StartsWith("Row 2 has 1 values", Assert.Throws<InvalidInputException>(() => Dataset.FromRows([0f, 0, 0], 2)).Message);
        Assert.StartsWith(
            "Column 2 has 1 values",
            Assert.Throws<InvalidInputException>(() => Dataset.FromColumns<float>([new float[2], new float[1]])).Message
        );
    }

    [Theory]
    [InlineData(Scaling.Range, 1)]
    [InlineData(Scaling.ZScore, 1)]
    [InlineData(Scaling.ZScore, 1e290)]
    public void Scaling_ignores_missing_values_and_zeroes_a_constant_column(Scaling scaling, double unit)
    {
        var random = new Random(0);
        double[][] rows = Sample.Rows(40_000, 2, (row, column) => column == 0 ? 1e6 + row * 1e-4 + random.Normal() : 0.1).WithHoles(0.2, random);
        double[] known = [.. rows.Select(row => row[0]).Where(double.IsFinite)];
        double mean = known.Average(),
            spread = scaling == Scaling.Range ? known.Max() - known.Min() : Math.Sqrt(known.Average(value => (value - mean) * (value - mean)));
        var data = (Dataset<double>)rows.Map(value => value * unit).ToDataset();
        using var lease = Workspace.Enter(null, data, null, default);
        var points = FitInput<double>.Prepare(data, scaling, Metric.Euclidean, lease.Scheduler).Points;
        Sample.AssertClose(
            [.. rows.Select(row => new[] { (row[0] - mean) / spread, row[1] * 0 })],
            Sample.Rows(rows.Length, 2, (row, column) => points[row, column]),
            1e-6
        );
    }
}
