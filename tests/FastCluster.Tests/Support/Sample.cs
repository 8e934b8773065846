using CsCheck;

namespace FastCluster.Tests.Support;

/// <summary>Seeded test data, as plain arrays of rows.</summary>
internal static class Sample
{
    public static readonly int[] ThreadCounts = [1, 2, 7];

    /// <summary>An emulator has time for only a few.</summary>
    private static readonly int MostSeeds = int.TryParse(Environment.GetEnvironmentVariable("FASTCLUSTER_TEST_SEEDS"), out int most)
        ? most
        : int.MaxValue;

    /// <summary>Checks a property on a fixed run of seeds, and names the one that fails.</summary>
    public static void ForSeeds(int count, Action<Random> property)
    {
        var seeds = new PCG(1, 2026);
        for (int i = 0; i < Math.Min(count, MostSeeds); i++)
        {
            Gen.Const(Gen.Int.Generate(seeds, null, out _))
                .Sample(seed => property(new Random(seed)), iter: 1, threads: 1, print: seed => $"Random({seed})");
        }
    }

    public static double Normal(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    public static T Pick<T>(this Random random, params T[] choices) => choices[random.Next(choices.Length)];

    public static double[][] Rows(int rows, int columns, Func<int, int, double> value) =>
        [.. Enumerable.Range(0, rows).Select(row => Enumerable.Range(0, columns).Select(column => value(row, column)).ToArray())];

    /// <summary>Row i belongs to blob i mod <paramref name="blobs"/>, whose deviation is 1.</summary>
    public static double[][] Blobs(this Random random, int rows, int columns, int blobs, double spread = 10)
    {
        double[][] centers = Rows(blobs, columns, (_, _) => (2 * random.NextDouble() - 1) * spread);
        return Rows(rows, columns, (row, column) => centers[row % blobs][column] + random.Normal());
    }

    /// <summary>Blobs, uniform noise, a lattice full of ties, decimals that nearly tie, or heavy duplicates, at any origin.</summary>
    public static double[][] Awkward(this Random random, int rows, int columns)
    {
        double origin = random.Pick(0, 0, -1000, 500_000);
        double[][] few = random.Blobs(1 + rows / 40, columns, 3, 3);
        int side = 1 + (int)Math.Pow(rows, 1.0 / columns);
        double[][] points = random.Next(5) switch
        {
            0 => random.Blobs(rows, columns, random.Next(1, 6)),
            1 => Rows(rows, columns, (_, _) => random.NextDouble() * 10),
            2 => Rows(rows, columns, (_, _) => random.Next(side)),
            3 => Rows(rows, columns, (_, _) => random.Next(side) * 0.1),
            _ => [.. Enumerable.Range(0, rows).Select(_ => random.Pick(few))],
        };
        return points.Map(value => value + origin);
    }

    /// <summary>
    /// Wide rows as embeddings have them: topics, with a variance that falls off from column to column. Each of the last rows is an earlier
    /// one moved by <paramref name="step"/>, give or take rounding.
    /// </summary>
    public static double[][] Topics(this Random random, int rows, int columns, double step)
    {
        double decay = random.Pick(0, 0.5, 2), origin = random.Pick(0, 0, 3, 400);
        double[][] blobs = random.Blobs(rows, columns, random.Pick(1, 4, 40), spread: 3);
        double[][] points = Rows(rows, columns, (row, column) => origin + blobs[row][column] * Math.Pow(column + 1, -decay));
        for (int row = rows - rows / 8; row < rows; row++)
        {
            double[] from = points[random.Next(row)], direction = Rows(1, columns, (_, _) => random.Normal())[0];
            double scale = step * (1 + random.Pick(0, 1e-15, 1e-7, 1e-5, 1e-3) * random.Normal()) / Math.Sqrt(direction.Sum(value => value * value));
            points[row] = [.. from.Zip(direction, (value, along) => value + scale * along)];
        }
        return points;
    }

    public static double[][] Map(this double[][] rows, Func<double, double> change) => [.. rows.Select(row => row.Select(change).ToArray())];

    /// <summary>Multiplies each row by a length of its own, from about a tenth to ten.</summary>
    public static double[][] Stretched(this double[][] rows, Random random)
    {
        double[] lengths = [.. rows.Select(_ => Math.Exp(random.Normal()))];
        return Rows(rows.Length, rows[0].Length, (row, column) => rows[row][column] * lengths[row]);
    }

    /// <summary>Removes values at random, but never a whole column.</summary>
    public static double[][] WithHoles(this double[][] rows, double rate, Random random) =>
        Rows(rows.Length, rows[0].Length, (row, column) =>
            row != column % rows.Length && random.NextDouble() < rate ? double.NaN : rows[row][column]
        );

    public static double[][] AsSingles(this double[][] rows) => rows.Map(value => (float)value);

    public static Dataset ToDataset(this double[][] rows, bool single = false) =>
        single
            ? Dataset.FromRows<float>([.. rows.SelectMany(row => row).Select(value => (float)value)], rows[0].Length)
            : Dataset.FromRows<double>([.. rows.SelectMany(row => row)], rows[0].Length);

    public static double[][] ToRows(this Dataset data) => Rows(data.RowCount, data.ColumnCount, (row, column) => data[row, column]);

    public static bool IsComplete(this double[] row) => !row.Any(double.IsNaN);

    public static bool IsBlank(this double[] row) => row.All(double.IsNaN);

    /// <summary>Over the columns that both rows have.</summary>
    public static double SquaredDistance(double[] first, double[] second)
    {
        double sum = 0;
        for (int column = 0; column < first.Length; column++)
            sum += first[column] - second[column] is var difference && double.IsNaN(difference) ? 0 : difference * difference;
        return sum;
    }

    /// <summary>The distance from some row to one of its nearest, so that at least one pair lies at exactly this radius.</summary>
    public static double TiedRadius(this Random random, double[][] rows)
    {
        double[] from = random.Pick(rows);
        double[] distances = [.. rows.Select(row => Math.Sqrt(SquaredDistance(from, row))).Where(distance => distance > 0).Order()];
        return distances.Length == 0 ? 1 : distances[Math.Min(distances.Length - 1, random.Pick(0, 2, 5, 20, 200))];
    }

    public static void AssertClose(double[][] expected, double[][] actual, double tolerance)
    {
        Assert.Equal(expected.Length, actual.Length);
        for (int row = 0; row < expected.Length; row++)
            Assert.Equal(expected[row], actual[row], (left, right) => left.Equals(right) || Math.Abs(left - right) <= tolerance);
    }
}
