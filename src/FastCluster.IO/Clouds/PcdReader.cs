using System.Globalization;
using FastCluster.IO.Binary;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Clouds;

/// <summary>The Point Cloud Library's PCD format: ascii, binary and binary_compressed.</summary>
internal static class PcdReader
{
    private const string Padding = "_";

    public static IEnumerable<Table> Read(Source source, PieceLimits? pieces)
    {
        using var stream = source.Open();
        var text = new CloudText(stream);
        var header = new Dictionary<string, string[]>();
        while (!header.ContainsKey("DATA"))
        {
            string[] words = text.NextHeaderWords("DATA");
            header[words[0].ToUpperInvariant()] = words[1..];
        }
        var fields = ReadFields(header, text);
        var shape = ReadShape(header, text);
        long points = (long)shape.Width * shape.Height,
            left = source.Length - text.Offset;
        string encoding = string.Join(' ', header["DATA"]).ToLowerInvariant();
        fields = SettleZeroCounts(
            fields,
            encoding == "ascii",
            hasRoom: encoding == "binary" && left / Math.Max(points, 1) == fields.Sum(field => Math.Max(field.Bytes, field.Size))
        );
        long stored = fields.Sum(field => field.IsPadding ? 0 : field.Bytes);
        var runs = encoding switch
        {
            "ascii" => PieceLimits.Runs(pieces, points, 2L * fields.Sum(field => field.IsPadding ? 0 : field.Count), left + 1, "points"),
            "binary" => PieceLimits.Runs(pieces, points, fields.Sum(field => field.Bytes), left, "points"),
            "binary_compressed" => PieceLimits.Runs(null, points, stored, left * Lzf.MaxRatio, "points"),
            _ => throw new InvalidInputException($"Its DATA line says {Quote.Of(encoding)}; it must be ascii, binary or binary_compressed."),
        };
        if (encoding == "binary_compressed")
            pieces?.CheckWhole(3.0 * points * stored, "Compressed PCD");

        foreach (var run in runs)
        {
            fields.ForEach(field => field.Allocate(run.Count));
            if (encoding == "ascii")
                ReadAscii(text, fields, run, source.Cancellation);
            else if (encoding == "binary")
                ReadBinary(stream, fields, run.Count, source.Cancellation);
            else if (run.Count > 0)
                ReadCompressed(stream, fields, run.Count, left);
            yield return new($"PCD ({encoding})", run.Count, [.. fields.SelectMany(field => field.Columns)]) { Cloud = shape };
        }
    }

    private static List<Field> ReadFields(Dictionary<string, string[]> header, CloudText text)
    {
        string[] names = header.GetValueOrDefault("FIELDS") ?? header.GetValueOrDefault("COLUMNS") ?? [];
        if (names.All(name => name == Padding))
            throw new InvalidInputException("Its header names no FIELDS.");
        string[] PerField(string key, string usual) =>
            header.GetValueOrDefault(key, [.. names.Select(_ => usual)]) is var words && words.Length == names.Length
                ? words
                : throw new InvalidInputException($"Its header has {names.Length} FIELDS but {words.Length} entries under {key}.");
        string[] sizes = PerField("SIZE", "4"),
            types = PerField("TYPE", "F"),
            counts = PerField("COUNT", "1");
        Limits.CheckColumns(counts.Sum(count => Math.Min(text.Count(count), int.MaxValue)));
        return
        [
            .. names.Select(
                (name, i) =>
                    types[i] is [var kind]
                    && sizes[i] is [var size]
                    && NumberColumn.Supports(char.ToLowerInvariant(kind), size - '0')
                        ? new Field(name, char.ToLowerInvariant(kind), size - '0', (int)text.Count(counts[i]))
                        : throw new InvalidInputException(
                            $"Field {Quote.Of(name)} has TYPE {Quote.Of(types[i])}, SIZE {Quote.Of(sizes[i])} and COUNT {counts[i]}, which PCD does not define."
                        )
            ),
        ];
    }

    /// <summary>
    /// Old converters wrote a count of 0 for a single value, and others write it for a field that is not there. Text has room for either,
    /// since padding there may be left out.
    /// </summary>
    private static List<Field> SettleZeroCounts(List<Field> fields, bool isText, bool hasRoom)
    {
        bool areSingle = hasRoom || fields.Exists(field => field.Count == 0 && CloudShape.Axes.Contains(field.Name));
        return
        [
            .. fields
                .Where(field => field.Count > 0 || areSingle || isText)
                .Select(field => field.Count > 0 ? field : field with { Count = 1, Name = areSingle ? field.Name : Padding }),
        ];
    }

