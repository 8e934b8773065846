using System.Buffers;
using System.Collections.Immutable;
using System.Text.Json.Serialization;
using CommunityToolkit.HighPerformance;
using FastCluster.Data;

namespace FastCluster;

/// <summary>
/// A table of <see cref="float"/> or <see cref="double"/> values, stored column by column. NaN marks a missing value.
/// It holds a copy of what it was built from, and any number of fits may read it at once.
/// </summary>
[JsonConverter(typeof(DatasetJsonConverter))]
public abstract class Dataset
{
    /// <summary>It leaves room below <see cref="int.MaxValue"/>, so that no loop over rows can step past that.</summary>
    internal const int MaxRows = 2_000_000_000;

    private protected Dataset(int rows, int columns, IEnumerable<string>? columnNames)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(columns, 1);
        RowCount = CheckRows(rows);
        ColumnNames = columnNames is null ? [.. Enumerable.Range(0, columns).Select(DefaultName)] : [.. columnNames];
        if (ColumnNames.Length != columns)
            throw new ArgumentException($"There are {ColumnNames.Length} names for {columns} columns.", nameof(columnNames));
        Categories = new IReadOnlyList<string>?[columns];
    }

    /// <summary>The number of rows.</summary>
    public int RowCount { get; private protected set; }

    /// <summary>The number of columns.</summary>
    public int ColumnCount => ColumnNames.Length;

    /// <summary>The columns' names: those given, or <c>column1</c>, <c>column2</c> and so on.</summary>
    public ImmutableArray<string> ColumnNames { get; internal set; }

    /// <summary>For each column: null if it is numeric, or else its categories, whose positions are its values.</summary>
    public IReadOnlyList<IReadOnlyList<string>?> Categories { get; internal set; }

    /// <summary><see cref="float"/> or <see cref="double"/>.</summary>
    public abstract Type ElementType { get; }

    /// <summary>The number of rows that have some values and lack others.</summary>
    public int IncompleteRowCount => Mask.IncompleteRows;

    /// <summary>The number of rows that have no value at all.</summary>
    public int BlankRowCount => Mask.BlankRows;

    internal bool HasCategories => Categories.Any(categories => categories is not null);

    internal MissingMask Mask { get; private protected set; }

    internal RowWeights Weights { get; private protected set; }

    /// <summary>For each row, whether it is blank only because a reader was told to leave it out; empty if none was.</summary>
    internal Buffer<bool> Excluded { get; private protected set; }

    internal int ExcludedRowCount => Excluded.Span.Count(true);

    /// <summary>The camera whose pixels the rows are, if they are.</summary>
    internal DepthCamera? Camera { get; set; }

    /// <summary>How its file was read, if it has one. The engine only hands it on to the model.</summary>
    internal object? Reading { get; set; }

    /// <summary>One value, or NaN where it is missing.</summary>
    /// <param name="row">The row, from 0.</param>
    /// <param name="column">The column, from 0.</param>
    public double this[int row, int column]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)RowCount, nameof(row));
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)column, (uint)ColumnCount, nameof(column));
            return ValueAt(row, column);
        }
    }

    /// <summary>Builds a data set from values laid out row after row.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="values">The rows, one after another.</param>
    /// <param name="columns">The number of values in a row.</param>
    /// <param name="columnNames">A name for each column.</param>
    /// <exception cref="InvalidInputException">A value is infinite, or the last row is short.</exception>
    public static Dataset FromRows<T>(ReadOnlySpan<T> values, int columns, IEnumerable<string>? columnNames = null)
        where T : unmanaged, IFloatingPointIeee754<T> => FromMatrix(values.AsRows(columns), columnNames);

    /// <summary>Builds a data set from rows in any number of pieces, which together may hold more values than one span can.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="values">The rows, one after another. A piece may end within a row.</param>
    /// <param name="columns">The number of values in a row.</param>
    /// <param name="columnNames">A name for each column.</param>
    /// <exception cref="InvalidInputException">A value is infinite, or the last row is short.</exception>
    public static Dataset FromRowSequence<T>(ReadOnlySequence<T> values, int columns, IEnumerable<string>? columnNames = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (values.Length % Rule.Count.Check(columns, nameof(columns)) != 0)
            throw RowViews.ShortRow(values.Length, columns);

        var data = new Dataset<T>(CheckRows(values.Length / columns), columns, columnNames);
        var split = new T[columns];
        for (int row = 0; row < data.RowCount;)
        {
            ReadOnlySpan<T> whole = values.FirstSpan[..(values.FirstSpan.Length / columns * columns)];
            if (whole.IsEmpty)
            {
                values.Slice(0, columns).CopyTo(split);
                whole = split;
            }
            data.WriteRows(row, whole.AsRows(columns));
            row += whole.Length / columns;
            values = values.Slice(whole.Length);
        }
        return data.Seal();
    }

    /// <summary>Builds a data set from a two-dimensional span or array whose rows are the data's rows.</summary>
    /// <inheritdoc cref="FromRows"/>
    public static Dataset FromMatrix<T>(ReadOnlySpan2D<T> values, IEnumerable<string>? columnNames = null)
        where T : unmanaged, IFloatingPointIeee754<T> => FromStrided<T>(values, columnNames);

    /// <summary>Builds a data set of floats, with the columns x, y and z.</summary>
    /// <param name="points">The points.</param>
    /// <exception cref="InvalidInputException">A value is infinite.</exception>
    public static Dataset FromPoints(ReadOnlySpan<Vector3> points) => FromStructs<Vector3, float>(points, 3, 0, ["x", "y", "z"]);

    /// <summary>Builds a data set from some adjacent fields of each struct, such as the coordinates of a coloured point.</summary>
    /// <typeparam name="TPoint">The struct.</typeparam>
    /// <typeparam name="T">The fields' type: <see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="points">A struct for each row.</param>
    /// <param name="columns">The number of fields to take.</param>
    /// <param name="offset">The bytes in a struct before the first of them.</param>
    /// <param name="columnNames">A name for each column.</param>
    /// <exception cref="InvalidInputException">A value is infinite.</exception>
    public static Dataset FromStructs<TPoint, T>(ReadOnlySpan<TPoint> points, int columns, int offset = 0, IEnumerable<string>? columnNames = null)
        where TPoint : unmanaged
        where T : unmanaged, IFloatingPointIeee754<T> => FromStrided(StridedRows<T>.OfFields(points, columns, offset), columnNames);

    /// <summary>Builds a data set from a tensor of shape [rows, columns], with any strides.</summary>
    /// <inheritdoc cref="FromRows"/>
    public static Dataset FromTensor<T>(ReadOnlyTensorSpan<T> values, IEnumerable<string>? columnNames = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (values.Rank != 2)
            throw new ArgumentException($"The tensor has {values.Rank} dimensions; it must have two: rows and columns.", nameof(values));
        var data = new Dataset<T>(CheckRows(values.Lengths[0]), checked((int)values.Lengths[1]), columnNames);
        for (int row = 0; row < data.RowCount; row++)
        {
            for (int column = 0; column < data.ColumnCount; column++)
                data.Values[row, column] = values[row, column];
        }
        return data.Seal();
    }

    /// <summary>Builds a data set from one array for each column.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="columns">The columns, all of one length.</param>
    /// <param name="columnNames">A name for each column.</param>
    /// <exception cref="InvalidInputException">A value is infinite, or the columns differ in length.</exception>
    public static Dataset FromColumns<T>(ReadOnlySpan<ReadOnlyMemory<T>> columns, IEnumerable<string>? columnNames = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var data = new Dataset<T>(columns.IsEmpty ? 0 : columns[0].Length, columns.Length, columnNames);
        for (int column = 0; column < columns.Length; column++)
        {
            if (columns[column].Length != data.RowCount)
                throw new InvalidInputException($"{data.Describe(column)} has {columns[column].Length} values, but the first has {data.RowCount}.");
            columns[column].Span.CopyTo(data.Values[column]);
        }
        return data.Seal();
    }

    /// <summary>Builds the float x, y and z, in metres, of each pixel of a depth frame. An invalid pixel is a blank row.</summary>
    /// <typeparam name="TDepth">Any type of number; usually <see cref="ushort"/> or <see cref="float"/>.</typeparam>
    /// <param name="depth">The frame, row after row.</param>
    /// <param name="camera">The camera that took it.</param>
    /// <exception cref="InvalidInputException">The frame is not of the camera's size.</exception>
    public static Dataset FromDepth<TDepth>(ReadOnlySpan<TDepth> depth, DepthCamera camera)
        where TDepth : unmanaged, INumber<TDepth>
    {
        ArgumentNullException.ThrowIfNull(camera);
        var data = new Dataset<float>(PixelsOf(depth.Length, camera), 3, ["x", "y", "z"]) { Camera = camera };
        new FrameRows<TDepth>(depth, camera).CopyTo(0, data.Values);
        return data.Seal();
    }

    /// <summary>Builds a data set of numeric and categorical columns, for <see cref="Kcmm"/>.</summary>
    /// <param name="columns">The columns, all of one length.</param>
    /// <exception cref="InvalidInputException">A value is infinite, or the columns differ in length.</exception>
    public static Dataset FromMixed(params IReadOnlyList<DatasetColumn> columns)
    {
        var data = FromColumns<double>([.. columns.Select(column => column.Values.AsMemory())], columns.Select(column => column.Name));
        data.Categories = [.. columns.Select(column => column.Categories?.AsReadOnly())];
        return data;
    }

    /// <summary>
    /// The same rows with a weight for each, for DBSCAN, k-means, mixtures and fuzzy clustering. A whole weight is the same as
    /// repeating the row.
    /// </summary>
    /// <param name="weights">Finite numbers, which are copied. Only DBSCAN takes negative ones.</param>
    /// <exception cref="InvalidInputException">A weight is missing or infinite, or there is not one for each row.</exception>
    public abstract Dataset WithWeights(ReadOnlySpan<double> weights);

    /// <summary>Copies the values out, row after row.</summary>
    /// <typeparam name="T">The type to convert them to.</typeparam>
    /// <param name="destination">Room for <see cref="RowCount"/> × <see cref="ColumnCount"/> values.</param>
    public void CopyTo<T>(Span<T> destination)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(destination.Length, (long)RowCount * ColumnCount, nameof(destination));
        if (RowCount > 0)
            CopyRowsTo(destination.AsSpan2D(RowCount, ColumnCount));
    }

    internal void CopyRowsTo<T>(Span2D<T> destination)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int row = 0; row < RowCount; row++)
        {
            for (int column = 0; column < ColumnCount; column++)
                destination[row, column] = T.CreateTruncating(ValueAt(row, column));
        }
    }

    internal static Dataset<T> FromStrided<T>(StridedRows<T> rows, IEnumerable<string>? columnNames)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var data = new Dataset<T>(rows.RowCount, rows.ColumnCount, columnNames);
        data.WriteRows(0, rows);
        return data.Seal();
    }

    internal static string DefaultName(int column) => $"column{column + 1}";

    /// <summary>The column as an error message names it.</summary>
    internal string Describe(int column) => Describe(column, ColumnNames[column]);

    internal static string Describe(int column, string name) => name == DefaultName(column) ? $"Column {column + 1}" : $"Column '{name}'";

    internal InvalidInputException HasNoValue(int column) => new($"{Describe(column)} has no value in any row. Leave it out.");

    internal void RequireNumeric()
    {
        for (int column = 0; column < ColumnCount; column++)
        {
            if (Categories[column] is not null)
                throw new InvalidInputException($"{Describe(column)} is categorical, and this needs numbers.");
        }
    }

    internal static int CheckRows(long rows) =>
        rows <= MaxRows ? (int)rows : throw new InvalidInputException($"There are {rows:N0} rows; the limit is {MaxRows:N0}.");

    private protected abstract double ValueAt(int row, int column);

    internal static int PixelsOf(int values, DepthCamera camera) =>
        values == camera.Width * camera.Height
            ? values
            : throw new InvalidInputException(
                $"The frame has {values:N0} pixels, but the camera's {camera.Width} × {camera.Height} are {camera.Width * camera.Height:N0}."
            );
}
