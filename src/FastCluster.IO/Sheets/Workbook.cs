using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using FastCluster.IO.Cells;
using FastCluster.IO.Files;
using FastCluster.IO.Layout;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Sheets;

/// <summary>An Excel workbook. One sheet's cells are turned into text, and then laid out and typed as a text table's are.</summary>
internal static class Workbook
{
    /// <summary>A sheet's XML packs to about a tenth.</summary>
    private const long MostPacking = 200, SmallPart = 1 << 25;

    /// <summary>The library visits every cell up to the farthest one, however few are in use.</summary>
    private const long MostCells = 200_000_000;

    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static bool Recognizes(ReadOnlySpan<byte> head) => head is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    public static Table Read(Source source, ReadOptions options)
    {
        var (name, rows) = ReadSheet(source, options);
        rows.RemoveAll(row => row.Line <= options.SkipLines);
        options = options with { DecimalMark = options.DecimalMark ?? '.' };
        return ColumnTyping.Read($"Excel sheet {Quote.Of(name)}", new SheetGrid(rows, options), options);
    }

    private static (string Name, List<TextRecord> Rows) ReadSheet(Source source, ReadOptions options)
    {
        try
        {
            using var stream = source.OpenSeekable();
            if (source.Head(1) is [(byte)'P'])
                CheckArchive(stream);

            using var reader = ExcelReaderFactory.CreateReader(stream);
            MoveToSheet(reader, options);
            return (reader.Name, ReadRows(reader, options.DecimalMark ?? '.', source.Cancellation));
        }
        catch (Exception failure) when (LibraryFailure.IsDamage(failure))
        {
            throw LibraryFailure.Damaged("a workbook", failure.Message, failure);
        }
    }

    private static void CheckArchive(Stream stream)
    {
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true))
        {
            if (!archive.Entries.Any(part => part.Name.StartsWith("workbook.", StringComparison.OrdinalIgnoreCase)))
                throw new InvalidInputException("It is a zip archive, but no Excel workbook. Unpack it, or save the table as .xlsx or CSV.");
            if (archive.Entries.Sum(part => part.Length) is > SmallPart and var unpacked && unpacked > MostPacking * stream.Length)
                throw new InvalidInputException($"It unpacks to {unpacked / 1e6:N0} MB, over {MostPacking} times its size, which is the limit.");
        }
        stream.Position = 0;
    }

    private static void MoveToSheet(IExcelDataReader reader, ReadOptions options)
    {
        var sheets = new List<(string Name, bool IsShown)>();
        do
        {
            sheets.Add((reader.Name, reader.VisibleState is null or "visible" && reader.FieldCount > 0));
        }
        while (reader.NextResult());

        string Listed(IEnumerable<(string Name, bool)> some) => string.Join(", ", some.Take(20).Select(sheet => Quote.Of(sheet.Name)));
        int chosen = Math.Max(sheets.FindIndex(sheet => sheet.IsShown), 0);
        if (options.Sheet is { } wanted)
        {
            chosen = sheets.FindIndex(sheet => sheet.Name.Equals(wanted, StringComparison.OrdinalIgnoreCase));
            if (chosen < 0 && int.TryParse(wanted, CultureInfo.InvariantCulture, out int number) && number >= 1 && number <= sheets.Count)
                chosen = number - 1;
            if (chosen < 0)
                throw new InvalidInputException($"There is no sheet {Quote.Of(wanted)}. It has {Listed(sheets)}.");
        }
        else if (sheets.FindAll(sheet => sheet.IsShown) is [var first, _, ..] shown)
        {
            options.OnNote?.Invoke($"Reading sheet {Quote.Of(first.Name)}; --sheet chooses another: {Listed(shown.Skip(1))}.");
        }

        reader.Reset();
        for (int skipped = 0; skipped < chosen; skipped++)
            reader.NextResult();
    }

    /// <summary>The rows that have anything, each up to its last cell.</summary>
    private static List<TextRecord> ReadRows(IExcelDataReader reader, char decimalMark, CancellationToken cancellation)
    {
        if ((long)reader.RowCount * reader.FieldCount > MostCells)
            throw new InvalidInputException($"Its sheet spans {reader.RowCount:N0} × {reader.FieldCount:N0} cells, over {MostCells:N0}.");

        var rows = new List<TextRecord>();
        string[] cells = new string[reader.FieldCount];
        for (int line = 1; reader.Read(); line++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int column = 0; column < cells.Length; column++)
                cells[column] = SheetCell.TextOf(reader, column, decimalMark);
            if (Array.FindLastIndex(cells, cell => cell is not "") is >= 0 and var last)
                rows.Add(new(line, cells[..(last + 1)]));
        }
        return rows;
    }
}
