using Apache.Arrow;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;
using ParquetSharp;
using ParquetSharp.Arrow;
using Column = FastCluster.IO.Tables.Column;
using Table = FastCluster.IO.Tables.Table;

namespace FastCluster.IO.Columnar;

/// <summary>Writes a table as Parquet. A column from a Parquet or Arrow file is copied from there with its type, nested or not.</summary>
internal static class ParquetWriter
{
    private const int BatchRows = 1 << 16;

    public static void Write(PiecewiseTable table, Stream stream, CancellationToken cancellation)
    {
        try
        {
            WritePieces(table, stream, cancellation);
        }
        catch (ParquetException failure)
        {
            throw new InvalidInputException($"The table cannot be written as Parquet ({ArrowTable.CauseOf(failure)}).", failure);
        }
        catch (Exception failure) when (failure is DllNotFoundException or TypeInitializationException)
        {
            throw ArrowTable.NoLibrary(failure);
        }
    }

    private static void WritePieces(PiecewiseTable table, Stream stream, CancellationToken cancellation)
    {
        var forms = new ArrowColumns(table.Pieces.Select(OwnColumns), cancellation);
        FileWriter? writer = null;
        try
        {
            foreach (var piece in table.Pieces)
            {
                var own = OwnColumns(piece);
                var converted = own.Columns.Zip(forms.Of(own)).ToDictionary();
                var schema = SchemaOf(piece, converted);

                // The writer holds a row group in memory until the next begins.
                writer?.NewBufferedRowGroup();
                writer ??= Open(stream, schema);
                WriteBatches(piece, converted, schema, writer, cancellation);
            }
            writer!.Close();
        }
        finally
        {
            writer?.Dispose();
        }
    }

    /// <summary>The table without the columns that are copied.</summary>
    private static Table OwnColumns(Table table) =>
        table with { Columns = [.. table.Columns.Where(column => table.Origin is not ArrowTable || column.Place is null)] };

    private static Apache.Arrow.Schema SchemaOf(Table table, Dictionary<Column, ArrowColumn> converted)
    {
        var names = new HashSet<string>();
        Field FieldOf(Column column, int at)
        {
            string name = Table.UniqueName(column.Name is "" ? Table.DefaultName(at) : column.Name, names);
            if (converted.TryGetValue(column, out var made))
                return new(name, made.Type, nullable: true);
            var original = ((ArrowTable)table.Origin!).Fields[column.Place!.Value];
            return new(name, original.DataType, original.IsNullable, original.Metadata);
        }
        return new([.. table.Columns.Select(FieldOf)], null);
    }

    private static void WriteBatches(
        Table table, Dictionary<Column, ArrowColumn> converted, Apache.Arrow.Schema schema, FileWriter writer, CancellationToken cancellation)
    {
        var origin = table.Origin as ArrowTable;
        int[] places = [.. table.Columns.Except(converted.Keys).Select(column => column.Place!.Value).Order()];
        using var originals = places is [] ? null : origin!.Batches(places).GetEnumerator();
        for (int first = 0, count; first < table.RowCount; first += count)
        {
            cancellation.ThrowIfCancellationRequested();
            count = originals is null ? Math.Min(BatchRows, table.RowCount - first) : originals.MoveNext() ? originals.Current[0].Length : -1;
            if (count < 0 || count > table.RowCount - first)
                throw Source.Changed();

            IArrowArray ArrayOf(Column column) =>
                converted.TryGetValue(column, out var made)
                    ? made.Rows(first, count)
                    : originals!.Current[places.AsSpan().BinarySearch(column.Place!.Value)];

            // The native writer takes over the memory that it is given, so it gets a native copy of its own.
            writer.WriteBufferedRecordBatch(new RecordBatch(schema, [.. table.Columns.Select(ArrayOf)], count).Clone());
        }
    }

    private static FileWriter Open(Stream stream, Apache.Arrow.Schema schema)
    {
        using var builder = new WriterPropertiesBuilder();
        using var arrowBuilder = new ArrowWriterPropertiesBuilder();
        using var properties = builder.Compression(Compression.Snappy).Build();
        using var arrowProperties = arrowBuilder.StoreSchema().Build();
        return new FileWriter(stream, schema, properties, arrowProperties, leaveOpen: true);
    }
}
