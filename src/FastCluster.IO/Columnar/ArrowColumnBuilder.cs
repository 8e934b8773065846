using System.Numerics;
using System.Numerics.Tensors;
using Apache.Arrow;
using Apache.Arrow.Types;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Columnar;

/// <summary>Gathers one flat field's batches into a column: floats stay floats, text becomes codes, and all else doubles.</summary>
internal sealed class ArrowColumnBuilder
{
    /// <summary>A binary value this long is a picture or a document, not a category.</summary>
    private const int LongestBinary = 1024;

    private readonly Field field;
    private readonly ColumnKind kind;
    private readonly int place, rows;
    private readonly float[]? singles;
    private readonly double[]? doubles;
    private TextColumnBuilder? text;
    private int filled;

    public ArrowColumnBuilder(Field field, int place, int rows)
    {
        (this.field, this.place, this.rows, kind) = (field, place, rows, ArrowCells.KindOf(field.DataType));
        if (kind == ColumnKind.Text)
            text = new(rows);
        else if (field.DataType is FloatType)
            singles = new float[rows];
        else
            doubles = new double[rows];
    }

    public static UnreadColumn Unread(Field field, int place) =>
        new(field.Name)
        {
            Kind = ColumnKind.Nested,
            Place = place,
            Fault = new($"Column {Quote.Of(field.Name)} holds nested or long binary values, which cannot be clustered."),
        };

    public void Add(IArrowArray array)
    {
        if (array.Length > rows - filled)
            throw new InvalidDataException("it has more rows than the file declares");

        if (singles is not null)
            Copy(((FloatArray)array).Values, array, singles.AsSpan(filled));
        else if (doubles is not null)
            AddNumbers(array, doubles.AsSpan(filled));
        else
            AddText(array);
        filled += array.Length;
    }

    public Tables.Column Build()
    {
        if (filled < rows)
            throw new InvalidDataException("it has fewer rows than the file declares");
        if (singles is not null)
            return new NumberColumn<float>(field.Name, singles) { Place = place };
        if (doubles is not null)
            return new NumberColumn<double>(field.Name, doubles) { Kind = kind, Place = place };
        return text?.Build(field.Name, place) ?? (Tables.Column)Unread(field, place);
    }

    private static void Copy<TFrom, TTo>(ReadOnlySpan<TFrom> values, IArrowArray array, Span<TTo> target)
        where TFrom : INumberBase<TFrom>
        where TTo : IFloatingPointIeee754<TTo>
    {
        TensorPrimitives.ConvertTruncating(values, target);
        for (int row = 0; array.NullCount != 0 && row < values.Length; row++)
        {
            if (array.IsNull(row))
                target[row] = TTo.NaN;
        }
    }

    private static void AddNumbers(IArrowArray array, Span<double> target)
    {
        switch (array)
        {
            case DoubleArray values:
                Copy(values.Values, array, target);
                break;
            case Int64Array values:
                Copy(values.Values, array, target);
                break;
            case Int32Array values:
                Copy(values.Values, array, target);
                break;
            default:
                for (int row = 0; row < array.Length; row++)
                    target[row] = ArrowCells.NumberAt(array, row);
                break;
        }
    }

    private void AddText(IArrowArray array)
    {
        for (int row = 0; text is not null && row < array.Length; row++)
        {
            if (ArrowCells.TextAt(array, row) is not { } cell)
                continue;
            if (cell.Length > (ArrowCells.IsBinary(field.DataType) ? LongestBinary : Limits.CellLength))
                text = null;
            text?.Set(filled + row, cell);
        }
    }
}
