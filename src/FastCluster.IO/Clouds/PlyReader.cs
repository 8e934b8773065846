using FastCluster.IO.Binary;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Clouds;

/// <summary>The vertices of a PLY file, in ASCII or either byte order. Other elements and list properties are passed over.</summary>
internal static class PlyReader
{
    /// <summary>The older name of each type comes first.</summary>
    public static IReadOnlyList<(string Name, string Alias, char Kind, int Size)> Types { get; } =
    [
        ("char", "int8", 'i', 1),
        ("uchar", "uint8", 'u', 1),
        ("short", "int16", 'i', 2),
        ("ushort", "uint16", 'u', 2),
        ("int", "int32", 'i', 4),
        ("uint", "uint32", 'u', 4),
        ("float", "float32", 'f', 4),
        ("double", "float64", 'f', 8),
    ];

    public static IEnumerable<Table> Read(Source source, PieceLimits? pieces)
    {
        using var stream = source.Open();
        var text = new CloudText(stream);
        var (format, elements, notes) = ReadHeader(text);
        if (elements.Find(element => element.Name == "vertex") is not { } vertices || vertices.Properties.All(property => property.LengthSize > 0))
            throw new InvalidInputException("Its header declares no vertex element with properties.");

        // PCL gives an organised cloud's shape in a camera, which may follow the vertices. Pieces cannot wait for that.
        var camera = pieces is not null ? null : elements.Find(element =>
            element is { Name: "camera", Count: 1 } && element.Properties.Exists(property => property.Name == "viewportx")
        );
        bool IsWanted(Element element) => ReferenceEquals(element, vertices) || ReferenceEquals(element, camera);
        Table TableOf(NumberColumn[] columns, int rows)
        {
            var (width, height) = (notes.GetValueOrDefault("num_cols"), notes.GetValueOrDefault("num_rows"));
            bool isOrganized = (Int128)width * height == vertices.Count && vertices.Count is > 0 and <= Limits.Rows;
            return new($"PLY ({format})", rows, columns) { Cloud = isOrganized ? new((int)width, (int)height) : new(rows, 1) };
        }

        NumberColumn[] points = [];
        foreach (var element in elements.Take(elements.FindLastIndex(IsWanted) + 1).Where(element => element.Properties.Count > 0))
        {
            bool areVertices = ReferenceEquals(element, vertices), isText = format == "ascii";
            long leastBytes = element.Properties.Sum(property => isText ? 2 : property.LengthSize > 0 ? property.LengthSize : property.Size);
            long left = source.Length - text.Offset + (isText ? 1 : 0);
            foreach (var run in PieceLimits.Runs(pieces, element.Count, leastBytes, left, areVertices ? "points" : $"{element.Name} elements"))
            {
                NumberColumn?[] targets =
                [
                    .. element.Properties.Select(property =>
                        IsWanted(element) && property.LengthSize == 0
                            ? NumberColumn.Create(property.Name, property.Kind, property.Size, run.Count)
                            : null
                    ),
                ];
                if (isText)
                    ReadText(text, element, targets, run, source.Cancellation);
                else
                    ReadBinary(stream, element, targets, run.Count, bigEndian: format == "binary_big_endian", source.Cancellation);

                foreach (var side in ReferenceEquals(element, camera) ? targets.Where(target => target?.Name is "viewportx" or "viewporty") : [])
                    notes.TryAdd(side!.Name == "viewportx" ? "num_cols" : "num_rows", long.CreateSaturating(Math.Max(side[0], 0)));
                points = areVertices ? [.. targets.OfType<NumberColumn>()] : points;
                if (areVertices && pieces is not null)
                    yield return TableOf(points, run.Count);
            }
        }
        if (pieces is null)
            yield return TableOf(points, (int)vertices.Count);
    }

