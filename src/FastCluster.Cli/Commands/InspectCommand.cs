using System.CommandLine;
using System.Text.Json.Nodes;
using FastCluster.Cli.Display;
using FastCluster.Cli.Running;
using FastCluster.IO.Tables;

namespace FastCluster.Cli.Commands;

internal sealed class InspectCommand(Terminal terminal, CancellationToken cancellation)
{
    private const int PatternsShown = 6,
        ColumnsShown = 200;

    private readonly Argument<string> file = InputOptions.FileArgument();
    private readonly Option<bool> json = Options.Json();
    private readonly InputOptions inputOptions = new();

    public Command Create()
    {
        var command = new Command("inspect", "Shows a file's columns and missing values, and suggests a command.") { file };
        command.AddAll([.. inputOptions.Format, json]);
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        var options = inputOptions.ToReadOptions(parsed, terminal);
        var table = InputOptions.ReadTable(parsed.GetRequiredValue(file), options, terminal, cancellation);
        options.Note(table.Columns.SelectMany(column => column.Notes));

        ColumnProfile[] profiles = [.. table.Columns.Select(column => ColumnProfile.Of(column, table.RowCount))];
        var patterns = Patterns(table, [.. profiles.Where(profile => profile.Missing > 0).Select(profile => profile.Column)]);
        string given = string.Concat(
            parsed.Tokens.Skip(1).Select(token => token.Value).Where(word => word != "--json").Select(word => $" {Terminal.ShellWord(word)}")
        );
        var (auto, suggestion) = (Suggestion.Auto(table, profiles, given), Suggestion.For(table, profiles, given));
        if (parsed.GetValue(json))
        {
            terminal.Json(
                new JsonObject
                {
                    ["format"] = table.Format,
                    ["rows"] = table.RowCount,
                    ["columns"] = table.Columns.Count,
                    ["column_details"] = JsonSummary.Array(profiles, profile => profile.ToJson()),
                    ["patterns"] = JsonSummary.Array(patterns, pattern => new JsonObject
                    {
                        ["missing"] = JsonSummary.Array(pattern.Missing, name => name),
                        ["rows"] = pattern.Rows,
                    }),
                    ["auto"] = auto,
                    ["suggestion"] = suggestion,
                    ["warnings"] = JsonSummary.Array(table.Warnings, warning => warning),
                }
            );
            return;
        }
        terminal.Fact(
            "Read",
            $"{TextSummary.Counted(table.RowCount, "row")} and {TextSummary.Counted(table.Columns.Count, "column")} of {table.Format}"
        );
        terminal.Grid(
            ["column", "type", "missing", "min", "max", "mean"],
            profiles.Take(ColumnsShown).Select(profile => profile.ToCells())
        );
        terminal.Grid(
            ["rows that lack", "rows", "share"],
            patterns.Select(pattern =>
                new[]
                {
                    pattern.Missing is [] ? "nothing" : TextSummary.Listed(pattern.Missing),
                    $"{pattern.Rows:N0}",
                    TextSummary.Percent(pattern.Rows, table.RowCount),
                }
            )
        );
        foreach (var profile in profiles.Where(profile => profile.Problem is not null && profile.Column.Kind != ColumnKind.Nested))
            terminal.Warn(profile.Problem!);
        terminal.Fact("Try", auto);
        terminal.Fact("Or", suggestion);
    }

    /// <summary>The commonest sets of columns that rows lack.</summary>
    private List<(string[] Missing, int Rows)> Patterns(Table table, Column[] gappy)
    {
        string KeyOf(int row)
        {
            cancellation.ThrowIfCancellationRequested();
            return string.Concat(gappy.Select(column => column.IsMissing(row) ? '1' : '0'));
        }
        return
        [
            .. Enumerable
                .Range(0, table.RowCount)
                .CountBy(KeyOf)
                .OrderByDescending(pattern => pattern.Value)
                .Take(PatternsShown)
                .Select(pattern => (gappy.Where((_, at) => pattern.Key[at] == '1').Select(column => column.Name).ToArray(), pattern.Value)),
        ];
    }
}
