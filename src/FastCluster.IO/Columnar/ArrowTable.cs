using System.Text.RegularExpressions;
using Apache.Arrow;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;
using Column = FastCluster.IO.Tables.Column;
using Table = FastCluster.IO.Tables.Table;

namespace FastCluster.IO.Columnar;

/// <summary>Opens a file, with or without checking its pages against their checksums.</summary>
internal delegate IArrowFile ArrowOpener(bool checksPages);

/// <summary>A table from a Parquet or Arrow file. A column that cannot be read is an error only if it is used.</summary>
internal sealed partial class ArrowTable(string format, ArrowOpener open, IReadOnlyList<Field> fields, CancellationToken cancellation) : ITableOrigin
{
    public IReadOnlyList<Field> Fields => fields;

    public static IEnumerable<Table> Read(string format, ArrowOpener open, PieceLimits? pieces, CancellationToken cancellation) =>
        pieces is null ? [ReadWhole(format, open, cancellation)] : ReadPieces(format, open, pieces.PieceBytes, cancellation);

    public static InvalidInputException NoLibrary(Exception failure) =>
        new("Parquet needs the ParquetSharpNative library, which is not beside the program or not built for this system.", failure);

    /// <summary>A library's message, without the name of the C++ type that carried it.</summary>
    public static string CauseOf(Exception failure) =>
        LibraryFailure.FirstLine(Carried().Match(failure.Message) is { Success: true } match ? match.Groups[1].Value : failure.Message);

    public IEnumerable<string[]> Cells(IReadOnlyList<int> places)
    {
        string[] cells = new string[fields.Count];
        foreach (var arrays in Batches(places))
        {
            for (int row = 0; row < arrays[0].Length; row++)
            {
                for (int at = 0; at < arrays.Length; at++)
                    cells[places[at]] = TextAt(arrays[at], row) ?? "";
                yield return cells;
            }
        }
    }

    /// <summary>Reads the file again. Each run of rows is valid until the next is asked for.</summary>
    public IEnumerable<IArrowArray[]> Batches(IReadOnlyList<int> places)
    {
        using var file = Decoding(format, () => open(checksPages: false));
        using var batches = file.Batches(places).GetEnumerator();
        while (Decoding(format, batches.MoveNext))
        {
            using var batch = batches.Current;
            cancellation.ThrowIfCancellationRequested();
            yield return batch.Arrays;
        }
    }

    private static Table ReadWhole(string format, ArrowOpener open, CancellationToken cancellation) => Decoding(format, () =>
    {
        using var file = open(checksPages: true);
        Limits.CheckColumns(file.Fields.Count);
        int rows = Limits.CheckRows(file.CountRows(), 0, 0);
        int[] flat = [.. Enumerable.Range(0, file.Fields.Count).Where(place => ArrowCells.KindOf(file.Fields[place].DataType) != ColumnKind.Nested)];
        Limits.CheckFits(rows, Math.Max(flat.Length, 1));

        var origin = new ArrowTable(format, open, file.Fields, cancellation);
        var groups = flat.Chunk(Math.Min(file.ColumnsAtOnce, flat.Length + 1));
        var read = flat.Zip(groups.SelectMany(places => origin.ReadOrExplain(file, places, rows))).ToDictionary();
        var columns = file.Fields.Select((field, place) => read.GetValueOrDefault(place) ?? ArrowColumnBuilder.Unread(field, place));
        return new Table(format, rows, [.. columns]) { Origin = origin };
    });

    private static IEnumerable<Table> ReadPieces(string format, ArrowOpener open, int pieceBytes, CancellationToken cancellation)
    {
        using var file = Decoding(format, () => open(checksPages: true));
        using var batches = file.Batches([.. Enumerable.Range(0, file.Fields.Count)]).GetEnumerator();
        using var held = new HeldBatches(file.Fields);
        try
        {
            for (bool hasMore = Decoding(format, batches.MoveNext), isFirst = true; hasMore || isFirst; isFirst = false)
            {
                for (held.Clear(); hasMore && held.Bytes < pieceBytes; hasMore = Decoding(format, batches.MoveNext))
                    held.Add(batches.Current);
                yield return ReadWhole(format, _ => held, cancellation);
            }
        }
        finally
        {
            held.Clear();
        }
    }

    private static InvalidInputException Damaged(string format, Exception failure) => LibraryFailure.Damaged(format, CauseOf(failure), failure);

    private static T Decoding<T>(string format, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception failure) when (LibraryFailure.IsDamage(failure))
        {
            throw failure is DllNotFoundException or TypeInitializationException ? NoLibrary(failure) : Damaged(format, failure);
        }
    }

    [GeneratedRegex(@"\(message: '(.*)'\)$", RegexOptions.Singleline)]
    private static partial Regex Carried();

    private string? TextAt(IArrowArray array, int row)
    {
        try
        {
            return ArrowCells.TextAt(array, row);
        }
        catch (Exception failure) when (LibraryFailure.IsDamage(failure))
        {
            throw Damaged(format, failure);
        }
    }

    /// <summary>If the columns fail together, each is tried alone.</summary>
    private Column[] ReadOrExplain(IArrowFile file, int[] places, int rows, bool checksPages = true)
    {
        try
        {
            return ReadColumns(file, places, rows);
        }
        catch (Exception failure) when (LibraryFailure.IsDamage(failure) || failure is InvalidInputException)
        {
            if (places is not [var place])
                return [.. places.SelectMany(one => ReadOrExplain(file, [one], rows))];

            string name = Quote.Of(fields[place].Name);
            if (checksPages && failure.Message.Contains("checksum", StringComparison.Ordinal))
            {
                using var unverified = open(checksPages: false);
                var column = ReadOrExplain(unverified, places, rows, checksPages: false)[0];
                column.Notes = [$"Column {name} fails its checksum, so some of its values may be wrong; --ignore leaves it out."];
                return [column];
            }

            string problem = $"Column {name} cannot be read ({CauseOf(failure)}). Leave it out with --ignore.";
            return [new UnreadColumn(fields[place].Name) { Kind = ArrowCells.KindOf(fields[place].DataType), Fault = new(problem) }];
        }
    }

    private Column[] ReadColumns(IArrowFile file, int[] places, int rows)
    {
        ArrowColumnBuilder[] builders = [.. places.Select(place => new ArrowColumnBuilder(fields[place], place, rows))];
        foreach (var next in file.Batches(places))
        {
            using var batch = next;
            cancellation.ThrowIfCancellationRequested();
            for (int at = 0; at < builders.Length; at++)
                builders[at].Add(batch.Arrays[at]);
        }
        return [.. builders.Select(builder => builder.Build())];
    }
}
