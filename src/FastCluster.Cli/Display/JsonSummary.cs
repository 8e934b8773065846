using System.Text.Json.Nodes;
using FastCluster.Cli.Running;

namespace FastCluster.Cli.Display;

/// <summary>The object that <c>--json</c> prints. Its fields are promised: add to them, and never rename or remove one.</summary>
internal static class JsonSummary
{
    public static JsonObject Of(string algorithm, Outcome outcome, Timing timing)
    {
        var result = outcome.Result;
        var counts = new ClusterCounts(result.ClusterCount, result.NoiseCount, result.BlankCount) { ExcludedCount = result.ExcludedCount };
        var summary = Counts(outcome.Input.Data, counts, outcome.ClusterSizes());
        summary.Insert(0, "file", outcome.Input.Name);
        summary.Insert(1, "algorithm", algorithm);
        summary["warnings"] = Array(outcome.Input.Table.Warnings.Concat(result.Warnings), warning => warning);
        var details = outcome.Details();
        foreach (var (name, value) in details.ToArray())
        {
            details.Remove(name);
            summary[name] = value;
        }
        return Finish(summary, outcome.Agreement, timing);
    }

    public static JsonObject Counts(Dataset data, ClusterCounts counts, int[] sizes) =>
        new()
        {
            ["rows"] = data.RowCount,
            ["columns"] = data.ColumnCount,
            ["column_names"] = Array(data.ColumnNames, name => name),
            ["incomplete"] = data.IncompleteRowCount,
            ["clusters"] = counts.ClusterCount,
            ["noise"] = counts.NoiseCount,
            ["blank"] = counts.BlankCount,
            ["excluded"] = counts.ExcludedCount,
            ["sizes"] = Array(sizes, size => size),
        };

    public static JsonObject Finish(JsonObject summary, Agreement? agreement, Timing timing)
    {
        if (agreement is not null)
            summary["scores"] = Scores.ToJson(agreement);
        summary["seconds"] = new JsonObject
        {
            ["read"] = timing.Read,
            ["cluster"] = timing.Cluster,
            ["write"] = timing.Write,
        };
        return summary;
    }

    /// <summary>JSON has no NaN, so a value that is not finite is null.</summary>
    public static JsonArray Numbers(IEnumerable<double> values) => Array(values, value => double.IsFinite(value) ? value : null);

    public static JsonArray Matrix(IEnumerable<double> values, int columns) => Array(values.Chunk(columns), Numbers);

    public static JsonArray Array<T>(IEnumerable<T> items, Func<T, JsonNode?> node) => new([.. items.Select(node)]);
}
