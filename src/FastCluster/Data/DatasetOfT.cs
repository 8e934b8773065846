using System.Text.Json.Serialization;

namespace FastCluster.Data;

/// <summary>The storage behind a <see cref="Dataset"/>. Its maker fills <see cref="Values"/>, then calls <see cref="Seal"/>.</summary>
[JsonConverter(typeof(DatasetJsonConverter))]
internal sealed class Dataset<T> : Dataset
    where T : unmanaged, IFloatingPointIeee754<T>
{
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

    /// <summary>Room for values that last only as long as the arena's memory. They must then be written and sealed.</summary>
    public static Dataset<T> In(Arena arena, int rows, int columns, IEnumerable<string>? columnNames = null)
    {
        var data = new Dataset<T>(0, columns, columnNames);
        data.MoveTo(arena, rows);
        return data;
    }

    public override Type ElementType => typeof(T);

    /// <summary>The values. The view does not keep this object alive.</summary>
    public Columns<T> Values { get; private set; }

    /// <summary>Takes new room for any number of rows. The values must then be written and sealed again.</summary>
    public void MoveTo(Arena arena, int rows)
    {
        (memory, RowCount, Weights) = (arena, CheckRows(rows), default);
        Values = arena.RentColumns<T>(rows, ColumnCount);
    }

    /// <summary>Stores rows from <paramref name="firstRow"/> on.</summary>
    public void WriteRows(int firstRow, StridedRows<T> rows) => rows.CopyTo(0, Values.Slice(firstRow, rows.RowCount));

    /// <summary>Room for other values under the same names and weights. They must then be written and sealed.</summary>
    public Dataset<T> WithRoomForValues()
    {
        var other = new Dataset<T>(RowCount, ColumnCount, ColumnNames) { Categories = Categories };
        if (!Weights.IsEmpty)
            other.Weigh(Weights.Values);
        return other;
    }

    /// <summary>Keeps a copy of the weights. The values must have been sealed.</summary>
    public void Weigh(ReadOnlySpan<double> weights) => Weights = new(weights, this, memory);

    /// <summary>Makes blank the rows that are not kept, and remembers which of them had a value. The values must then be sealed.</summary>
    public void KeepOnly(ReadOnlySpan<bool> kept)
    {
        Excluded = memory.Rent(RowCount, false);
        for (int column = 0; column < ColumnCount; column++)
        {
            Span<T> values = Values[column];
            for (int row = 0; row < values.Length; row++)
                (Excluded[row], values[row]) = kept[row] ? (false, values[row]) : (Excluded[row] || !T.IsNaN(values[row]), T.NaN);
        }
    }

    public override Dataset WithWeights(ReadOnlySpan<double> weights)
    {
        var weighted = (Dataset<T>)MemberwiseClone();
        weighted.memory = new PinnedArena { Companion = memory };
        weighted.Weigh(weights);
        return weighted;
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
                int row = values.IndexOfAny(T.PositiveInfinity, T.NegativeInfinity);
                throw new InvalidInputException($"{Describe(column)} is infinite in row {row + 1}. Mark a missing value with NaN.");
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
