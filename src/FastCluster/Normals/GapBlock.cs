using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Normals;

/// <summary>
/// What a row's known values say of its gaps under a normal distribution. It all follows from the gaps' block of the precision matrix,
/// whose inverse is their covariance; so the cost grows with the gaps, which are few, and not with the known values.
/// </summary>
internal readonly ref struct GapBlock
{
    private readonly ReadOnlySpan<double> precision;
    private readonly int size;

    /// <param name="precision">The whole matrix.</param>
    /// <param name="size">Its side.</param>
    /// <param name="gaps">The columns that are lacking, in ascending order.</param>
    /// <param name="room">For the square of their number.</param>
    public GapBlock(ReadOnlySpan<double> precision, int size, ReadOnlySpan<int> gaps, Span<double> room)
    {
        this.precision = precision;
        this.size = size;
        Gaps = gaps;
        double least = double.PositiveInfinity;
        for (int row = 0; row < gaps.Length; row++)
        {
            var line = precision.Slice(gaps[row] * size, size);
            for (int column = 0; column <= row; column++)
                room[row * gaps.Length + column] = line[gaps[column]];
            least = double.MinNative(least, line[gaps[row]]);
        }
        Cholesky.Factor(room, gaps.Length, minPivot: 1e-15 * least);
        Factor = room[..(gaps.Length * gaps.Length)];
    }

    public ReadOnlySpan<int> Gaps { get; }

    public ReadOnlySpan<double> Factor { get; }

    /// <summary>What to add to the whole covariance's log-determinant to get that of the known columns.</summary>
    public double LogDeterminant => Cholesky.LogDeterminant(Factor, Gaps.Length);

    /// <summary>Lists a row's NaNs at the start of <paramref name="room"/>.</summary>
    public static Span<int> GapsOf(ReadOnlySpan<double> row, Span<int> room)
    {
        int count = 0;
        for (int column = 0; column < row.Length; column++)
            count += double.IsNaN(row[room[count] = column]) ? 1 : 0;
        return room[..count];
    }

    /// <summary>Replaces the zeros in the gaps of a row's deviations from the mean with their expected values.</summary>
    public void Fill(Span<double> deviations, Span<double> work)
    {
        work = work[..Gaps.Length];
        for (int gap = 0; gap < Gaps.Length; gap++)
            work[gap] = -Cholesky.Dot(precision.Slice(Gaps[gap] * size, size), deviations);
        Cholesky.Solve(Factor, work);
        for (int gap = 0; gap < Gaps.Length; gap++)
            deviations[Gaps[gap]] = work[gap];
    }

    /// <summary>The same for rows that all have these gaps.</summary>
    public void Fill(Columns<double> deviations, Buffer<double> scratch) => Deviations.Regress(deviations, precision, Gaps, Factor, scratch);

    /// <summary>Adds to the gaps a draw of what the known values leave unexplained.</summary>
    public void AddDraw(Span<double> deviations, ref Rng rng, Span<double> work)
    {
        work = work[..Gaps.Length];
        foreach (ref double value in work)
            value = rng.NextNormal();
        Cholesky.BackSubstitute(Factor, work);
        for (int gap = 0; gap < Gaps.Length; gap++)
            deviations[Gaps[gap]] += work[gap];
    }

    /// <summary>Writes the gaps' covariance, given the known values.</summary>
    public void WriteCovariance(Span<double> covariance) => Cholesky.Invert(Factor, Gaps.Length, covariance);
}
