using FastCluster.Data;

namespace FastCluster.Normals;

/// <summary>The E-step for a block of rows: how likely each is to have come from each component. One serves a whole chunk.</summary>
internal struct Posteriors(Mixture mixture, bool mayHaveGaps, Arena arena)
{
    /// <summary>A share under e to this power is taken as none, which spares work and keeps clear of slow subnormal numbers.</summary>
    private const double LeastLogShare = -70;

    public NormalRows Rows = new(mixture.Columns, mayHaveGaps && !mixture.IsDiagonal ? mixture.Columns : 0, arena);

    private readonly Columns<double> deviations = NormalRows.RentDeviations(mixture.Columns * mixture.Components, arena);
    private readonly Buffer<double> totals = arena.Rent<double>(NormalRows.Size);

    /// <summary>A column for each component.</summary>
    public Columns<double> Shares { get; } = arena.RentPacked<double>(NormalRows.Size, mixture.Components);

    /// <summary>Of each row's known values.</summary>
    public Buffer<double> LogDensities { get; } = arena.Rent<double>(NormalRows.Size);

    /// <summary>Turns the logarithms of prior times density, laid out component after component, into shares.</summary>
    public static void Normalize(Span<double> values, Span<double> logDensities, Span<double> totals)
    {
        int rows = totals.Length;
        TensorPrimitives.MaxNumber(values, -1e300, values);
        values[..rows].CopyTo(logDensities);
        for (int at = rows; at < values.Length; at += rows)
            TensorPrimitives.MaxNumber(values.Slice(at, rows), logDensities, logDensities);
        for (int at = 0; at < values.Length; at += rows)
            TensorPrimitives.Subtract(values.Slice(at, rows), logDensities, values.Slice(at, rows));
        TensorPrimitives.MaxNumber(values, LeastLogShare - 1, values);
        TensorPrimitives.Exp(values, values);
        TensorPrimitives.Subtract(values, Math.Exp(LeastLogShare), values);
        TensorPrimitives.MaxNumber(values, 0, values);

        values[..rows].CopyTo(totals);
        for (int at = rows; at < values.Length; at += rows)
            TensorPrimitives.Add(values.Slice(at, rows), totals, totals);
        TensorPrimitives.Reciprocal(totals, totals);
        for (int at = 0; at < values.Length; at += rows)
            TensorPrimitives.Multiply(values.Slice(at, rows), totals, values.Slice(at, rows));
        TensorPrimitives.Log(totals, totals);
        TensorPrimitives.Subtract(logDensities, totals, logDensities);
    }

    /// <summary>The rows' deviations from a component's mean, with their expected values in the gaps.</summary>
    public readonly Columns<double> DeviationsFrom(int component) => deviations.SliceColumns(component * mixture.Columns, mixture.Columns);

    public void Find<T>(Columns<T> rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Rows.Load(rows);
        Rows.FindRuns(mayHaveGaps);
        for (int component = 0; component < mixture.Components; component++)
        {
            Rows.Measure(mixture.Normals[component], DeviationsFrom(component), Shares.Column(component));
            TensorPrimitives.Multiply(Shares[component], -0.5, Shares[component]);
            for (int run = 0; run < Rows.Runs; run++)
            {
                var own = Shares[component][Rows.RowsOf(run)];
                TensorPrimitives.Add(own, mixture.LogPeak(component, mixture.Columns - Rows.GapsOf(run).Length, Rows.LogDeterminants[run]), own);
            }
        }
        Normalize(Shares.Flat, LogDensities, totals);
    }
}
