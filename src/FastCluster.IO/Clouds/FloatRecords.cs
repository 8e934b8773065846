using System.Runtime.InteropServices;
using FastCluster.IO.Binary;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Clouds;

/// <summary>Points as bare little-endian floats, as KITTI, nuScenes and their like store a sweep. Nothing says how many a point has.</summary>
internal static class FloatRecords
{
    private const int KittiWidth = 4, NuScenesWidth = 5, MaxWidth = 16, SampleFloats = 1 << 15;

    /// <summary>A width is taken if its columns differ from each other by this many times what chance would give.</summary>
    private const double LeastEvidence = 8;

    /// <summary>Every multiple of the true width explains as much, so the least width that explains this share of the most is taken.</summary>
    private const double NearBest = 0.9;

    private const string Advice = "Name the floats of each point, as in --fields x,y,z,intensity,ring.";

    public static IEnumerable<Table> Read(Source source, ReadOptions options)
    {
        string[] names = options.Fields is { } given ? NamesIn(given) : GuessNames(source, options);
        int stride = names.Length * sizeof(float);
        if (source.Length % stride != 0)
        {
            throw new InvalidInputException(
                $"It is truncated, or its points are not of {names.Length} floats: its {source.Length:N0} bytes are not a whole number of {stride}-byte points. {Advice}"
            );
        }

        using var stream = source.Open();
        foreach (var (_, rows, _) in PieceLimits.Runs(options.Pieces, source.Length / stride, stride, source.Length, "points"))
        {
            NumberColumn[] columns = [.. names.Select(name => NumberColumn.Create(name, 'f', sizeof(float), rows))];
            Records.Read(
                stream,
                rows,
                stride,
                [.. columns.Select((column, at) => (column, at * sizeof(float)))],
                bigEndian: false,
                source.Cancellation
            );
            yield return new(names.Length == KittiWidth ? "KITTI scan" : $"a scan of {names.Length} floats a point", rows, columns)
            {
                Cloud = new(rows, 1),
            };
        }
    }

    private static string[] NamesIn(string list) =>
        list.Split(',', StringSplitOptions.TrimEntries) is var names
        && !CloudShape.Axes.Except(names).Any()
        && !names.Contains("")
        && names.Distinct().Count() == names.Length
            ? names
            : throw new InvalidInputException($"The fields {Quote.Of(list)} must be different names, with x, y and z among them.");

    private static string[] GuessNames(Source source, ReadOptions options)
    {
        float[] sample = MemoryMarshal.Cast<byte, float>(source.Head(SampleFloats * sizeof(float)).AsSpan()).ToArray();
        bool isNuScenes = source.Name.Contains(".pcd.bin", StringComparison.OrdinalIgnoreCase);
        int? shown = WidthOf(sample);
        int width = shown ?? (isNuScenes ? NuScenesWidth : KittiWidth);
        if (!ArePlaces(sample, width))
            throw new InvalidInputException($"Its numbers do not look like points of 4-byte floats. If they are: {Advice}");

        string[] names =
        [
            .. CloudShape.Axes,
            .. Enumerable
                .Range(4, width - 3)
                .Select(field =>
                    field == 4 && width <= NuScenesWidth ? "intensity"
                    : field == 5 && isNuScenes ? "ring"
                    : $"field{field}"
                ),
        ];
        bool couldBeOther =
            shown is null && source.Length > 0 && new[] { 3, NuScenesWidth, 6 }.Any(other => source.Length % (other * sizeof(float)) == 0);
        if (width != KittiWidth || couldBeOther)
            options.OnNote?.Invoke($"Each point is taken to be {width} floats: {string.Join(',', names)}. If that is wrong, give --fields.");
        return names;
    }

    /// <summary>Read at the right width, each column has a level, a size and a roundness of its own. Null if no width shows that.</summary>
    private static int? WidthOf(float[] sample)
    {
        double[] levels = Array.ConvertAll(sample, value => float.IsFinite(value) ? Math.Asinh(value) : 0);
        double[][] traits = [levels, Array.ConvertAll(levels, Math.Abs), Array.ConvertAll(sample, value => float.IsInteger(value) ? 1.0 : 0)];
        var widths = Enumerable.Range(3, MaxWidth - 2).Where(width => sample.Length >= 8 * width)
            .Select(width => (Width: width, Share: traits.Average(values => ExplainedShare(values, width)), Chance: (width - 1.0) / sample.Length))
            .Where(found => found.Share > LeastEvidence * found.Chance)
            .ToList();
        return widths is []
            ? null
            : widths.First(found => found.Share - found.Chance >= NearBest * widths.Max(other => other.Share - other.Chance)).Width;
    }

    /// <summary>The share of the values' variance that lies between the columns.</summary>
    private static double ExplainedShare(double[] values, int width)
    {
        double mean = values.Average(), total = 0;
        var columns = new (double Sum, int Count)[width];
        for (int at = 0; at < values.Length; at++)
        {
            ref var column = ref columns[at % width];
            column = (column.Sum + values[at] - mean, column.Count + 1);
            total += Math.Pow(values[at] - mean, 2);
        }
        return total > 1e-9 ? columns.Sum(column => column.Sum * column.Sum / column.Count) / total : 0;
    }

    /// <summary>Doubles, whole numbers and other bytes, when read as floats, are often vast or next to nothing.</summary>
    private static bool ArePlaces(float[] sample, int width) =>
        sample.Where((_, at) => at % width < 3).Count(value => float.IsFinite(value) && value != 0 && Math.Abs(value) is > 1e12f or < 1e-20f)
        <= 2 + sample.Length / width / 10;
}
