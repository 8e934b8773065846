using System.Collections.Immutable;
using System.Runtime.InteropServices;
using CommunityToolkit.HighPerformance;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster;

/// <summary>What a fit learned, which labels new rows. Any number of threads may use it at once.</summary>
public abstract class ClusterModel
{
    /// <summary>The values in a chunk of rows, which stay in the cache while they are labelled.</summary>
    private const int ChunkValues = 1 << 14;

    private protected ClusterModel(Schema schema, int clusterCount) => (Schema, ClusterCount) = (schema, clusterCount);

    /// <summary>The columns that a row must have, in order.</summary>
    public ImmutableArray<string> ColumnNames => Schema.Names;

    /// <summary>The number of clusters.</summary>
    public int ClusterCount { get; }

    internal Schema Schema { get; }

    /// <summary>Whether its scores are memberships.</summary>
    internal virtual bool HasMemberships => false;

    /// <summary>The cluster of a new row, or −1 if it is noise or has no value. It allocates nothing once it has been called.</summary>
    /// <param name="row">A value for each column in the input's units, or NaN where it is missing.</param>
    /// <exception cref="InvalidInputException">The row has the wrong length or an infinite value.</exception>
    public int Predict(ReadOnlySpan<double> row) => PredictRow(row, default);

    /// <inheritdoc cref="Predict(ReadOnlySpan{double})"/>
    public int Predict(ReadOnlySpan<float> row) => PredictRow(row, default);

    /// <summary>The cluster of each row of a data set. Columns and categories are matched by name, and other columns are ignored.</summary>
    /// <remarks>If either side has no names, or the two share none, a data set of the model's width is taken in order.</remarks>
    /// <param name="data">The rows.</param>
    /// <param name="workspace">Threads to use; by default, all processors.</param>
    /// <param name="cancellationToken">Ends the work early with <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">One of the model's columns is lacking, or is of another kind.</exception>
    public ImmutableArray<int> Predict(Dataset data, Workspace? workspace = null, CancellationToken cancellationToken = default) =>
        ImmutableCollectionsMarshal.AsImmutableArray(PredictAll(data, null, workspace, cancellationToken));

    /// <summary>The value that stands for a category in a row to predict: NaN if it is null, or if the fit never saw it.</summary>
    /// <param name="column">A categorical column, from 0.</param>
    /// <param name="category">The category.</param>
    public double CodeOf(int column, string? category) =>
        Schema.CodesOf(column) is not { } codes ? throw new ArgumentException($"Column {column} is not categorical.", nameof(column))
        : category is not null && codes.TryGetValue(category, out int code) ? code
        : double.NaN;

    /// <summary>Unless <paramref name="scores"/> is null, it gets each row's score for each cluster.</summary>
    internal int[] PredictAll(Dataset data, double[]? scores, Workspace? workspace, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(data);
        var matched = new MatchedColumns(Schema, data);
        using var lease = Workspace.Enter(workspace, data, null, cancellation);
        int[] labels = new int[data.RowCount];
        PredictAll(matched, labels, scores is null ? default : new Span2D<double>(scores, labels.Length, ClusterCount), lease.Scheduler);
        return labels;
    }