    private static CloudShape ReadShape(Dictionary<string, string[]> header, CloudText text)
    {
        int? Entry(string key) => header.GetValueOrDefault(key) is [var word, ..] ? Limits.CheckRows(text.Count(word), 0, 0, "points") : null;
        int? points = Entry("POINTS");
        int height = Entry("HEIGHT") ?? 1,
            width = Entry("WIDTH") ?? points ?? throw new InvalidInputException("Its header gives neither WIDTH nor POINTS.");
        if (points is not null && points != (long)width * height)
            throw new InvalidInputException($"Its header declares {points:N0} POINTS, but WIDTH × HEIGHT is {(long)width * height:N0}.");
        return new CloudShape(
            width,
            height,
            header.GetValueOrDefault("VIEWPOINT") is { Length: 7 } pose ? string.Join(' ', pose) : CloudShape.Origin
        );
    }

    private static void ReadAscii(CloudText text, List<Field> fields, RowRun run, CancellationToken cancellation)
    {
        int padded = fields.Sum(field => field.Count),
            unpadded = fields.Sum(field => field.Columns.Length);
        for (int row = 0; row < run.Count; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            string[] words = text.NextPoint(row, run);
            if (words.Length != padded && words.Length != unpadded)
                throw new InvalidInputException($"Line {text.Line} has {words.Length} values; {unpadded} were expected.");
            int next = 0;
            foreach (var field in fields)
            {
                next += field.IsPadding && words.Length == padded ? field.Count : 0;
                foreach (var column in field.Columns)
                    text.Parse(column, row, field.IsPackedColor ? ColorBits(words[next++]) : words[next++]);
            }
        }
    }

    /// <summary>Writers print a packed colour either as its bits or as the float that they spell.</summary>
    private static string ColorBits(string word) =>
        word.AsSpan().ContainsAnyExceptInRange('0', '9') && float.TryParse(word, CultureInfo.InvariantCulture, out float spelled)
            ? BitConverter.SingleToUInt32Bits(spelled).ToString(CultureInfo.InvariantCulture)
            : word;

    private static void ReadBinary(Stream stream, List<Field> fields, int rows, CancellationToken cancellation)
    {
        var places = new List<(NumberColumn, int)>();
        int offset = 0;
        foreach (var field in fields)
        {
            places.AddRange(field.Columns.Select((column, element) => (column, offset + element * field.Size)));
            offset += field.Bytes;
        }
        Records.Read(stream, rows, offset, places, bigEndian: false, cancellation);
    }

    /// <summary>The data is stored a field at a time, and padding is usually left out.</summary>
    private static void ReadCompressed(Stream stream, List<Field> fields, int rows, long bytesLeft)
    {
        using var reader = new BinaryReader(stream);
        long packed = reader.ReadUInt32(),
            size = reader.ReadUInt32();
        if (packed > bytesLeft - 8)
            throw new InvalidInputException($"It is truncated: it declares {packed:N0} compressed bytes, but {bytesLeft - 8:N0} follow.");
        if (size != (long)rows * fields.Sum(field => field.Bytes))
            fields = fields.FindAll(field => !field.IsPadding);
        if (
            size != (long)rows * fields.Sum(field => field.Bytes)
            || size > Math.Min(packed * Lzf.MaxRatio, Array.MaxLength)
            || packed > Array.MaxLength
        )
        {
            throw new InvalidInputException($"Its header declares {rows:N0} points, which its compressed block of {size:N0} bytes does not hold.");
        }

        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)size);
        if (!Lzf.TryDecompress(reader.ReadBytes((int)packed), bytes))
            throw new InvalidInputException("Its compressed data is damaged.");
        int offset = 0;
        foreach (var field in fields)
        {
            foreach (var (element, column) in field.Columns.Index())
                column.Read(bytes.AsSpan(offset + element * field.Size), field.Bytes, 0, rows, bigEndian: false);
            offset += field.Bytes * rows;
        }
    }

    private sealed record Field(string Name, char Kind, int Size, int Count)
    {
        public int Bytes => Size * Count;

        public bool IsPadding => Name == Padding;

        /// <summary>Often typed as a float, though only its bits mean anything.</summary>
        public bool IsPackedColor => Name is "rgb" or "rgba" && Size == 4 && Kind != 'i';

        public NumberColumn[] Columns { get; private set; } = [];

        public void Allocate(int rows) =>
            Columns = [
                .. Enumerable
                    .Range(0, IsPadding ? 0 : Count)
                    .Select(element => NumberColumn.Create(Count == 1 ? Name : $"{Name}[{element}]", IsPackedColor ? 'u' : Kind, Size, rows)),
            ];
    }
}
