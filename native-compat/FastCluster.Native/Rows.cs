using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Native;

/// <summary>fc_data.</summary>
internal unsafe struct Rows : IInput, ISized
{
    public uint Size;
    public ValueType Type;
    public void* Values;
    public int Count,
        Columns;
    public int* CategoryCounts;
    public long RowStride;
    public double* Weights;

    public static int FirstBytes => 32;

    public readonly int RowCount =>
        Count >= 0 && Columns > 0 && Type is ValueType.Float64 or ValueType.Float32
            ? Count
            : throw new ArgumentException(
                $"The data must be floats or doubles, with at least one column, not {Count} × {Columns} of type {(int)Type}."
            );

    private readonly ReadOnlySpan<double> WeightsIfAny => new(Weights, Weights == null ? 0 : RowCount);

    public readonly StridedRows<T> As<T>()
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        long packed = (long)Columns * sizeof(T);
        if (RowStride != 0 && RowStride < packed)
            throw new ArgumentException($"The row stride is {RowStride} bytes, but a row's values take {packed}.");
        byte* first = RowCount == 0 ? null : Boundary.NotNull((byte*)Values, "values");
        return new(ref Unsafe.AsRef<byte>(first), (nint)(RowStride == 0 ? packed : RowStride), Count, Columns);
    }

    /// <summary>For a few rows, whose weights do not matter.</summary>
    public readonly Dataset ToPlainDataset() =>
        WithCategories(Type == ValueType.Float32 ? Dataset.FromStrided(As<float>(), null) : Dataset.FromStrided(As<double>(), null));

    public readonly Dataset ToDataset(Workspace? workspace, CancellationToken cancellation)
    {
        using var lease = Workspace.Enter(workspace, null, null, cancellation);
        return WithCategories(
            Type == ValueType.Float32
                ? InputCache.Load(new Dataset<float>(RowCount, Columns, null), As<float>(), WeightsIfAny, lease.Scheduler)
                : InputCache.Load(new Dataset<double>(RowCount, Columns, null), As<double>(), WeightsIfAny, lease.Scheduler)
        );
    }

    public readonly ClusterCounts Label(
        Clusterer clusterer,
        Span<int> labels,
        Span<bool> isCore,
        Workspace? workspace,
        CancellationToken cancellation
    )
    {
        if (CategoryCounts != null)
            ToPlainDataset().RequireNumeric();
        using var lease = Workspace.Enter(workspace, null, null, cancellation);
        return Type == ValueType.Float32
            ? clusterer.Count((Dataset<float>)InScratch(lease), labels, isCore, lease.Scheduler)
            : clusterer.Count((Dataset<double>)InScratch(lease), labels, isCore, lease.Scheduler);
    }

    /// <summary>In the workspace's own memory, until its next call.</summary>
    public readonly Dataset InScratch(scoped in Workspace.Lease lease) =>
        Type == ValueType.Float32
            ? lease.Inputs.FromRows(As<float>(), WeightsIfAny, lease.Scheduler)
            : lease.Inputs.FromRows(As<double>(), WeightsIfAny, lease.Scheduler);

    private readonly Dataset WithCategories(Dataset data)
    {
        if (CategoryCounts == null)
            return data;
        int[] counts = new ReadOnlySpan<int>(CategoryCounts, Columns).ToArray();
        for (int column = 0; column < Columns; column++)
        {
            for (int row = 0; counts[column] > 0 && row < Count; row++)
            {
                if (data[row, column] is var code && !double.IsNaN(code) && !(double.IsInteger(code) && code >= 0 && code < counts[column]))
                {
                    throw new InvalidInputException(
                        $"{data.Describe(column)} has {code} in row {row + 1}, which is not a code from 0 to {counts[column] - 1}."
                    );
                }
            }
        }
        data.Categories =
        [
            .. counts.Select(count =>
                count <= 0 ? null : Enumerable.Range(0, count).Select(code => code.ToString(CultureInfo.InvariantCulture)).ToArray()
            ),
        ];
        return data;
    }
}
