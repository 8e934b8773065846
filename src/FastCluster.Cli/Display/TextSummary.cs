using FastCluster.Cli.Running;
using FastCluster.Density;
using FastCluster.Spatial;

namespace FastCluster.Cli.Display;

/// <summary>What a person sees after a run: what was read, what was missing and done about it, what was found, and the time.</summary>
internal static class TextSummary
{
    private const int ClustersShown = 12;
    private const int NamesShown = 8,
        CenterColumnsShown = 5;

    public static void Show(Outcome outcome, Timing timing, Terminal terminal)
    {
        var census = Census.Of(outcome);
        Show(Facts(outcome, census), timing, terminal);
        Func<double, string> written = outcome.Result.Model.Schema.Metric.IsGeographic() ? Degrees : Short;
        if (outcome.Result is IDensityResult density)
            ShowSizes(census, (cluster, column) => written(density.Geometry[cluster].Centroid[column]), terminal);
        else
            ShowSizes(census, outcome.Centers(), terminal);
    }

    public static void Show(IEnumerable<(string Label, string Text)> facts, Timing timing, Terminal terminal)
    {
        foreach (var (label, text) in facts)
            terminal.Fact(label, text);
        terminal.Fact("Time", $"read {Duration(timing.Read)}, cluster {Duration(timing.Cluster)}, write {Duration(timing.Write)}");
    }

    /// <summary>The largest clusters, each with its centre if there are any.</summary>
    public static void ShowSizes(Census census, Dataset? centers, Terminal terminal) =>
        ShowSizes(
            census,
            centers is null
                ? null
                : (cluster, column) => centers.Categories[column]?[(int)centers[cluster, column]] ?? Short(centers[cluster, column]),
            terminal
        );

    /// <summary>What was read, and what was missing from it.</summary>
    public static IEnumerable<(string Label, string Text)> Reading(Census census, string source, string treatment)
    {
        yield return ("Read", $"{Counted(census.Rows, "row")} of {source}");
        yield return ("Columns", Listed(census.ColumnNames));
        string?[] missing =
        [
            census.Incomplete == 0
                ? null
                : $"{Counted(census.Incomplete, "incomplete row")} ({Percent(census.Incomplete, census.Rows)}), {treatment}",
            census.Blank == 0 ? null : $"{Counted(census.Blank, "blank row")}, labelled -1",
        ];
        yield return ("Missing", string.Join("; ", missing.OfType<string>().DefaultIfEmpty("nothing")));
        if (census.Excluded > 0)
            yield return ("Excluded", $"{Counted(census.Excluded, "row")}, labelled -1");
    }

    public static IEnumerable<(string Label, string Text)> Facts(Outcome outcome, Census census)
    {
        var result = outcome.Result;
        foreach (var fact in Reading(census, $"{outcome.Input.Table.Format} from {outcome.Input.Name}", outcome.Treatment))
            yield return fact;
        if (outcome.Choice is var (reason, command))
        {
            yield return ("Chose", reason);
            yield return ("Same as", command);
        }
        yield return ("Method", outcome.Method);
        yield return ("Found", Found(result.ClusterCount, result.NoiseCount));
        if (outcome.Tracked is not null)
            yield return ("Tracked", outcome.Tracked);
        foreach (var cut in outcome.Cuts)
            yield return ("Cut", $"{Found(cut.Clusters, cut.Noise)} at eps {cut.Epsilon}");
        if (outcome.Truth?.InBrief is { } scores)
            yield return ("Truth", scores);
    }

    public static string Found(int clusters, long noise) => Counted(clusters, "cluster") + (noise > 0 ? $" and {Counted(noise, "noise row")}" : "");

    public static string Listed(IReadOnlyList<string> names) =>
        string.Join(", ", names.Take(NamesShown)) + (names.Count > NamesShown ? $" and {names.Count - NamesShown:N0} more" : "");

    /// <summary>Four digits, or more for a large number, such as a map coordinate.</summary>
    public static string Short(double value) =>
        double.IsNaN(value) ? ""
        : Math.Abs(value) is >= 1000 and < 1e12 ? $"{value:F1}"
        : $"{value:G4}";

    public static string Counted(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public static string Percent(double part, double whole) => $"{(whole > 0 ? 100 * part / whole : 0):F1}%";

    public static string Duration(double seconds) =>
        seconds >= 1 ? $"{seconds:F2} s"
        : seconds >= 0.01 ? $"{seconds * 1000:F0} ms"
        : $"{seconds * 1000:F1} ms";

    /// <summary>To about a metre.</summary>
    private static string Degrees(double value) => double.IsNaN(value) ? "" : $"{value:F5}";

    private static void ShowSizes(Census census, Func<int, int, string>? center, Terminal terminal)
    {
        var (sizes, columns) = (census.Sizes, census.ColumnNames.Take(center is null ? 0 : CenterColumnsShown).ToArray());
        var queue = new PriorityQueue<int, (long Size, int Precedence)>();
        for (int cluster = 0; cluster < sizes.Length; cluster++)
        {
            queue.Enqueue(cluster, (sizes[cluster], -cluster));
            if (queue.Count > ClustersShown)
                queue.Dequeue();
        }
        int[] largest = [.. queue.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element)];

        string[] Row(string name, long size, Func<int, string> cell) =>
            [name, $"{size:N0}", Percent(size, census.Rows), .. columns.Select((_, column) => cell(column))];
        var rows = largest.Select(cluster => Row($"{census.Ids?[cluster] ?? cluster}", sizes[cluster], column => center!(cluster, column)));
        if (sizes.Length > ClustersShown)
            rows = rows.Append(Row($"{sizes.Length - ClustersShown:N0} more", sizes.Sum() - largest.Sum(cluster => sizes[cluster]), _ => ""));
        if (sizes.Length > 0)
            terminal.Grid(["cluster", "rows", "share", .. columns], rows);
    }
}