    private static (string Format, List<Element> Elements, Dictionary<string, long> Notes) ReadHeader(CloudText text)
    {
        if (text.NextWords() is not ["ply"])
            throw new InvalidInputException("It is not a PLY file: its first line is not 'ply'.");
        (char Kind, int Size) TypeOf(string name) =>
            Types.FirstOrDefault(type => type.Name == name || type.Alias == name) is { Size: > 0 } type
                ? (type.Kind, type.Size)
                : throw new InvalidInputException($"Line {text.Line}: {Quote.Of(name)} is not a PLY type.");
        (string? format, List<Element> elements, Dictionary<string, long> notes) = (null, [], []);
        for (
            string[] words;
            (words = text.NextHeaderWords("end_header")) is not ["end_header"];
            Limits.CheckColumns(elements.LastOrDefault()?.Properties.Count ?? 0)
        )
        {
            if (words is ["format", "ascii" or "binary_little_endian" or "binary_big_endian", ..])
                format = words[1];
            else if (words is ["element", var name, var count])
                elements.Add(new(name, text.Count(count), []));
            else if (words is ["property", "list", var length, var item, var list] && elements is [.., var owner])
                owner.Properties.Add(new(list, TypeOf(item).Kind, TypeOf(item).Size, Math.Min(TypeOf(length).Size, 4)));
            else if (words is ["property", var type, var property] && elements is [.., var last])
                last.Properties.Add(new(property, TypeOf(type).Kind, TypeOf(type).Size, 0));
            else if (words is ["obj_info", "num_cols" or "num_rows", var size])
                notes[words[1]] = text.Count(size);
            else if (words[0] is "format" or "element" or "property")
                throw new InvalidInputException($"Line {text.Line}: {Quote.Of(string.Join(' ', words))} is not a PLY header line.");
        }
        return (format ?? throw new InvalidInputException("Its header has no format line."), elements, notes);
    }

    private static void ReadText(CloudText text, Element element, NumberColumn?[] targets, RowRun run, CancellationToken cancellation)
    {
        for (int row = 0; row < run.Count; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            string[] words = text.NextPoint(row, run);
            long next = 0;
            for (int at = 0; at < targets.Length; at++, next++)
            {
                if (next >= words.Length)
                {
                    throw new InvalidInputException(
                        $"Line {text.Line} has {words.Length} values, which is too few for the properties of a {element.Name}."
                    );
                }

                if (targets[at] is { } column)
                    text.Parse(column, row, words[next]);
                else if (element.Properties[at].LengthSize > 0)
                    next += Math.Min(text.Count(words[next]), words.Length);
            }
        }
    }

    private static void ReadBinary(Stream stream, Element element, NumberColumn?[] targets, int rows, bool bigEndian, CancellationToken cancellation)
    {
        if (element.Properties.All(property => property.LengthSize == 0))
        {
            int[] offsets = [.. element.Properties.Select(property => property.Size), 0];
            int stride = Collections.PrefixSum.Exclusive(offsets);
            Records.Read(stream, rows, stride, [.. targets.OfType<NumberColumn>().Zip(offsets)], bigEndian, cancellation);
            return;
        }
        byte[] bytes = new byte[sizeof(double)];
        for (int row = 0; row < rows; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (var (property, target) in element.Properties.Zip(targets))
            {
                long values = property.LengthSize == 0 ? 1 : ReadListLength(stream, property.LengthSize, bigEndian);
                for (long read = 0; read < values; read++)
                    stream.ReadExactly(bytes, 0, property.Size);
                target?.Read(bytes, 0, row, 1, bigEndian);
            }
        }
    }

    private static uint ReadListLength(Stream stream, int size, bool bigEndian)
    {
        Span<byte> bytes = [0, 0, 0, 0];
        stream.ReadExactly(bytes[..size]);
        if (bigEndian)
            bytes[..size].Reverse();
        return BitConverter.ToUInt32(bytes);
    }

    /// <summary>A list has a <paramref name="LengthSize"/> above 0.</summary>
    private sealed record Property(string Name, char Kind, int Size, int LengthSize);

    private sealed record Element(string Name, long Count, List<Property> Properties);
}