    /// <summary>Labels rows as a caller holds them. The scores may be empty.</summary>
    internal virtual void PredictRows<T>(StridedRows<T> rows, Span<int> labels, Span2D<double> scores, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T> => PredictAll(rows, labels, scores, scheduler);

    internal void PredictAll<TRows>(TRows rows, Span<int> labels, Span2D<double> scores, Scheduler scheduler)
        where TRows : IRowSource, allows ref struct
    {
        CheckWidth(rows.ColumnCount);
        int grain = Math.Clamp(ChunkValues / rows.ColumnCount / CenterDistance.BlockRows, 1, 16) * CenterDistance.BlockRows;
        var job = new Job<TRows> { Model = this, Rows = rows, Labels = labels, Scores = scores };
        scheduler.For(rows.RowCount, grain, job, static (ref job, chunk) =>
        {
            var block = chunk.Scratch.RentColumns<double>(chunk.Length, job.Rows.ColumnCount);
            job.Rows.CopyTo(chunk.Start, block);
            bool hasGaps = job.Model.CheckAndScale(block, chunk.Start);
            var scores = job.Scores.IsEmpty ? default : job.Scores.Slice(chunk.Start, 0, chunk.Length, job.Scores.Width);
            job.Model.PredictScaled(block, hasGaps, job.Labels[chunk.Start..chunk.End], scores, chunk.Scratch);
        });
    }

    /// <summary>Room for every row's memberships, which start as those of a row with no value.</summary>
    internal double[] NewMemberships(int rows)
    {
        double[] memberships = NewScores(rows, ClusterCount);
        for (int row = 0; row < rows; row++)
            ScoreBlank(memberships.AsSpan(row * ClusterCount, ClusterCount));
        return memberships;
    }

    internal static double[] NewScores(int rows, int clusters) =>
        (long)rows * clusters <= Array.MaxLength
            ? new double[rows * clusters]
            : throw new InsufficientMemoryException(
                $"The memberships would need {8L * rows * clusters:N0} bytes, which is more than an array holds."
            );

    /// <summary>The centres in the input's units; null for a model that has none.</summary>
    internal Dataset? ToCenters() => ScaledCenters() is { } scaled ? Schema.ToCenters(scaled) : null;

    /// <summary><paramref name="index"/> is the row's position among others, for an error to name.</summary>
    internal int PredictRow<T>(ReadOnlySpan<T> row, Span<double> scores, int? index = null)
        where T : IFloatingPointIeee754<T>
    {
        CheckWidth(row.Length);
        using var scaled = new RowBuffer<double>(stackalloc double[RowBuffer.StackLength], row.Length);
        for (int column = 0; column < row.Length; column++)
        {
            if (T.IsInfinity(row[column]))
                throw Infinite(column, index);
            scaled.Span[column] = Schema.Scale(double.CreateTruncating(row[column]), column);
        }
        int label = PredictAnyScaled(scaled.Span, scores);
        GC.KeepAlive(this);
        return label;
    }

    /// <summary>Row after row.</summary>
    private protected virtual double[]? ScaledCenters() => null;

    /// <summary>
    /// The row has at least one value, and may be overwritten. Unless they are empty, the scores get a number for each cluster:
    /// a membership if the model has those, and otherwise the distance from its centre.
    /// </summary>
    internal abstract int PredictScaled(Span<double> row, Span<double> scores);

    /// <summary>The same for many rows, any of which may be blank.</summary>
    private protected virtual void PredictScaled(Columns<double> rows, bool hasGaps, Span<int> labels, Span2D<double> scores, Arena arena)
    {
        Span<double> row = arena.Rent<double>(rows.Count);
        for (int index = 0; index < labels.Length; index++)
        {
            rows.ReadRow(index, row);
            labels[index] = PredictAnyScaled(row, scores.IsEmpty ? default : scores.GetRowSpan(index));
        }
    }

    /// <summary>Writes what a row with no value scores for each cluster.</summary>
    private protected virtual void ScoreBlank(Span<double> scores) => scores.Fill(1.0 / ClusterCount);

    /// <summary>All the rows, checked and in scaled units, in scratch memory.</summary>
    private protected Columns<double> ReadScaled(MatchedColumns rows, Scheduler scheduler)
    {
        var scaled = scheduler.Scratch.RentColumns<double>(rows.RowCount, rows.ColumnCount);
        rows.CopyTo(0, scaled);
        CheckAndScale(scaled, 0);
        return scaled;
    }

    private protected Span<double> Checked(Span<double> memberships) =>
        memberships.Length == ClusterCount
            ? memberships
            : throw new ArgumentException(
                $"There is room for {memberships.Length} memberships, but the model has {ClusterCount} clusters.",
                nameof(memberships)
            );

    private protected int PredictAnyScaled(Span<double> row, Span<double> scores)
    {
        if (!Schema.Metric.AllowsLatitude(row[0]))
            throw new InvalidInputException($"Column '{ColumnNames[0]}' has {row[0]}, which is not a latitude from -90 to 90.");
        if (!TensorPrimitives.IsNaNAll(row))
            return PredictScaled(row, scores);
        ScoreBlank(scores);
        return -1;
    }

    /// <summary>Returns whether any value is missing.</summary>
    private bool CheckAndScale(Columns<double> rows, int firstRow)
    {
        bool hasGaps = false;
        for (int column = 0; column < rows.Count; column++)
        {
            Span<double> values = rows[column];
            bool isFinite = TensorPrimitives.IsFiniteAll(values);
            if (!isFinite && values.IndexOfAny(double.PositiveInfinity, double.NegativeInfinity) is >= 0 and var row)
                throw Infinite(column, firstRow + row);
            hasGaps |= !isFinite;
            if (Schema.Scales[column] == ColumnScale.Identity)
                continue;
            foreach (ref double value in values)
                value = Schema.Scale(value, column);
        }
        return hasGaps;
    }

    private InvalidInputException Infinite(int column, int? row) =>
        new($"Column '{ColumnNames[column]}' is infinite{(row is null ? "" : $" in row {row + 1}")}. Mark a missing value with NaN.");

    private void CheckWidth(int columns)
    {
        if (columns != ColumnNames.Length)
            throw new InvalidInputException($"The model has {ColumnNames.Length} columns, but was given {columns}.");
    }

    private ref struct Job<TRows>
        where TRows : IRowSource, allows ref struct
    {
        public ClusterModel Model;
        public TRows Rows;
        public Span<int> Labels;
        public Span2D<double> Scores;
    }
}
