using System.Text.Json.Nodes;
using FastCluster.Cli.Running;

namespace FastCluster.Cli.Display;

/// <summary>The object that <c>--json</c> prints. Its fields are promised: add to them, and never rename or remove one.</summary>
internal static class JsonSummary
{
    public static JsonObject Of(string algorithm, Outcome outcome, Timing timing)
    {
        var (input, warnings) = (outcome.Input, outcome.Input.Table.Warnings.Concat(outcome.Result.Warnings));
        var files = input.Parts.Select(part => (part.Path, (long)part.Table.RowCount));
        var summary = Of(input.Name, algorithm, Census.Of(outcome), warnings, outcome.Details(), files);
        foreach (var (cluster, id) in (summary["geometry"]?.AsArray() ?? []).Zip(outcome.Ids ?? []))
            cluster!["id"] = id;
        return Finish(summary, outcome.Truth?.Agreement, timing);
    }

    public static JsonObject Of(
        string name, string algorithm, Census census, IEnumerable<string> warnings, JsonObject details, IEnumerable<(string Path, long Rows)> files)
    {
        var summary = Counts(census);
        summary.Insert(0, "file", name);
        summary.Insert(1, "algorithm", algorithm);
        if (files.Skip(1).Any())
            summary["files"] = Array(files, file => new JsonObject { ["file"] = file.Path, ["rows"] = file.Rows });
        summary["warnings"] = Array(warnings, warning => warning);
        foreach (var (field, value) in details.ToArray())
        {
            details.Remove(field);
            summary[field] = value;
        }
        return summary;
    }

    public static JsonObject Counts(Census census) =>
        new()
        {
            ["rows"] = census.Rows,
            ["columns"] = census.ColumnNames.Count,
            ["column_names"] = Array(census.ColumnNames, name => name),
            ["incomplete"] = census.Incomplete,
            ["clusters"] = census.Sizes.Length,
            ["noise"] = census.Noise,
            ["blank"] = census.Blank,
            ["excluded"] = census.Excluded,
            ["sizes"] = JsonValue.Create(census.Sizes, LongArrays.Default.Int64Array),
        };

    /// <summary>Each centre's values, with a category as its name.</summary>
    public static JsonArray Centers(Dataset centers) =>
        Array(Enumerable.Range(0, centers.RowCount), row =>
            Array(Enumerable.Range(0, centers.ColumnCount), column =>
                centers.Categories[column] is { } names ? names[(int)centers[row, column]] : (JsonNode)centers[row, column]
            )
        );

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

/// <summary>Writes millions of sizes without making a node of each.</summary>
[System.Text.Json.Serialization.JsonSerializable(typeof(long[]))]
internal sealed partial class LongArrays : System.Text.Json.Serialization.JsonSerializerContext;
