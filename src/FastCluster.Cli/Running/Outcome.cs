using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using FastCluster.Cli.Display;
using FastCluster.Density;
using FastCluster.IO.Tables;

namespace FastCluster.Cli.Running;

/// <summary>One input and what clustering it gave: everything that an output or a summary may need.</summary>
internal sealed record Outcome(Input Input, ClusterResult Result)
{
    public const string ConfidenceColumn = "confidence",
        Compared = "compared on the columns that they have";

    /// <summary>The scores against the <c>--truth</c> column.</summary>
    public TruthScores? Truth { get; } = Input.Truth is null
        ? null
        : new(Input.Truth, Result.Labels, TruthScores.Reasons(Input.Data, TruthScores.FilterOf(Result.Model), Result.Imputed));

    /// <summary>The algorithm and its settings, in words.</summary>
    public string Method { get; init; } = "";

    /// <summary>To follow the settings: the metric and the weights, where they are not the usual ones.</summary>
    public string Measures => MeasuresOf(Result.Model.Schema.Metric, Input.Data);

    /// <summary>If several files were clustered together: the one whose rows are being written.</summary>
    public InputPart? Part { get; init; }

    /// <summary>What was done about incomplete rows, in words.</summary>
    public string Treatment { get; init; } = "";

    /// <summary>The algorithm's own fields of the JSON summary.</summary>
    public Func<JsonObject> Details { get; init; } = () => [];

    /// <summary>Under <c>--track</c>, each cluster's lasting id, which every output shows in place of its number.</summary>
    public int[]? Ids
    {
        get;
        init
        {
            field = value;
            Labels = [.. Result.Labels.Select(IdOf)];
        }
    }

    /// <summary>And what happened to the tracks, in words.</summary>
    public string? Tracked { get; init; }

    /// <summary>As the outputs show them. It must not be changed.</summary>
    public int[] Labels { get; private init; } = ImmutableCollectionsMarshal.AsArray(Result.Labels)!;

    public string CommandLine { get; init; } = "";

    /// <summary>Measures DBSCAN's k-distance curve, which only a report needs.</summary>
    public Func<(double[] Curve, double Epsilon)>? KDistances { get; init; }

    /// <summary>If the method was chosen from the data: why, and the command that gives the same labels.</summary>
    public (string Reason, string Command)? Choice { get; init; }

    public IReadOnlyList<Cut> Cuts { get; init; } = [];

    /// <summary>What to try next, if the result looks unhelpful.</summary>
    public string? Hint { get; init; }

    public static string MeasuresOf(Metric metric, Dataset data) =>
        (metric is Metric.Euclidean ? "" : $", by {Options.Spelling(metric)} distance") + (data.Weights.IsEmpty ? "" : ", weighted");

    public static string Ending(bool converged, int steps) => $"{(converged ? "converged" : "stopped")} after {TextSummary.Counted(steps, "step")}";

    public static string TreatmentBy(Enum strategy) =>
        Options.Spelling(strategy) is var name && name == "drop" ? "left out, and counted as noise" : $"handled by {name}";

    public int IdOf(int cluster) => cluster < 0 || Ids is null ? cluster : Ids[cluster];

    /// <summary>Adds the centres and the steps that found them.</summary>
    public Outcome WithSteps()
    {
        var result = (CenteredResult)Result;
        return With("iterations", result.Iterations).With("converged", result.Converged).With("centers", JsonSummary.Centers(result.Centers)) with
        {
            Method = $"{Method}; {Ending(result.Converged, result.Iterations)}",
        };
    }

    /// <summary>Adds a field to the JSON summary.</summary>
    public Outcome With(string name, JsonNode value) =>
        this with
        {
            Details = () =>
            {
                var details = Details();
                details[name] = value.DeepClone();
                return details;
            },
        };

    /// <summary>For a method that has none, the clusters' centroids.</summary>
    public Dataset Centers() =>
        (Result as CenteredResult)?.Centers
        ?? Dataset.FromRows<double>(
            [.. ((IDensityResult)Result).Geometry.SelectMany(cluster => cluster.Centroid)],
            Input.Data.ColumnCount,
            Input.Data.ColumnNames
        );

    public Table CenterTable() => Table.Of(Centers()) is var table && Ids is null ? table : table.With(new NumberColumn<int>("cluster", Ids));

    /// <summary>An array has no names to tell columns apart by, so it gets only the clustered ones.</summary>
    public Table ImputedTable(string path)
    {
        var table = Path.GetExtension(path).Equals(".npy", StringComparison.OrdinalIgnoreCase)
            ? Table.Of(Result.Imputed)
            : Input.Chosen.Replace(Input.Table, Result.Imputed);
        table = TableWriter.HoldsText(path) ? table : table.OnlyNumbers();
        return Part is null ? table : new TableParts(table, asText: false).Take([.. Enumerable.Range(Part.FirstRow, Part.Table.RowCount)]);
    }

    public Table LabelledTable()
    {
        var (table, rows) = Part is null ? (Input.Table, ..) : (Part.Table, Part.FirstRow..(Part.FirstRow + Part.Table.RowCount));
        table = table.WithLabels(Part is null ? Labels : Labels[rows]);
        return Result.Confidence.IsEmpty
            ? table
            : table.With(new NumberColumn<float>(ConfidenceColumn, [.. Result.Confidence[rows].Select(value => MathF.Round(value, 3))]));
    }
}

/// <summary>Seconds spent on each part of a run.</summary>
internal readonly record struct Timing(double Read, double Cluster, double Write);
