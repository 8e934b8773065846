using Apache.Arrow;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;
using Column = FastCluster.IO.Tables.Column;
using Table = FastCluster.IO.Tables.Table;

namespace FastCluster.IO.Columnar;

/// <summary>A table from a Parquet or Arrow file. A column that cannot be read is an error only if it is used.</summary>
internal sealed class ArrowTable(string format, Func<IArrowFile> open, IReadOnlyList<Field> fields, CancellationToken cancellation) : ITableOrigin
{
    public IReadOnlyList<Field> Fields => fields;

    public static Table Read(string format, Func<IArrowFile> open, CancellationToken cancellation) => Decoding(format, () =>
    {
        using var file = open();
        Limits.CheckColumns(file.Fields.Count);
        int rows = Limits.CheckRows(file.CountRows(), 0, 0);
        int[] flat = [.. Enumerable.Range(0, file.Fields.Count).Where(place => ArrowCells.KindOf(file.Fields[place].DataType) != ColumnKind.Nested)];
        Limits.CheckFits(rows, Math.Max(flat.Length, 1));

        var origin = new ArrowTable(format, open, file.Fields, cancellation);
        var read = flat.Zip(flat.Chunk(Math.Min(file.ColumnsAtOnce, flat.Length + 1)).SelectMany(places => origin.ReadColumns(file, places, rows))).ToDictionary();
        return new Table(format, rows, [.. file.Fields.Select((field, place) => read.GetValueOrDefault(place) ?? ArrowColumnBuilder.Unread(field, place))])
        {
            Origin = origin,
        };
    });

    public IEnumerable<string[]> Cells(IReadOnlyList<int> places)
    {
        string[] cells = new string[fields.Count];
        foreach (var arrays in Batches(places))
        {
            for (int row = 0; row < arrays[0].Length; row++)
            {
                for (int at = 0; at < arrays.Length; at++)
                    cells[places[at]] = ArrowCells.TextAt(arrays[at], row) ?? "";
                yield return cells;
            }
        }
    }

    /// <summary>Reads the file again.</summary>
    public IEnumerable<IArrowArray[]> Batches(IReadOnlyList<int> places)
    {
        using var file = Decoding(format, open);
        using var batches = file.Batches(places).GetEnumerator();
        while (Decoding(format, batches.MoveNext))
        {
            cancellation.ThrowIfCancellationRequested();
            yield return batches.Current;
        }
    }

    private static bool IsDamage(Exception failure) =>
        failure is not (InvalidInputException or OperationCanceledException or UnauthorizedAccessException or OutOfMemoryException);

    private static string CauseOf(Exception failure) => failure.Message.Split('\n')[0].TrimEnd('.', '\r');

    private static T Decoding<T>(string format, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (TypeInitializationException failure)
        {
            throw NoLibrary(failure);
        }
        catch (DllNotFoundException failure)
        {
            throw NoLibrary(failure);
        }
        catch (Exception failure) when (IsDamage(failure))
        {
            throw new InvalidInputException($"It cannot be read as {format}; it may be truncated, damaged or encrypted ({CauseOf(failure)}).", failure);
        }
    }

    public static InvalidInputException NoLibrary(Exception failure) =>
        new("Parquet needs the ParquetSharpNative library, which is not beside the program or not built for this system.", failure);

    private Column[] ReadColumns(IArrowFile file, int[] places, int rows)
    {
        try
        {
            ArrowColumnBuilder[] builders = [.. places.Select(place => new ArrowColumnBuilder(fields[place], place, rows))];
            foreach (var arrays in file.Batches(places))
            {
                cancellation.ThrowIfCancellationRequested();
                for (int at = 0; at < builders.Length; at++)
                    builders[at].Add(arrays[at]);
            }
            return [.. builders.Select(builder => builder.Build())];
        }
        catch (Exception failure) when (IsDamage(failure) || failure is InvalidInputException)
        {
            if (places is not [var place])
                return [.. places.SelectMany(one => ReadColumns(file, [one], rows))];

            string problem = $"Column {Quote.Of(fields[place].Name)} cannot be read ({CauseOf(failure)}). Leave it out with --ignore.";
            return [new UnreadColumn(fields[place].Name) { Kind = ArrowCells.KindOf(fields[place].DataType), Fault = new(problem) }];
        }
    }
}
