using FastCluster.Data;
using FastCluster.Normals;
using FastCluster.Threading;

namespace FastCluster.Gaps;

/// <summary>
/// The one regression fill: a gap gets its conditional mean under a normal distribution that EM fits to the incomplete rows. It keeps only
/// its mean and its precision matrix, in standardised units.
/// </summary>
internal readonly struct NormalRegression
{
    /// <summary>A regression costs the cube of the columns; past this many, they are taken as independent.</summary>
    public const int MaxColumns = 160;

    private const int RoughSteps = 5, MaxSteps = 50;

    /// <summary>EM has settled when a step moves no mean by this many deviations.</summary>
    private const double Settled = 1e-4;

    private const double Ridge = 1e-3;

    /// <summary>Each column's offset and unit; then the mean and the precision of the columns so standardised.</summary>
    private readonly Buffer<double> offsets, units, mean, precision;

    /// <summary>Takes what <see cref="Parameters"/> held.</summary>
    public NormalRegression(Buffer<double> parameters, int size)
    {
        Parameters = parameters;
        (offsets, units, mean) = (parameters.Slice(0, size), parameters.Slice(size, size), parameters.Slice(2 * size, size));
        precision = parameters.Slice(3 * size, parameters.Length - 3 * size);
    }

    public Buffer<double> Parameters { get; }

    private int Size => mean.Length;

    public static int ParameterCount(int size) => checked(3 * size + (size <= MaxColumns ? size * size : 0));

    /// <summary>A few steps give a first guess. Where what is missing depends on other values, the mean needs more to lose its bias.</summary>
    /// <remarks>The weights, if there are any, are those of all the points.</remarks>
    public static NormalRegression Fit<T>(
        Columns<T> points, Buffer<int> sample, Scheduler scheduler, bool untilSettled = false, Buffer<double> weights = default
    )
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int size = points.Count;
        var model = new NormalRegression(scheduler.Scratch.Rent(ParameterCount(size), 0.0), size);
        using var scope = scheduler.Scratch.Open();
        var summaries = ColumnSummaries.Of(points, weights, scheduler);
        for (int column = 0; column < size; column++)
            (model.offsets[column], model.units[column]) = summaries[column].ScaleFor(Scaling.ZScore);
        for (int at = 0; at < model.precision.Length; at += size + 1)
            model.precision[at] = 1;
        if (size > MaxColumns || sample.IsEmpty)
            return model;

        var rows = EmRows<T>.Of(points, weights, sample, hasGaps: true, scheduler);
        var standardised = new EmRows<double>(model.Standardise(rows.Points, scheduler.Scratch), rows.Weights, rows.Origins, HasGaps: true);
        var normal = new Mixture(components: 1, size, CovarianceKind.Full, scheduler.Scratch);
        model.precision.Span.CopyTo(normal.Covariances[0]);
        normal.Refresh();
        double shift = double.PositiveInfinity;
        for (int step = 0; step < RoughSteps || untilSettled && step < MaxSteps && shift > Settled; step++)
        {
            new EmStep<double>(standardised, normal, Ridge).Take(scheduler);
            normal.Refresh();
            TensorPrimitives.Subtract<double>(normal.Means[0], model.mean, model.mean);
            shift = Math.Abs(TensorPrimitives.MaxMagnitude<double>(model.mean));
            normal.Means[0].CopyTo(model.mean);
        }
        normal.Normals[0].Precision.Span.CopyTo(model.precision);
        return model;
    }

    /// <summary>A copy of some rows, with their gaps filled.</summary>
    public Columns<T> Filled<T>(Columns<T> rows, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var filled = scheduler.Copy(rows);
        RowByRow.Fill(rows, filled, this, scheduler, static (in self, _, values, _) => self.Fill(values));
        return filled;
    }

    /// <summary>Replaces the row's NaNs with their expected values, given the rest.</summary>
    public void Fill(Span<double> row)
    {
        using var columns = new RowBuffer<int>(stackalloc int[RowBuffer.StackLength], Size);
        var gaps = GapBlock.GapsOf(row, columns.Span);
        int blockLength = precision.IsEmpty ? 0 : gaps.Length * gaps.Length;
        using var room = new RowBuffer<double>(stackalloc double[RowBuffer.StackLength], 2 * Size + blockLength);
        Span<double> work = room.Span, deviations = work[..Size];
        for (int column = 0; column < Size; column++)
            deviations[column] = double.IsNaN(row[column]) ? 0 : (row[column] - offsets[column]) / units[column] - mean[column];
        if (!precision.IsEmpty)
            new GapBlock(precision, Size, gaps, work[(2 * Size)..]).Fill(deviations, work[Size..]);
        foreach (int column in gaps)
        {
            double value = (mean[column] + deviations[column]) * units[column] + offsets[column];
            row[column] = double.IsFinite(value) ? value : offsets[column];
        }
    }

    /// <summary>Writes, for each of the row's gaps, the share of its column's variance that the row's other values leave.</summary>
    public void WriteUnexplainedShares(ReadOnlySpan<double> row, Span<double> shares, ScratchArena arena)
    {
        using var scope = arena.Open();
        var gaps = GapBlock.GapsOf(row, arena.Rent<int>(Size));
        Span<double> covariance = arena.Rent<double>(gaps.Length * gaps.Length);
        new GapBlock(precision, Size, gaps, arena.Rent<double>(covariance.Length)).WriteCovariance(covariance);
        for (int gap = 0; gap < gaps.Length; gap++)
            shares[gaps[gap]] = covariance[gap * (gaps.Length + 1)];
    }

    private Columns<double> Standardise<T>(Columns<T> points, Arena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var standardised = arena.RentColumns<double>(points.Rows, Size);
        for (int column = 0; column < Size; column++)
        {
            var values = standardised[column];
            TensorPrimitives.ConvertTruncating<T, double>(points[column], values);
            TensorPrimitives.Subtract(values, offsets[column], values);
            TensorPrimitives.Divide(values, units[column], values);
        }
        return standardised;
    }
}
