using System.Numerics;
using FastCluster.IO.Binary;
using FastCluster.IO.Clouds;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Images;

/// <summary>Turns a depth image into an organised cloud, and a cloud's labels back into an image.</summary>
internal static class DepthImage
{
    public static Table FromPng(Source source, ReadOptions options)
    {
        var (width, height, values) = Png.ReadGray16(source);
        return ToCloud<ushort>("16-bit PNG", width, height, values, options);
    }

    public static Table FromPgm(Source source, ReadOptions options)
    {
        using var stream = source.Open();
        var text = new CloudText(stream);
        string kind = text.NextToken();
        if (kind is not ("P2" or "P5"))
        {
            throw new InvalidInputException(
                $"It is {(kind is "P3" or "P6" ? "a colour image" : "not a PGM image")}; a depth image has one 16-bit channel."
            );
        }

        var (width, height, highest) = (text.Count(text.NextToken()), text.Count(text.NextToken()), text.Count(text.NextToken()));
        if (highest is <= byte.MaxValue or > ushort.MaxValue)
        {
            throw new InvalidInputException(
                $"Its values run to {highest}{(highest <= byte.MaxValue ? ", so it is an 8-bit image" : "")}; a depth image has one 16-bit channel."
            );
        }

        var depths = new NumberColumn<ushort>(
            "depth",
            new ushort[Limits.CheckPixels(width, height, sizeof(ushort), source.Length - text.Offset + (kind == "P2" ? 1 : 0))]
        );
        if (kind == "P5")
            Records.Read(stream, depths.Values.Length, sizeof(ushort), [(depths, 0)], bigEndian: true, source.Cancellation);
        for (int pixel = 0; kind == "P2" && pixel < depths.Values.Length; pixel++)
            text.Parse(depths, pixel, text.NextToken());
        return ToCloud<ushort>("16-bit PGM", (int)width, (int)height, depths.Values, options);
    }

    /// <summary>An array whose rows and columns are the image's.</summary>
    public static Table FromArray(Table array, ReadOptions options)
    {
        NumericColumn[] columns = [.. array.Columns.Cast<NumericColumn>()];
        if (NumberColumn.Describe(columns[0].ValueType) is (_, 1))
            throw new InvalidInputException("It is an 8-bit array; a depth image has 16-bit or floating-point values.");
        if (NumberColumn.Describe(columns[0].ValueType).Kind == 'f' && options.DepthScale is null)
            options.OnNote?.Invoke("Depths are taken as millimetres. If they are metres, give --depth-scale 1.");
        var depths = Enumerable
            .Range(0, Limits.CheckPixels(columns.Length, array.RowCount, 0, 0))
            .Select(pixel => columns[pixel % columns.Length][pixel / columns.Length]);
        return columns[0].ValueType == typeof(ushort)
                ? ToCloud<ushort>(".npy", columns.Length, array.RowCount, [.. depths.Select(depth => (ushort)depth)], options)
            : columns[0].ValueType == typeof(float)
                ? ToCloud<float>(".npy", columns.Length, array.RowCount, [.. depths.Select(depth => (float)depth)], options)
            : ToCloud<double>(".npy", columns.Length, array.RowCount, [.. depths], options);
    }

    /// <summary>0 is no cluster, 65535 the plane, and any other value a cluster's number plus one.</summary>
    public static void WriteLabels(Table table, Stream stream)
    {
        var (shape, labels) = Organized(table);
        if (labels.Max() >= ushort.MaxValue - 1)
            throw new InvalidInputException($"A label image holds at most {ushort.MaxValue - 1:N0} clusters. Write a .npy file.");
        Png.WriteGray16(shape.Width, shape.Height, pixel => labels[pixel] + 1, stream);
    }

    /// <summary>Each pixel in its cluster's colour, or white if it is invalid and has none.</summary>
    public static void WriteColors(Table table, Stream stream)
    {
        var (shape, labels) = Organized(table);
        var depths = table.Find("z");
        Png.WriteColors(
            shape.Width,
            shape.Height,
            pixel => labels[pixel] == -1 && depths?.IsMissing(pixel) == true ? 0xFFFFFF : Palette.Of(labels[pixel]),
            stream
        );
    }

    private static (CloudShape Shape, int[] Labels) Organized(Table table) =>
        table is { Cloud: { IsImage: true } shape, Labels: { } labels }
            ? (shape, labels)
            : throw new InvalidInputException("Only the labels of a depth frame or an organised cloud can be written as .png.");

    private static Table ToCloud<T>(string format, int width, int height, Span<T> depths, ReadOptions options)
        where T : unmanaged, System.Numerics.INumber<T>
    {
        var (fx, fy, cx, cy) = options.Intrinsics ?? throw new InvalidInputException("A depth image needs its camera's --intrinsics fx,fy,cx,cy.");
        var camera = new DepthCamera(width, height, fx, fy, cx, cy);
        camera = camera with { DepthScale = options.DepthScale ?? camera.DepthScale, KeepSaturated = options.KeepInvalid };
        foreach (
            double marker in MissingMarkers
                .NumbersIn(options)
                .Where(marker => typeof(T) != typeof(ushort) || ushort.CreateSaturating(marker) == marker)
        )
        {
            depths.Replace(T.CreateSaturating(marker), T.Zero);
        }
        if (typeof(T) == typeof(ushort) && !options.KeepInvalid && depths.Count(T.CreateTruncating(ushort.MaxValue)) is > 0 and var saturated)
        {
            options.OnNote?.Invoke(
                $"{saturated:N0} pixels of depth 65535 are taken as saturated, and are blank. To cluster them, give --keep-invalid."
            );
        }
        return Table.Of(Dataset.FromDepth<T>(depths, camera)) with
        {
            Format = $"a depth image ({format})",
            Cloud = new(width, height) { Camera = camera },
        };
    }
}
