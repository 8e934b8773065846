using System.Numerics;
using System.Numerics.Tensors;
using System.Text.Json.Serialization;
using CommunityToolkit.HighPerformance;

namespace FastCluster.Data;

/// <summary>The storage behind a <see cref="Dataset"/>. Its maker fills <see cref="Values"/>, then calls <see cref="Seal"/>.</summary>
[JsonConverter(typeof(DatasetJsonConverter))]
internal sealed class Dataset<T> : Dataset
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Values transposed at a time: few enough to stay in the first-level cache for every column's pass.</summary>
    private const int TransposeValues = 4096;

    private Arena memory;

    public Dataset(int rows, int columns, IEnumerable<string>? columnNames)
        : this(new PinnedArena(), default, rows, columns, columnNames) => Values = memory.RentColumns<T>(rows, columns);

    /// <summary>Shares values that <paramref name="owner"/> holds, to spare a large file a second copy.</summary>
    public Dataset(PinnedArena owner, Columns<T> values, IEnumerable<string> columnNames)
        : this(owner, values, values.Rows, values.Count, columnNames) { }

    private Dataset(PinnedArena owner, Columns<T> values, int rows, int columns, IEnumerable<string>? columnNames)
        : base(rows, columns, columnNames)
    {
        if (typeof(T) != typeof(float) && typeof(T) != typeof(double))
            throw new NotSupportedException($"A data set holds float or double values, not {typeof(T).Name}.");
        (memory, Values) = (owner, values);
        Mask = MissingMask.Complete(columns);
    }

    /// <summary>A copy of some points, without names.</summary>
    public static Dataset<T> CopyOf(Columns<T> points)
    {
        var copy = new Dataset<T>(points.Rows, points.Count, null);
        points.CopyTo(copy.Values);
        return copy.Seal();
    }

    public override Type ElementType => typeof(T);

    /// <summary>The values. The view does not keep this object alive.</summary>
    public Columns<T> Values { get; private set; }

    /// <summary>Takes new room for any number of rows. The values must then be written and sealed again.</summary>
    public void MoveTo(Arena arena, int rows)
    {
        (memory, RowCount) = (arena, CheckRows(rows));
        Values = arena.RentColumns<T>(rows, ColumnCount);
    }

    /// <summary>Stores rows from <paramref name="firstRow"/> on.</summary>
    public void WriteRows(int firstRow, ReadOnlySpan2D<T> rows)
    {
        for (int first = 0, step = Math.Max(16, TransposeValues / ColumnCount); first < rows.Height; first += step)
        {
            var target = Values.Slice(firstRow + first, Math.Min(step, rows.Height - first));
            var source = rows.RowRange(first, target.Rows);
            for (int column = 0; column < target.Count; column++)
                source.GetColumn(column).CopyTo(target[column]);
        }
    }

    /// <summary>Refuses infinities and records which values are missing.</summary>
    public Dataset<T> Seal()
    {
        bool complete = true;
        for (int column = 0; column < ColumnCount && RowCount > 0; column++)
        {
            ReadOnlySpan<T> values = Values[column];
            if (TensorPrimitives.IsFiniteAll(values))
                continue;
            complete = false;
            if (TensorPrimitives.IsInfinityAny(values))
            {
                throw new InvalidInputException(
                    $"{Describe(column)} is infinite in row {values.IndexOfAny(T.PositiveInfinity, T.NegativeInfinity) + 1}. Mark a missing value with NaN."
                );
            }
        }
        Mask = complete ? MissingMask.Complete(ColumnCount) : MissingMask.Scan(Values, memory);
        return this;
    }

    private protected override double ValueAt(int row, int column)
    {
        double value = double.CreateTruncating(Values[row, column]);
        GC.KeepAlive(this);
        return value;
    }
}
