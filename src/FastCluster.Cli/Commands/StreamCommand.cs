using System.CommandLine;
using FastCluster.Cli.Display;
using FastCluster.Cli.Running;
using FastCluster.IO.Files;
using FastCluster.IO.Streams;
using FastCluster.Spatial;

namespace FastCluster.Cli.Commands;

/// <summary>DBSCAN on a sliding window of rows that are read as they come, with a line of JSON after every so many.</summary>
internal sealed class StreamCommand(Terminal terminal, CancellationToken cancellation)
{
    /// <summary>The most lines that are waited for to settle the columns. No more are than the first output needs.</summary>
    private const int SampleLines = 200;

    /// <summary>It bounds the memory of a window by time, whatever the times are.</summary>
    private const int UsualMostRows = 10_000_000;

    private readonly Argument<string> file = InputOptions.FileArgument();
    private readonly SettingOptions settings = new([
        Dbscan.Own.Epsilon with { Otherwise = null },
        Dbscan.Own.MinPoints,
        Dbscan.Own.Missing,
        DensityClusterer.Common.Metric,
        Dbscan.Own.MinClusterSize,
        Dbscan.Own.MaxClusterSize,
        Clusterer.Shared.Scaling,
        Clusterer.Shared.Seed,
    ]);
    private readonly Option<int?> windowRows = Options.Count("--window", $"The most rows in the window. [default with --duration: {UsualMostRows}]"),
        every = Options.Count("--every", "Cluster the window after this many rows.");
    private readonly Option<string?> time = Options.Text("--time", "column", "A column of numbers or dates that says when each row was.");
    private readonly Option<double?> duration = Options.Positive(
        "--duration",
        "How long a row stays: in the times' own units, or for dates in seconds."
    );
    private readonly Option<bool> withLabels = Options.Flag("--with-labels", "Give the id of every row in the window too, oldest first.");
    private readonly TrackOptions trackOptions = new();
    private readonly InputOptions inputOptions = new();

    public Command Create()
    {
        var command = new Command("stream", "Clusters a sliding window of rows as they come, and follows its clusters.") { file };
        command.AddAll([.. settings.All, windowRows, every, time, duration, withLabels, .. trackOptions.All, .. inputOptions.ForStreams]);
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        if (parsed.GetResult(settings.All.First()) is null || parsed.GetValue(every) is null)
            throw new UsageException("--eps and --every are required.");
        if ((parsed.GetValue(time) is null) != (parsed.GetValue(duration) is null))
            throw new UsageException("--time and --duration need each other.");
        if (parsed.GetValue(windowRows) is null && parsed.GetValue(duration) is null)
            throw new UsageException("Give --window, or --time and --duration.");

        string path = parsed.GetRequiredValue(file), name = InputOptions.NameOf([path]);
        var dbscan = (Dbscan)settings.Apply(new Dbscan(epsilon: 1), parsed);
        var options = inputOptions.ToReadOptions(parsed, terminal) with { WantsPlaces = dbscan.Metric.IsGeographic() };
        if (FileRows.Takes(path))
        {
            var pieces = InputOptions.ReadPieces(path, options with { Pieces = FileRows.Pieces }, terminal, cancellation);
            Follow(FileRows.Open(pieces, parsed.GetValue(time)), dbscan, parsed);
            return;
        }

        using var text = Source.Reading(name, () => path == InputOptions.StandardInput ? terminal.OpenInput() : Source.OpenLive(path, cancellation));
        Source.Reading(name, () =>
        {
            var rows = LiveRows.Open(text, Math.Min(parsed.GetValue(every)!.Value, SampleLines), parsed.GetValue(time), options);
            return Follow(rows ?? throw new InvalidInputException("It has no rows."), dbscan, parsed);
        });
    }

    /// <summary>Returns the number of rows that it took.</summary>
    private long Follow(RowStream stream, Dbscan dbscan, ParseResult parsed)
    {
        (int step, double? span) = (parsed.GetValue(every)!.Value, parsed.GetValue(duration));
        var window = new SlidingWindow(dbscan, stream.ColumnNames.Count, parsed.GetValue(windowRows) ?? UsualMostRows, span);
        var tracker = trackOptions.NewTracker(parsed);
        using var workspace = inputOptions.NewWorkspace(parsed);
        using var lines = new StreamLines(terminal.LiveOutput, parsed.GetValue(withLabels));
        long skipped = 0;
        bool Show() => lines.TryWrite(window, window.Cluster(workspace, tracker, cancellation), tracker, skipped);

        foreach (var row in stream.Rows)
        {
            cancellation.ThrowIfCancellationRequested();
            if ((row.Fault ?? TryAdd(window, row, hasTimes: span is not null)) is { } fault)
            {
                terminal.Warn($"{stream.PlaceName} {row.Place} is skipped. {fault}");
                skipped++;
            }
            else if (window.RowsAdded % step == 0 && !Show())
            {
                return window.RowsAdded;
            }
        }
        if (window.RowsAdded % step != 0)
            Show();
        return window.RowsAdded;
    }

    /// <summary>Returns why the row is refused, or null.</summary>
    private static string? TryAdd(SlidingWindow window, StreamRow row, bool hasTimes)
    {
        try
        {
            window.Add<double>(row.Values, hasTimes ? [row.Time] : []);
            return null;
        }
        catch (InvalidInputException refusal)
        {
            return refusal.Message;
        }
    }
}
