using FastCluster.Tests.Support;

namespace FastCluster.Tests.Density;

/// <summary>What the default strategy makes of rows in the order of a scan.</summary>
public class RowOrderTests
{
    private static double[][] Spirals() =>
        Sample.Rows(900, 2, (row, column) => (2 + row % 300 * 0.03) * Math.Sin(row % 300 * 0.03 + row / 300 * 2.094 + column * Math.PI / 2));

    /// <summary>Every gap of every row by the manual's rule, or NaN where it leaves the gap to donors. All columns are smooth.</summary>
    private static double PlainFill(double[][] rows, int row, int column, double epsilon)
    {
        int? Known(int? from, int direction) =>
            Enumerable
                .Range(1, 8)
                .Select(steps => from + steps * direction)
                .FirstOrDefault(at => at >= 0 && at < rows.Length && !double.IsNaN(rows[at.Value][column]));
        double Slope(int? from, int? to) => from is { } a && to is { } b ? (rows[b][column] - rows[a][column]) / (b - a) : 0;
        double Mismatch(int other) =>
            rows[row].Zip(rows[other], (a, b) => (a - b) * (a - b)).Where(double.IsFinite).ToArray() is [_, ..] squares
                ? squares.Average()
                : Math.Pow(epsilon * (other - row), 2) / rows[row].Length;

        int? before = Known(row, -1),
            after = Known(row, 1);
        double[] slopes = [Slope(Known(before, -1), before), Slope(before, after), Slope(after, Known(after, 1))];
        double slope = slopes.DistinctBy(Math.Sign).Count() == 1 ? slopes.MinBy(Math.Abs) : 0;
        return new[] { before, after }
            .OfType<int>()
            .Where(other => Sample.SquaredDistance(rows[row], rows[other]) <= Math.Pow(2 * epsilon * (other - row), 2))
            .OrderBy(Mismatch)
            .Select(anchor => rows[anchor][column] + slope * (row - anchor))
            .FirstOrDefault(double.NaN);
    }

    [Fact]
    public void Gaps_are_filled_by_the_plain_rule_on_any_number_of_threads() => Sample.ForSeeds(12, random =>
        {
            double[][] walk = Sample.Rows(3000, random.Pick(2, 3, 9), (_, _) => random.Next(200) == 0 ? 30 * random.Normal() : 1 + random.Normal());
            for (int row = 1; row < walk.Length; row++)
                walk[row] = [.. walk[row].Zip(walk[row - 1], (step, last) => last + step)];
            double[][] rows = [.. walk.WithHoles(random.Pick(0.05, 0.4), random).Where(row => !row.IsBlank())];
            var result = new Dbscan(4, 3).Fit(rows.ToDataset(), new Workspace(random.Pick(Sample.ThreadCounts)));
            Assert.Equal(FillMethod.RowOrder, result.FillMethod);
            double[][] expected = Sample.Rows(rows.Length, rows[0].Length, (row, column) =>
                !double.IsNaN(rows[row][column]) ? rows[row][column]
                : PlainFill(rows, row, column, 4) is var value && !double.IsNaN(value) ? value
                : result.Imputed[row, column]
            );
            Sample.AssertClose(expected, result.Imputed.ToRows(), 1e-9);
            Assert.Equal(0, result.Imputed.IncompleteRowCount);
        });

    [Fact]
    public void Thin_curves_stay_whole_and_apart()
    {
        double[][] rows = [.. Spirals().WithHoles(0.2, new Random(1)).Where(row => !row.IsBlank())];
        var result = new Dbscan(1, 3).Fit(rows.ToDataset());
        Assert.Equal((FillMethod.RowOrder, 3), (result.FillMethod, result.ClusterCount));
        Assert.InRange(result.NoiseCount, 0, 3);
    }

    [Fact]
    public void A_gap_at_a_jump_lands_on_one_side_and_is_less_sure()
    {
        double[][] rows = Sample.Rows(200, 2, (row, column) => column == 0 ? row * 0.1 : row * 0.01 + (row < 100 ? 0 : 1.5));
        rows[50][1] = rows[100][1] = double.NaN;
        var result = new Dbscan(1, 3).Fit(rows.ToDataset());
        Assert.Equal(2, result.ClusterCount);
        Assert.Equal(0.5, result.Imputed[50, 1], 1e-9);
        Assert.True(result.Confidence[100] + 0.2 < result.Confidence[50]);
    }

    [Fact]
    public void Blank_rows_do_not_count_as_steps()
    {
        double[][] rows = [.. Spirals().WithHoles(0.2, new Random(2)).Where(row => !row.IsBlank())],
            padded = [.. rows.SelectMany((row, at) => Enumerable.Repeat<double[]>([double.NaN, double.NaN], at % 12).Append(row))];
        double[][] Filled(double[][] input) => [.. new Dbscan(1, 3).Fit(input.ToDataset()).Imputed.ToRows().Where(row => !row.IsBlank())];
        Sample.AssertClose(Filled(rows), Filled(padded), 0);
    }

    [Fact]
    public void Shuffled_rows_and_rows_sorted_by_class_or_by_one_column_of_many_are_not_a_scan()
    {
        var random = new Random(3);
        double[][] shuffled = Spirals();
        random.Shuffle(shuffled);
        double[][] byClass = Sample.Rows(900, 3, (row, _) => row / 300 * 20 + random.Normal()),
            byColumn = [.. random.Blobs(900, 3, 4).OrderBy(row => row[0])];
        Assert.All([shuffled, byClass, byColumn], rows =>
            Assert.Equal(FillMethod.Donor, new Dbscan(1).Fit(rows.WithHoles(0.1, random).ToDataset()).FillMethod)
        );
    }
}
