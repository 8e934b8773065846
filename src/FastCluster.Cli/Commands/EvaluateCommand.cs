using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using FastCluster.Cli.Display;
using FastCluster.Cli.Running;
using FastCluster.Cli.Synthesis;

namespace FastCluster.Cli.Commands;

/// <summary>Removes known values from a file, and ranks an algorithm's strategies by how well each recovers the file's own clusters.</summary>
internal sealed class EvaluateCommand(Algorithm algorithm, Terminal terminal, CancellationToken cancellation)
{
    private readonly Argument<string> file = InputOptions.FileArgument();
    private readonly InputOptions inputOptions = algorithm.NewInputOptions();
    private readonly Option<double?> rate = Removal.RateOption("0.1");
    private readonly Option<Mechanism?> mechanism = Removal.MechanismOption();
    private readonly Option<int?> trials = Options.Count("--trials", "How many times to remove values afresh. [default: 3]", most: 10_000);
    private readonly Option<bool> json = Options.Json();

    public static Command CreateAll(Terminal terminal, CancellationToken cancellation)
    {
        var command = new Command("evaluate", "Removes known values from a file, and ranks the ways to handle them by recovery and time.");
        foreach (var algorithm in Algorithm.All())
            command.Add(new EvaluateCommand(algorithm, terminal, cancellation).Create());
        return command;
    }

    private Command Create()
    {
        var command = new Command(algorithm.Name, $"Ranks the choices of {algorithm.Strategy.Name}.") { file };
        command.AddAll([rate, mechanism, trials, .. algorithm.Settings, .. inputOptions.All, json]);
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        using var workspace = inputOptions.NewWorkspace(parsed);
        var input = inputOptions.Read([parsed.GetRequiredValue(file)], parsed, algorithm.MetricOf(parsed), terminal, cancellation);
        var removal = new Removal(parsed.GetValue(rate) ?? 0.1, parsed.GetValue(mechanism) ?? Mechanism.Random);
        var ranking = InputOptions.About(input.Name, () => Rank(new FitContext(parsed, input, workspace, terminal, cancellation), removal));
        if (parsed.GetValue(json))
        {
            terminal.Json(
                new JsonObject
                {
                    ["algorithm"] = algorithm.Name,
                    ["rows"] = input.Data.RowCount,
                    ["rate"] = removal.Rate,
                    ["mechanism"] = Options.Spelling(removal.Mechanism),
                    ["strategies"] = JsonSummary.Array(ranking, entry => new JsonObject
                    {
                        ["name"] = entry.Name,
                        ["ari"] = entry.Recovery,
                        ["truth_ari"] = entry.AgainstTruth,
                        ["seconds"] = entry.Seconds,
                    }),
                }
            );
            return;
        }
        int shown = input.Truth is null ? 3 : 4;
        terminal.Fact(
            "Removed",
            $"{TextSummary.Percent(removal.Rate, 1)} of the values ({Options.Spelling(removal.Mechanism)}); recovery is the ARI against the clusters before removal"
        );
        terminal.Grid(
            new[] { algorithm.Strategy.Name, "recovery", "time", "ARI to truth" }[..shown],
            ranking.Select(entry =>
                new[] { entry.Name, $"{entry.Recovery:F3}", TextSummary.Duration(entry.Seconds), $"{entry.AgainstTruth:F3}" }[..shown]
            )
        );
    }

    private List<Entry> Rank(FitContext context, Removal removal)
    {
        using var progress = new ProgressLine(terminal);
        var (data, truth) = (context.Input.Data, context.Input.Truth);
        var usual = algorithm.Configure(context) with { Progress = progress };
        int[] reference = new int[data.RowCount],
            labels = new int[data.RowCount];
        if (usual.Fit(data, reference, context.Workspace, cancellation).ClusterCount < 2)
            terminal.Warn("The file has fewer than two clusters with these options, so the ranking says little.");
        var whyUnscored = TruthScores.Reasons(data, (usual as DensityClusterer)?.Cloud.Filter ?? default);
        if (truth is not null)
            new TruthScores(truth, reference, whyUnscored).NoteLeftOut(terminal);

        // Where rows already lack values, only the complete ones have a label that no strategy made up.
        int[] clustered = [.. Enumerable.Range(0, data.RowCount).Where(row => whyUnscored(row) is null)];
        int[] scored = Array.FindAll(clustered, row => data.Mask.MissingIn(row) == 0) is { Length: >= 2 } complete ? complete : clustered;

        var entries = new List<Entry>();
        var strategies = algorithm.Strategies(usual).ToList();
        for (int trial = 0; trial < (context.Parsed.GetValue(trials) ?? 3); trial++)
        {
            var holed = removal.Apply(data, truth?.AsText(data.RowCount).Codes ?? reference, unchecked(usual.Seed + trial));
            Unscored? WhyUnscoredNow(int row) => holed.Mask.IsBlank(row) ? Unscored.Blank : whyUnscored(row);
            foreach (var (name, clusterer) in strategies.ToArray())
            {
                if (TimeFit(name, clusterer, holed, labels, context.Workspace, warmUp: trial == 0) is not { } seconds)
                {
                    strategies.RemoveAll(strategy => strategy.Name == name);
                    entries.RemoveAll(entry => entry.Name == name);
                    continue;
                }
                double recovery = new Agreement([.. scored.Select(row => reference[row])], [.. scored.Select(row => labels[row])]).AdjustedRand;
                var scores = truth is null ? null : new TruthScores(truth, labels, WhyUnscoredNow);
                entries.Add(new Entry(name, recovery, scores?.Agreement?.AdjustedRand, seconds));
            }
        }
        return
        [
            .. entries
                .GroupBy(entry => entry.Name)
                .Select(runs => new Entry(
                    runs.Key,
                    runs.Average(run => run.Recovery),
                    runs.Average(run => run.AgainstTruth),
                    runs.Min(run => run.Seconds)
                ))
                .OrderByDescending(entry => entry.Recovery),
        ];
    }

    /// <summary>Null, after a note, if the strategy cannot cluster what is left.</summary>
    private double? TimeFit(string name, Clusterer clusterer, Dataset data, int[] labels, Workspace workspace, bool warmUp)
    {
        try
        {
            var clock = Stopwatch.StartNew();
            clusterer.Fit(data, labels, workspace, cancellation);
            // A short first run is mostly compilation.
            return warmUp && clock.Elapsed.TotalSeconds < 1
                ? TimeFit(name, clusterer, data, labels, workspace, warmUp: false)
                : clock.Elapsed.TotalSeconds;
        }
        catch (InvalidInputException failure)
        {
            terminal.Note($"Left out {name}: {failure.Message}");
            return null;
        }
    }

    private sealed record Entry(string Name, double Recovery, double? AgainstTruth, double Seconds);
}
