using System.Globalization;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using FastCluster.Data;

namespace FastCluster.IO.Tables;

/// <summary>One of a file's columns that share a block in a data set's layout, so that a run of them becomes a data set with no copy.</summary>
internal class BlockColumn<T>(string name, PinnedArena owner, Columns<T> block, int index) : NumericColumn(name)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override Type ValueType => typeof(T);

    private int Index => index;

    public override double this[int row] => double.CreateTruncating(block[row, index]);

    /// <summary>The data set of these columns, if they lie side by side in one block.</summary>
    public static Dataset? TryShare(IReadOnlyList<Column> columns) =>
        columns[0] is BlockColumn<T> first
        && columns.Index().All(entry => entry.Item is BlockColumn<T> own && own.Index == first.Index + entry.Index)
            ? first.Share(columns)
            : null;

    public override string? TextAt(int row) => IsMissing(row) ? null : block[row, index].ToString(null, CultureInfo.InvariantCulture);

    public override void CopyTo<TTarget>(Span<TTarget> target)
    {
        TensorPrimitives.ConvertTruncating<T, TTarget>(block[index], target);
        GC.KeepAlive(owner);
    }

    public override void Write(int row, Span<byte> target) => MemoryMarshal.Write(target, in block[row, index]);

    private Dataset<T> Share(IReadOnlyList<Column> columns) =>
        new Dataset<T>(owner, block.SliceColumns(index, columns.Count), columns.Select(column => column.Name)).Seal();
}
