using System.CommandLine;
using System.Text.Json.Nodes;
using FastCluster.Cli.Display;
using FastCluster.Cli.Running;
using FastCluster.IO.Tables;
using FastCluster.Spatial;

namespace FastCluster.Cli.Commands;

internal sealed class ScoreCommand(Terminal terminal, CancellationToken cancellation)
{
    private const string UsualColumn = "cluster";

    private readonly Argument<string> file = new("FILE") { Description = "The table that was clustered, or a file of known classes alone." };
    private readonly Argument<string?> labelFile = new("LABELS")
    {
        Description = "A file of labels alone. [default: a column of FILE]",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<string?> predicted = Options.Text("--predicted", "column", $"The column of labels. [default: {UsualColumn}]");
    private readonly Option<Scaling?> scale = Options.Choice<Scaling>("--scale", "How to scale columns for the silhouette. [default: none]");
    private readonly Option<Metric?> metric = Options.Choice<Metric>("--metric", "The distance for the silhouette. [default: euclidean]");
    private readonly Option<bool> json = Options.Json();
    private readonly InputOptions inputOptions = new();

    public Command Create()
    {
        var command = new Command("score", "Scores labels against known classes, and by silhouette.") { file, labelFile };
        command.AddAll([predicted, scale, metric, .. inputOptions.All, json]);
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(file),
            labelPath = parsed.GetValue(labelFile) ?? path;
        var table = InputOptions.ReadTable(path, inputOptions.ToReadOptions(parsed, terminal), terminal, cancellation);
        var labelTable = parsed.GetValue(labelFile) is null ? table : TableReader.Read(labelPath, new(), cancellation);
        var labelColumn = InputOptions.About(labelPath, () =>
            labelTable.Columns is [var only] && !ReferenceEquals(labelTable, table)
                ? only
                : ColumnList.ParseOne(labelTable, parsed.GetValue(predicted) ?? UsualColumn)
        );
        if (labelTable.RowCount != table.RowCount)
            throw new InvalidInputException($"{labelPath} has {labelTable.RowCount:N0} labels, but {path} has {table.RowCount:N0} rows.");

        var scores = InputOptions.About(path, () => Score(table, labelColumn, parsed));
        if (parsed.GetValue(json))
        {
            terminal.Json(new JsonObject { ["rows"] = table.RowCount, ["scores"] = scores });
        }
        else
        {
            terminal.Grid(
                ["measure", "value"],
                scores.Select(score =>
                    new[] { score.Key, score.Value!.AsValue().TryGetValue(out int count) ? $"{count:N0}" : $"{(double)score.Value:F4}" }
                )
            );
        }
    }

    private JsonObject Score(Table table, Column labelColumn, ParseResult parsed)
    {
        var labels = labelColumn.AsText(table.RowCount);
        var truth = inputOptions.Truth(table, parsed) ?? (table.Columns is [var only] && only != labelColumn ? only : null);
        var (distance, scaling) = (parsed.GetValue(metric) ?? Metric.Euclidean, parsed.GetValue(scale) ?? Scaling.None);
        var options = inputOptions.ToReadOptions(parsed, terminal) with { WantsPlaces = distance.IsGeographic() };
        Column?[] results = [truth, labelColumn, table.Find(Outcome.ConfidenceColumn)];
        bool hasNumbers = table.Columns.Except(results).Any(column => column is NumericColumn && !column.Kind.IsTemporal());
        var data = hasNumbers ? new ColumnChoice(table, options).Choose(results).Data : null;

        // A row with no number but with a cluster was labelled by other columns.
        bool[]? kept = WhereClause.Apply(table, options.Where);
        Unscored? WhyUnscored(int row) =>
            kept?[row] == false ? Unscored.Excluded : data?.Mask.IsBlank(row) == true && labels.TextAt(row) is null or "-1" ? Unscored.Blank : null;
        var againstTruth = truth is null ? null : new TruthScores(truth, labels.Codes, WhyUnscored);
        againstTruth?.NoteLeftOut(terminal);
        var scores = Scores.ToJson(againstTruth?.Agreement);
        if (data is not null)
        {
            using var workspace = inputOptions.NewWorkspace(parsed);
            if (Silhouette.Score(data, labels.Codes, distance, scaling, workspace: workspace, cancellationToken: cancellation) is { } silhouette)
                scores["silhouette"] = silhouette;
        }
        return scores.Count > 0
            ? scores
            : throw new InvalidInputException("There is nothing to score: give --truth, or numeric columns and at least two clusters.");
    }
}
