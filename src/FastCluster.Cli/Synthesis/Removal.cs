using System.CommandLine;
using System.Numerics;
using FastCluster.Cli.Running;
using FastCluster.Data;

namespace FastCluster.Cli.Synthesis;

/// <summary>What a value's chance of being removed depends on.</summary>
internal enum Mechanism
{
    Random,

    /// <summary>The first column's value in its row. The first column itself is kept.</summary>
    Column,
    Value,
    Class,
}

/// <summary>Removes known values from a data set.</summary>
internal sealed record Removal(double Rate, Mechanism Mechanism)
{
    public static Option<double?> RateOption(string usual) =>
        Options.Number("--rate", $"The share of values to remove. [default: {usual}]", "at least 0 and below 1", rate => rate is >= 0 and < 1);

    public static Option<Mechanism?> MechanismOption() =>
        Options.Choice<Mechanism>(
            "--mechanism",
            "What a value's chance of removal rises with: nothing, the first column, itself, or its class. [default: random]"
        );

    /// <summary>A column always keeps one of its values.</summary>
    public Dataset Apply(Dataset data, IReadOnlyList<int> classes, int seed) =>
        data is Dataset<float> singles ? Apply(singles, classes, seed) : Apply((Dataset<double>)data, classes, seed);

    /// <summary>Each value's place in the order of all, from −1 to 1; equal values share theirs.</summary>
    private static double[] Standings(IEnumerable<double> values)
    {
        double[] sorted = [.. values],
            standings = new double[sorted.Length];
        int[] rows = [.. Enumerable.Range(0, sorted.Length)];
        Array.Sort(sorted, rows);
        for (int start = 0, end = 0; start < sorted.Length; start = end)
        {
            while (end < sorted.Length && sorted[end].Equals(sorted[start]))
                end++;
            foreach (int row in rows.AsSpan(start..end))
                standings[row] = ((double)start + end) / sorted.Length - 1;
        }
        return standings;
    }

    private Dataset<T> Apply<T>(Dataset<T> data, IReadOnlyList<int> classes, int seed)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var holed = data.WithRoomForValues();
        data.Values.CopyTo(holed.Values);
        double[] ColumnStandings(int column) => Standings(Enumerable.Range(0, data.RowCount).Select(row => data[row, column]));
        double[]? shared = Mechanism switch
        {
            Mechanism.Column => ColumnStandings(0),
            Mechanism.Class => Standings(classes.Select(number => (double)number)),
            _ => null,
        };
        for (int column = Mechanism == Mechanism.Column ? 1 : 0; column < data.ColumnCount; column++)
        {
            var rng = new Rng(seed, stream: column + 1);
            double[]? standings = Mechanism == Mechanism.Value ? ColumnStandings(column) : shared;
            Span<T> values = holed.Values[column];
            for (int row = 0; row < values.Length; row++)
                values[row] = rng.NextDouble() < Rate + Math.Min(Rate, 1 - Rate) * (standings?[row] ?? 0) ? T.NaN : values[row];
            if (!values.ContainsAnyExcept(T.NaN) && data.Values[column].IndexOfAnyExcept(T.NaN) is >= 0 and var kept)
                values[kept] = data.Values[kept, column];
        }
        GC.KeepAlive(data);
        return holed.Seal();
    }
}
