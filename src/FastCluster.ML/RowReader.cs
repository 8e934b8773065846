using System.Globalization;
using System.Numerics;
using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace FastCluster.ML;

/// <summary>One value of a row: a column of a data view, or one slot of a vector in it.</summary>
internal readonly record struct Slot(string Name, bool IsCategory, bool IsSingle);

/// <summary>Reads some columns of a data view's current row as numbers.</summary>
internal sealed class RowReader
{
    private readonly List<(int Start, Action<Span<double>> Read)> readers = [];
    private readonly DataViewRow row;
    private readonly Func<int, string, double> codeOf;

    /// <param name="row">A row or a cursor, in which the columns are active.</param>
    /// <param name="columns">The columns.</param>
    /// <param name="frame">The view, if it is a data frame. Its cursors give a null as zero, so it must be asked itself.</param>
    /// <param name="codeOf">The number for a category in a slot.</param>
    public RowReader(DataViewRow row, IEnumerable<DataViewSchema.Column> columns, DataFrame? frame, Func<int, string, double> codeOf)
    {
        (this.row, this.codeOf) = (row, codeOf);
        int start = 0;
        foreach (var column in columns)
        {
            var read = ReaderOf(column, start);
            var nullable = frame?.Columns[column.Index] is { NullCount: > 0 } own ? own : null;
            readers.Add((start, nullable is null ? read : OrGap(read, nullable)));
            start += SlotsOf(column).Count();
        }
    }

    public static DataViewSchema.Column[] Find(DataViewSchema schema, string[] names) =>
        Array.ConvertAll(names, name => schema.GetColumnOrNull(name) ?? throw new InvalidInputException($"There is no column '{name}'."));

    public static IEnumerable<Slot> SlotsOf(DataViewSchema.Column column)
    {
        var item = ItemTypeOf(column);
        var slot = new Slot(column.Name, item is TextDataViewType or KeyDataViewType, item.RawType == typeof(float));
        if (!slot.IsCategory && item is not (NumberDataViewType or BooleanDataViewType) || column.Type is VectorDataViewType { IsKnownSize: false })
        {
            throw new InvalidInputException(
                $"Column '{column.Name}' is of type {column.Type}. It must hold numbers or categories, as many in each row."
            );
        }

        return column.Type is VectorDataViewType vector
            ? Enumerable.Range(0, vector.Size).Select(at => slot with { Name = $"{slot.Name}.{at}" })
            : [slot];
    }

    public void Read(Span<double> values)
    {
        foreach (var (start, read) in readers)
            read(values[start..]);
    }

    private static DataViewType ItemTypeOf(DataViewSchema.Column column) => (column.Type as VectorDataViewType)?.ItemType ?? column.Type;

    private Action<Span<double>> OrGap(Action<Span<double>> read, DataFrameColumn column) =>
        values =>
        {
            if (column[row.Position] is null)
                values[0] = double.NaN;
            else
                read(values);
        };

    private Action<Span<double>> ReaderOf(DataViewSchema.Column column, int start) =>
        Type.GetTypeCode(ItemTypeOf(column).RawType) switch
        {
            TypeCode.Single => OfNumbers<float>(column, start),
            TypeCode.Double => OfNumbers<double>(column, start),
            TypeCode.SByte => OfNumbers<sbyte>(column, start),
            TypeCode.Byte => OfNumbers<byte>(column, start),
            TypeCode.Int16 => OfNumbers<short>(column, start),
            TypeCode.UInt16 => OfNumbers<ushort>(column, start),
            TypeCode.Int32 => OfNumbers<int>(column, start),
            TypeCode.UInt32 => OfNumbers<uint>(column, start),
            TypeCode.Int64 => OfNumbers<long>(column, start),
            TypeCode.UInt64 => OfNumbers<ulong>(column, start),
            TypeCode.Boolean => Of<bool>(column, (flag, _) => flag ? 1 : 0),
            _ => Of<ReadOnlyMemory<char>>(column, (text, at) => text.IsEmpty ? double.NaN : codeOf(start + at, text.ToString())),
        };

    private Action<Span<double>> OfNumbers<T>(DataViewSchema.Column column, int start)
        where T : INumber<T> =>
        ItemTypeOf(column) is KeyDataViewType
            ? Of<T>(column, (key, at) => T.IsZero(key) ? double.NaN : codeOf(start + at, key.ToString(null, CultureInfo.InvariantCulture)))
            : Of<T>(column, (number, _) => double.CreateTruncating(number));

    private Action<Span<double>> Of<T>(DataViewSchema.Column column, Func<T, int, double> convert)
    {
        if (column.Type is not VectorDataViewType { Size: var size })
        {
            var (getItem, item) = (row.GetGetter<T>(column), default(T)!);
            return values =>
            {
                getItem(ref item);
                values[0] = convert(item, 0);
            };
        }

        var (getVector, vector, items) = (row.GetGetter<VBuffer<T>>(column), default(VBuffer<T>), new T[size]);
        return values =>
        {
            getVector(ref vector);
            vector.CopyTo(items);
            for (int at = 0; at < items.Length; at++)
                values[at] = convert(items[at], at);
        };
    }
}
