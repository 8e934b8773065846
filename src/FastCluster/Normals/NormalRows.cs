using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Normals;

/// <summary>
/// A block of rows in double precision, to be measured under one normal distribution after another. Adjacent rows that lack the same
/// columns form a run, and share its factoring.
/// </summary>
/// <param name="columns">The number of columns.</param>
/// <param name="mostCorrelatedGaps">The most gaps that a row may have; 0 if only diagonal distributions will measure it.</param>
/// <param name="arena">Memory.</param>
internal struct NormalRows(int columns, int mostCorrelatedGaps, Arena arena)
{
    public const int Size = 2 * CenterDistance.BlockRows;

    private readonly Buffer<int> runStarts = arena.Rent<int>(Size + 1), gapCounts = arena.Rent<int>(Size);
    private readonly Columns<int> gaps = arena.RentColumns<int>(columns, Size);
    private readonly Buffer<double> scratch = arena.Rent<double>(Deviations.ScratchLength(columns));

    /// <summary>Rows past these repeat the last one.</summary>
    public int Count { get; private set; }

    public Columns<double> Values { get; } = arena.RentColumns<double>(Size, columns);

    public int Runs { get; private set; }

    /// <summary>For each run, that of its known columns under the last distribution.</summary>
    public Buffer<double> LogDeterminants { get; } = arena.Rent<double>(Size);

    public Buffer<double> FactorRoom { get; } = arena.Rent<double>(checked(mostCorrelatedGaps * mostCorrelatedGaps));

    /// <summary>Room for deviations, with the spare rows that their kernels need.</summary>
    public static Columns<double> RentDeviations(int columns, Arena arena) => arena.RentColumns<double>(Size + 8, columns).Slice(0, Size);

    public readonly Range RowsOf(int run) => runStarts[run]..runStarts[run + 1];

    public readonly ReadOnlySpan<int> GapsOf(int run) => gaps[run][..gapCounts[run]];

    public void Load<T>(Columns<T> rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Count = rows.Rows;
        rows.CopyAs(Values);
        for (int column = 0; Count < Size && column < rows.Count; column++)
            Values[column][Count..].Fill(Values[Count - 1, column]);
    }

    /// <summary>It must follow <see cref="Load"/> before any measuring.</summary>
    public void FindRuns(bool mayHaveGaps)
    {
        Span<bool> changes = stackalloc bool[Size];
        changes.Clear();
        for (int column = 0; mayHaveGaps && column < Values.Count; column++)
        {
            Span<double> values = Values[column];
            if (double.IsNaN(values[0]) ? TensorPrimitives.IsNaNAll(values) : !TensorPrimitives.IsNaNAny(values))
                continue;
            for (int row = 1; row < values.Length; row++)
                changes[row] |= double.IsNaN(values[row]) != double.IsNaN(values[row - 1]);
        }

        Runs = 0;
        for (int start = 0; start < Size; Runs++)
        {
            int count = 0;
            for (int column = 0; mayHaveGaps && column < Values.Count; column++)
                count += double.IsNaN(Values[start, gaps[count, Runs] = column]) ? 1 : 0;
            (runStarts[Runs], gapCounts[Runs]) = (start, count);
            start = changes[(start + 1)..].IndexOf(true) is >= 0 and var next ? start + 1 + next : Size;
        }
        runStarts[Runs] = Size;
    }

    /// <summary>
    /// Writes the rows' deviations from the mean, with expected values in their gaps, and their squared Mahalanobis distances, which
    /// are then those over their known columns.
    /// </summary>
    public readonly void Measure(in Normal normal, Columns<double> deviations, Buffer<double> squared)
    {
        Deviations.Write(Values, normal.Mean, deviations);
        for (int run = 0; run < Runs; run++)
        {
            var block = normal.BlockOf(GapsOf(run), FactorRoom);
            LogDeterminants[run] = normal.LogDeterminantWithout(GapsOf(run), block);
            if (!block.Gaps.IsEmpty)
                block.Fill(deviations.Slice(runStarts[run], runStarts[run + 1] - runStarts[run]), scratch);
        }
        Mahalanobis.Squared(deviations, normal.Whitening, squared);
    }
}
