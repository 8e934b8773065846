using System.CommandLine;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using FastCluster.Cli.Display;
using FastCluster.Cli.Report;
using FastCluster.Cli.Running;

namespace FastCluster.Cli.Commands;

/// <summary>The command of one algorithm: read, cluster, write, show.</summary>
internal sealed class ClusterCommand(Algorithm algorithm, Terminal terminal, CancellationToken cancellation)
{
    private readonly Argument<string[]> file = new("FILE")
    {
        Description = "Tables or point clouds; - for standard input. With several, {name} in an output's path is each one's name.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly InputOptions inputOptions = algorithm.NewInputOptions();
    private readonly Output[] outputs =
    [
        Output.Labelled(),
        Output.Labels(),
        Output.Split(),
        Output.Imputed(),
        Output.Model(),
        HtmlReport.Output(),
        .. algorithm.Outputs(),
    ];
    private readonly Option<bool> together = Options.Flag("--together", "Cluster all the files as one data set. Each still gets its own output.");
    private readonly Option<bool> track = Options.Flag("--track", "The files are frames in order, and clusters keep their ids from one to the next.");
    private readonly Option<string?> rowId = Options.Text("--row-id", "column", "With --track: a column that says which row is which in every file.");
    private readonly TrackOptions trackOptions = new();
    private readonly Option<long?> maxMemory = MemoryBudget.Option();
    private readonly Option<bool> json = Options.Json();
    private readonly Option<int?> repeat = Options.Count(
        "--repeat",
        "Cluster this many times after a warm-up, and report the median time.",
        most: 1_000_000
    );

    public static Command Create(Algorithm algorithm, Terminal terminal, CancellationToken cancellation)
    {
        var self = new ClusterCommand(algorithm, terminal, cancellation);
        var command = new Command(algorithm.Name, algorithm.Description) { self.file };
        command.AddAll([
            .. algorithm.OwnOptions,
            .. self.inputOptions.All,
            self.together,
            self.track,
            self.rowId,
            .. self.trackOptions.All,
            .. algorithm is IWorksInPieces ? [self.maxMemory] : Array.Empty<Option>(),
            .. self.outputs.Select(output => output.Option),
            self.json,
            self.repeat,
        ]);
        command.SetAction(self.Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        string[] paths = [.. parsed.GetRequiredValue(file).SelectMany(Wildcards.Expand)];
        if (Array.Find(paths, path => path is ['-', _, ..] && !File.Exists(path)) is { } unknown)
            throw new UsageException($"There is no option '{unknown}'.");
        var frames = Frames(parsed);
        var requested = new RequestedOutputs(outputs, parsed, paths, parsed.GetValue(together), algorithm.OtherInputs(parsed));
        var budget = algorithm is IWorksInPieces ? MemoryBudget.Begin(parsed.GetValue(maxMemory), [.. paths, .. requested.Paths]) : null;
        using var workspace = inputOptions.NewWorkspace(parsed);
        if (workspace.Threads > 1 && RuntimeFeature.IsDynamicCodeCompiled && budget is null)
            new Thread(() => algorithm.WarmUp(paths[0])) { IsBackground = true }.Start();

        foreach (string[] dataSet in parsed.GetValue(together) ? [paths] : paths.Chunk(1))
        {
            if (budget is null || budget.HoldsWhole(dataSet, inputOptions.ToReadOptions(parsed, terminal), cancellation))
                Run(dataSet, parsed, requested, frames, workspace);
            else
                RunInPieces(dataSet, parsed, requested, budget);
        }
    }

    /// <summary>Null unless the files are tracked.</summary>
    private TrackedFrames? Frames(ParseResult parsed) =>
        parsed.GetValue(track) && parsed.GetValue(together) ? throw new UsageException($"{track.Name} and {together.Name} do not go together.")
        : parsed.GetValue(track) ? new(trackOptions.NewTracker(parsed), parsed.GetValue(rowId))
        : trackOptions.All.Prepend(rowId).FirstOrDefault(option => parsed.GetResult(option) is not null) is { } idle
            ? throw new UsageException($"{idle.Name} needs {track.Name}.")
        : null;

    private void RunInPieces(string[] paths, ParseResult parsed, RequestedOutputs requested, MemoryBudget budget)
    {
        if (parsed.GetValue(repeat) is not null || parsed.GetValue(track))
            throw MemoryBudget.NeedsAllRows(parsed.GetValue(track) ? track.Name : repeat.Name);
        using var run = new PiecewiseRun(algorithm, inputOptions, budget, parsed, terminal, cancellation);
        run.Run(paths, requested, parsed.GetValue(json));
    }

    private void Run(string[] paths, ParseResult parsed, RequestedOutputs requested, TrackedFrames? frames, Workspace workspace)
    {
        var clock = Stopwatch.StartNew();
        var input = inputOptions.Read(paths, parsed, algorithm.MetricOf(parsed), terminal, cancellation, (options, table, truth) =>
            algorithm.Adapt(options with { RowIds = parsed.GetValue(rowId) }, table, truth)
        );
        double read = clock.Elapsed.TotalSeconds;
        var (outcome, clustered) = InputOptions.About(input.Name, () => Cluster(new FitContext(parsed, input, workspace, terminal, cancellation)));
        outcome = InputOptions.About(input.Name, () => frames?.Next(outcome, workspace) ?? outcome);
        clock.Restart();
        requested.Write(outcome, terminal, cancellation);
        var timing = new Timing(read, clustered, clock.Elapsed.TotalSeconds);

        if (parsed.GetValue(json))
            terminal.Json(JsonSummary.Of(algorithm.Name, outcome, timing));
        else
            TextSummary.Show(outcome, timing, terminal);
        foreach (string warning in outcome.Result.Warnings)
            terminal.Warn(warning);
        outcome.Truth?.NoteLeftOut(terminal);
        if (outcome.Hint is not null)
            terminal.Note(outcome.Hint);
    }

    private (Outcome Outcome, double Seconds) Cluster(FitContext context)
    {
        using var progress = new ProgressLine(terminal);
        var clusterer = algorithm.Configure(context) with { Progress = progress };
        var clock = Stopwatch.StartNew();
        var result = clusterer.Fit(context.Input.Data, context.Workspace, cancellation);
        double seconds = context.Parsed.GetValue(repeat) is { } times ? MedianSeconds(clusterer, context, times) : clock.Elapsed.TotalSeconds;
        string commandLine = string.Join(' ', context.Parsed.Tokens.Select(token => Terminal.ShellWord(token.Value)).Prepend("fastcluster"));
        return (algorithm.Describe(clusterer, new Outcome(context.Input, result) { CommandLine = commandLine }, context), seconds);
    }

    /// <summary>From rows in memory to labels. One more untimed fit lets the workspace settle at the size that the first needed.</summary>
    private double MedianSeconds(Clusterer clusterer, FitContext context, int times)
    {
        int[] labels = new int[context.Input.Data.RowCount];
        double[] seconds = new double[times + 1];
        for (int run = 0; run < seconds.Length; run++)
        {
            long start = Stopwatch.GetTimestamp();
            clusterer.Fit(context.Input.Data, labels, context.Workspace, cancellation);
            seconds[run] = Stopwatch.GetElapsedTime(start).TotalSeconds;
        }
        Array.Sort(seconds, 1, times);
        return (seconds[1 + (times - 1) / 2] + seconds[1 + times / 2]) / 2;
    }
}
