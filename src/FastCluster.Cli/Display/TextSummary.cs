using FastCluster.Cli.Running;
using FastCluster.Density;

namespace FastCluster.Cli.Display;

/// <summary>What a person sees after a run: what was read, what was missing and done about it, what was found, and the time.</summary>
internal static class TextSummary
{
    private const int ClustersShown = 12;
    private const int NamesShown = 8,
        CenterColumnsShown = 5;

    public static void Show(Outcome outcome, Timing timing, Terminal terminal)
    {
        foreach (var (label, text) in Facts(outcome))
            terminal.Fact(label, text);
        terminal.Fact("Time", $"read {Duration(timing.Read)}, cluster {Duration(timing.Cluster)}, write {Duration(timing.Write)}");

        var (data, centers) = (outcome.Input.Data, (outcome.Result as CenteredResult)?.Centers);
        ShowSizes(
            outcome.ClusterSizes(),
            data.RowCount,
            [.. data.ColumnNames.Take(CenterColumnsShown)],
            (cluster, column) =>
                centers?.Categories[column]?[(int)centers[cluster, column]]
                ?? Short(centers?[cluster, column] ?? ((IDensityResult)outcome.Result).Geometry[cluster].Centroid[column]),
            terminal
        );
    }

    /// <summary>The largest clusters, each with its centre in the named columns.</summary>
    public static void ShowSizes(int[] sizes, int rowCount, string[] columns, Func<int, int, string> center, Terminal terminal)
    {
        var largest = sizes.Index().OrderByDescending(cluster => cluster.Item).ToList();
        string[] Row(string name, int size, Func<int, string> cell) =>
            [name, $"{size:N0}", Percent(size, rowCount), .. columns.Select((_, column) => cell(column))];
        var rows = largest.Take(ClustersShown).Select(cluster => Row($"{cluster.Index}", cluster.Item, column => center(cluster.Index, column)));
        if (largest.Count > ClustersShown)
            rows = rows.Append(Row($"{largest.Count - ClustersShown:N0} more", largest.Skip(ClustersShown).Sum(cluster => cluster.Item), _ => ""));
        if (largest.Count > 0)
            terminal.Grid(["cluster", "rows", "share", .. columns], rows);
    }

    public static IEnumerable<(string Label, string Text)> Facts(Outcome outcome)
    {
        var (data, result) = (outcome.Input.Data, outcome.Result);
        yield return ("Read", $"{Counted(data.RowCount, "row")} of {outcome.Input.Table.Format} from {outcome.Input.Name}");
        yield return ("Columns", Listed(data.ColumnNames));
        string?[] missing =
        [
            data.IncompleteRowCount == 0
                ? null
                : $"{Counted(data.IncompleteRowCount, "incomplete row")} ({Percent(data.IncompleteRowCount, data.RowCount)}), {outcome.Treatment}",
            result.BlankCount == 0 ? null : $"{Counted(result.BlankCount, "blank row")}, labelled -1",
        ];
        yield return ("Missing", string.Join("; ", missing.OfType<string>().DefaultIfEmpty("nothing")));
        if (result.ExcludedCount > 0)
            yield return ("Excluded", $"{Counted(result.ExcludedCount, "row")}, labelled -1");
        if (outcome.Choice is var (reason, command))
        {
            yield return ("Chose", reason);
            yield return ("Same as", command);
        }
        yield return ("Method", outcome.Method);
        yield return ("Found", Found(result.ClusterCount, result.NoiseCount));
        foreach (var cut in outcome.Cuts)
            yield return ("Cut", $"{Found(cut.Clusters, cut.Noise)} at eps {cut.Epsilon}");
        if (outcome.Agreement is not null)
            yield return ("Truth", Scores.InBrief(outcome.Agreement));
    }

    private static string Found(int clusters, int noise) => Counted(clusters, "cluster") + (noise > 0 ? $" and {Counted(noise, "noise row")}" : "");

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
}
