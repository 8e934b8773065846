using System.CommandLine;
using System.Diagnostics;
using FastCluster.Cli.Display;
using FastCluster.Cli.Running;
using FastCluster.Data;
using FastCluster.IO;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;
using FastCluster.Pieces;
using FastCluster.Spatial;

namespace FastCluster.Cli.Commands;

/// <summary>Clusters some files as one data set, within a budget: read and spill, cluster, read again and write, show.</summary>
internal sealed class PiecewiseRun(
    Algorithm algorithm, InputOptions inputOptions, MemoryBudget budget, ParseResult parsed, Terminal terminal, CancellationToken cancellation
) : IProgress<FitProgress>, IDisposable
{
    private readonly IWorksInPieces inPieces = (IWorksInPieces)algorithm;
    private readonly ProgressLine progress = new(terminal);
    private readonly FileStream labels = TemporaryFile.Create();
    private readonly Workspace workspace = inputOptions.NewWorkspace(parsed);
    private readonly List<LabelledFile> files = [];
    private readonly HashSet<string> formats = [];
    private readonly List<string> warnings = [];

    /// <summary>These are set by the first piece.</summary>
    private (ChosenColumns Columns, Clusterer Clusterer, SpilledFit Fit)? begun;
    private Census census = new([]);

    public void Run(string[] paths, RequestedOutputs requested, bool asJson)
    {
        requested.CheckWritableInPieces(inPieces.HasModel);
        inputOptions.CheckReadableInPieces(parsed);
        inPieces.CheckGiven(parsed);

        var clock = Stopwatch.StartNew();
        TemporaryFile.Using(() => Array.ForEach(paths, path => Read(path, paths.Length)));
        double read = clock.Elapsed.TotalSeconds;
        string name = InputOptions.NameOf(paths);
        var outcome = InputOptions.About(name, Cluster);
        double clustered = clock.Elapsed.TotalSeconds;
        requested.Write(files, outcome.Model, cancellation);
        progress.Dispose();

        var timing = new Timing(read, clustered - read, clock.Elapsed.TotalSeconds - clustered);
        if (asJson)
        {
            var summary = JsonSummary.Of(name, algorithm.Name, census, warnings, outcome.Details, files.Select(file => (file.Path, file.RowCount)));
            terminal.Json(JsonSummary.Finish(summary, agreement: null, timing));
            return;
        }
        var facts = TextSummary.Reading(census, $"{string.Join(" and ", formats)} from {name}, in pieces", outcome.Treatment);
        TextSummary.Show([.. facts, ("Method", outcome.Method), ("Found", TextSummary.Found(census.Sizes.Length, census.Noise))], timing, terminal);
        TextSummary.ShowSizes(census, outcome.Model?.ToCenters(), terminal);
    }

    public void Report(FitProgress value)
    {
        progress.Report(value);
        budget.KeepGarbageLow();
    }

    public void Dispose()
    {
        begun?.Fit.Dispose();
        workspace.Dispose();
        labels.Dispose();
        progress.Dispose();
    }

    private void Read(string path, int fileCount)
    {
        var options = inputOptions.ToReadOptions(parsed, terminal) with
        {
            WantsPlaces = algorithm.MetricOf(parsed).IsGeographic(),
            Pieces = budget.Pieces,
        };
        var pieces = InputOptions.ReadPieces(path, options, terminal, cancellation);
        long rows = 0;
        foreach (var piece in pieces)
        {
            progress.Show($"Reading{(fileCount > 1 ? $" file {files.Count + 1} of {fileCount}" : "")}: {census.Rows:N0} rows");
            var data = InputOptions.About(path, rows, () => Take(piece, path, pieces.Options));
            begun!.Value.Fit.Add(data);
            (census, rows) = (census.With(data), rows + data.RowCount);
            formats.Add(piece.Format);
            warnings.AddRange(piece.Warnings);
            foreach (string warning in piece.Warnings)
                terminal.Warn(warning);
        }
        files.Add(new(path, pieces, labels, census.Rows - rows, rows) { Progress = progress });
    }

    /// <summary>The first piece chooses the columns, and begins the fit.</summary>
    private Dataset Take(Table piece, string path, ReadOptions options)
    {
        if (begun is var (first, clusterer, _))
            return Checked(MatchedTable.For(first, piece, options), clusterer);

        var chosen = new ColumnChoice(piece, options).Choose();
        clusterer = algorithm.Configure(new(parsed, new(path, piece, chosen, Truth: null), workspace, terminal, cancellation)) with
        {
            Progress = this,
        };
        begun = (chosen, clusterer, inPieces.Begin(clusterer, new(workspace, budget.ScratchBytes, () => TemporaryFile.Create(), cancellation)));
        census = new(chosen.Data.ColumnNames);
        return Checked(chosen.Data, clusterer);
    }

    private static Dataset Checked(Dataset data, Clusterer clusterer)
    {
        if (data is Dataset<float> singles)
            clusterer.MetricInUse.CheckAgainst(singles, clusterer.Scaling);
        else
            clusterer.MetricInUse.CheckAgainst((Dataset<double>)data, clusterer.Scaling);
        return data;
    }

    private PiecewiseOutcome Cluster()
    {
        if (census.Rows > 0 && census.Excluded > 0 && census.Excluded + census.Blank == census.Rows)
            throw WhereClause.NoRowMeets(inputOptions.ToReadOptions(parsed, terminal).Where);

        var (columns, clusterer, fit) = begun!.Value;
        int clusters = 0;
        MemoryBudget.Collect();
        TemporaryFile.Using(() => clusters = fit.Finish(labels));
        var outcome = inPieces.Describe(clusterer, fit, columns.Data);

        begun = null;
        fit.Dispose();
        workspace.Dispose();
        census = census.WithLabels(files.SelectMany(file => file.LabelRuns()), clusters);
        return outcome;
    }
}
