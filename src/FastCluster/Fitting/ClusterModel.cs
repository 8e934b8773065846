using System.Collections.Immutable;
using System.Numerics;
using System.Runtime.InteropServices;
using FastCluster.Data;
using FastCluster.Fitting;

namespace FastCluster;

/// <summary>What a fit learned, which labels new rows. Any number of threads may use it at once.</summary>
public abstract class ClusterModel
{
    private const int RowGrain = 1024;

    private protected ClusterModel(Schema schema, int clusterCount) => (Schema, ClusterCount) = (schema, clusterCount);

    /// <summary>The columns that a row must have, in order.</summary>
    public ImmutableArray<string> ColumnNames => Schema.Names;

    /// <summary>The number of clusters.</summary>
    public int ClusterCount { get; }

    internal Schema Schema { get; }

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

    /// <summary>Unless <paramref name="memberships"/> is null, it gets each row's membership of each cluster, if the model has them.</summary>
    internal int[] PredictAll(Dataset data, double[]? memberships, Workspace? workspace, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(data);
        var matched = new MatchedColumns(Schema, data);
        using var lease = Workspace.Enter(workspace, data, null, cancellation);
        int[] labels = new int[data.RowCount];
        var job = (Model: this, Data: matched, Labels: labels, Memberships: memberships);
        lease.Scheduler.For(labels.Length, RowGrain, job, static (ref job, chunk) =>
        {
            Span<double> row = chunk.Scratch.Rent<double>(job.Model.ColumnNames.Length);
            for (int index = chunk.Start, clusters = job.Model.ClusterCount; index < chunk.End; index++)
            {
                for (int column = 0; column < row.Length; column++)
                    row[column] = job.Data[index, column];
                job.Labels[index] = job.Model.PredictRow<double>(row, job.Memberships is { } all ? all.AsSpan(index * clusters, clusters) : default);
            }
        });
        return labels;
    }

    /// <summary>The centres in the input's units; null for a model that has none.</summary>
    internal Dataset? ToCenters() => ScaledCenters() is { } scaled ? Schema.ToCenters(scaled) : null;

    internal int PredictRow<T>(ReadOnlySpan<T> row, Span<double> memberships)
        where T : IFloatingPointIeee754<T>
    {
        CheckWidth(row.Length);
        using var scaled = new RowBuffer<double>(stackalloc double[RowBuffer.StackLength], row.Length);
        int known = 0;
        for (int column = 0; column < row.Length; column++)
        {
            if (T.IsInfinity(row[column]))
                throw new InvalidInputException($"Column '{ColumnNames[column]}' is infinite. Mark a missing value with NaN.");
            scaled.Span[column] = Schema.Scale(double.CreateTruncating(row[column]), column);
            known += T.IsNaN(row[column]) ? 0 : 1;
        }
        if (known == 0)
            memberships.Fill(1.0 / ClusterCount);
        int label = known == 0 ? -1 : PredictScaled(scaled.Span, memberships);
        GC.KeepAlive(this);
        return label;
    }

    /// <summary>Row after row.</summary>
    private protected virtual double[]? ScaledCenters() => null;

    /// <summary>The row has at least one value, and may be overwritten.</summary>
    internal abstract int PredictScaled(Span<double> row, Span<double> memberships);

    private void CheckWidth(int columns)
    {
        if (columns != ColumnNames.Length)
            throw new InvalidInputException($"The model has {ColumnNames.Length} columns, but was given {columns}.");
    }
}
