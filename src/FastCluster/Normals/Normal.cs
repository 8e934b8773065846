using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Normals;

/// <summary>A normal distribution, in the form that measures rows. It is a view of memory that a <see cref="NormalSet"/> holds.</summary>
internal readonly struct Normal(Buffer<double> mean, Buffer<double> shape, bool isDiagonal)
{
    /// <summary>A column that the others explain to within this share of its variance is lost in their rounding.</summary>
    private const double LeastUnexplained = 1e-11;

    private readonly Buffer<double> logDeterminant = shape.Slice(0, 1);

    public static double LogTwoPi => 1.8378770664093453;

    public Buffer<double> Mean => mean;

    /// <summary>Whether its covariance and <see cref="Whitening"/> are just their diagonals.</summary>
    public bool IsDiagonal => isDiagonal;

    /// <summary>The inverse of the covariance's <see cref="Cholesky"/> factor.</summary>
    public Buffer<double> Whitening { get; } = shape.Slice(1, shape.Length / 2);

    /// <summary>The inverse of the covariance. A diagonal one has no use for that, and keeps its variances' logarithms here.</summary>
    public Buffer<double> Precision { get; } = shape.Slice(1 + shape.Length / 2, shape.Length / 2);

    public int Size => Mean.Length;

    /// <summary>Every variance must be positive. A covariance that is singular to within rounding is inflated until it is not.</summary>
    public void SetCovariance(ReadOnlySpan<double> covariance)
    {
        if (IsDiagonal)
        {
            TensorPrimitives.Log(covariance, Precision);
            TensorPrimitives.ReciprocalSqrt(covariance, Whitening);
            logDeterminant[0] = TensorPrimitives.Sum<double>(Precision);
            return;
        }

        Span<double> factor = Precision;
        double inflation = 0;
        while (!TryFactor(covariance, inflation, factor) && inflation < Size)
            inflation = Math.Max(10 * inflation, 10 * LeastUnexplained);
        logDeterminant[0] = Cholesky.LogDeterminant(factor, Size);
        Cholesky.InvertFactor(factor, Size, Whitening);
        Cholesky.MultiplyInverses(Whitening, Size, Precision);
    }

    /// <summary>The block for some gaps; one with none if the columns are independent, and so say nothing of each other.</summary>
    public GapBlock BlockOf(ReadOnlySpan<int> gaps, Span<double> room) => new(Precision, Size, IsDiagonal ? [] : gaps, room);

    /// <summary>The log-determinant of the known columns' covariance.</summary>
    public double LogDeterminantWithout(ReadOnlySpan<int> gaps, in GapBlock block)
    {
        double sum = logDeterminant[0] + block.LogDeterminant;
        for (int gap = 0; IsDiagonal && gap < gaps.Length; gap++)
            sum -= Precision[gaps[gap]];
        return sum;
    }

    /// <summary>Room for <see cref="Measure"/> and <see cref="Fill"/> on a row with so many gaps.</summary>
    public int WorkLength(int gaps) => checked(Size + (IsDiagonal ? 0 : gaps + gaps * gaps));

    /// <summary>A row's squared Mahalanobis distance over its known columns, and their log-determinant.</summary>
    public (double Squared, double LogDeterminant) Measure(ReadOnlySpan<double> row, ReadOnlySpan<int> gaps, Span<double> work)
    {
        var block = Deviate(row, gaps, work);
        double sum = 0;
        for (int line = 0; line < Size; line++)
        {
            double whitened = IsDiagonal ? Whitening[line] * work[line] : Cholesky.Dot(Whitening.Slice(line * Size, line + 1), work[..(line + 1)]);
            sum += whitened * whitened;
        }
        return (sum, LogDeterminantWithout(gaps, block));
    }

    /// <summary>Adds a share of each gap's expected value to <paramref name="filled"/>, and with a generator a draw about that.</summary>
    public void Fill(ReadOnlySpan<double> row, ReadOnlySpan<int> gaps, double share, Rng? draws, Span<double> filled, Span<double> work)
    {
        var block = Deviate(row, gaps, work);
        if (draws is { } rng)
        {
            block.AddDraw(work, ref rng, work[Size..]);
            for (int gap = 0; IsDiagonal && gap < gaps.Length; gap++)
                work[gaps[gap]] = rng.NextNormal() / Whitening[gaps[gap]];
        }
        foreach (int column in gaps)
            filled[column] += share * (Mean[column] + (double.IsFinite(work[column]) ? work[column] : 0));
    }

    /// <summary>Leaves the row's expected deviations from the mean at the start of <paramref name="work"/>.</summary>
    private GapBlock Deviate(ReadOnlySpan<double> row, ReadOnlySpan<int> gaps, Span<double> work)
    {
        var deviations = work[..Size];
        TensorPrimitives.Subtract(row, Mean, deviations);
        foreach (int column in gaps)
            deviations[column] = 0;
        var block = BlockOf(gaps, work[(Size + (IsDiagonal ? 0 : gaps.Length))..]);
        block.Fill(deviations, work[Size..]);
        return block;
    }

    private bool TryFactor(ReadOnlySpan<double> covariance, double inflation, Span<double> factor)
    {
        covariance.CopyTo(factor);
        for (int at = 0; at < factor.Length; at += Size + 1)
            factor[at] *= 1 + inflation;
        bool isDefinite = Cholesky.Factor(factor, Size, 1e-300);
        for (int at = 0; at < factor.Length; at += Size + 1)
            isDefinite &= factor[at] * factor[at] >= LeastUnexplained * covariance[at];
        return isDefinite;
    }
}

/// <summary>Some normal distributions of one size, whose means are kept elsewhere, one to a column.</summary>
internal readonly struct NormalSet(Columns<double> means, bool areDiagonal, Arena arena)
{
    private readonly Columns<double> shapes = arena.RentColumns<double>(checked(1 + 2 * means.Rows * (areDiagonal ? 1 : means.Rows)), means.Count);

    public Normal this[int index] => new(means.Column(index), shapes.Column(index), areDiagonal);
}
