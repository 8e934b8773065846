using System.CommandLine;
using System.Diagnostics;
using System.Runtime.InteropServices;
using FastCluster.Cli.Display;
using FastCluster.Cli.Running;
using FastCluster.IO;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.Cli.Commands;

internal sealed class PredictCommand(Terminal terminal, CancellationToken cancellation)
{
    /// <summary>A file over this size is read in pieces, even without a budget.</summary>
    private const long LargeFileBytes = 1 << 27;

    private static readonly PieceLimits UsualPieces = new(1 << 24, long.MaxValue);

    private readonly Argument<string> modelFile = new("MODEL") { Description = "A file that --save-model wrote." };
    private readonly Argument<string> file = InputOptions.FileArgument();
    private readonly Output labelled = Output.Labelled(), labelsAlone = Output.Labels();
    private readonly Option<long?> maxMemory = MemoryBudget.Option();
    private readonly Option<string?> membershipFile = RowScores.MembershipsOption(),
        densityFile = RowScores.DensitiesOption();
    private readonly Option<bool> json = Options.Json();
    private readonly InputOptions inputOptions = new();

    public Command Create()
    {
        const string Description = "Labels new rows with a saved model. Columns are matched by name, and read as the fitted file's were.";
        var command = new Command("predict", Description) { modelFile, file };
        command.AddAll([
            labelled.Option,
            labelsAlone.Option,
            membershipFile,
            densityFile,
            inputOptions.TruthOption,
            inputOptions.WhereOption,
            .. inputOptions.Format,
            maxMemory,
            json,
        ]);
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        (string modelPath, string path) = (parsed.GetRequiredValue(modelFile), parsed.GetRequiredValue(file));
        foreach (var table in new[] { labelled.Option, membershipFile, densityFile })
            RequestedOutputs.CheckTableFormat(table, parsed.GetValue(table));
        string[] outputs = [.. new[] { labelled.Option, labelsAlone.Option, membershipFile, densityFile }.Select(parsed.GetValue).OfType<string>()];
        OutputFiles.Check(outputs, [modelPath, path]);
        var budget = MemoryBudget.Begin(parsed.GetValue(maxMemory), [path, .. outputs]);

        var clock = Stopwatch.StartNew();
        var model = ModelFile.Load(modelPath);
        if (parsed.GetValue(membershipFile) is not null && !model.HasMemberships)
            throw new InvalidInputException($"{modelPath} is not a fuzzy model or a mixture, so it has no memberships.");
        if (parsed.GetValue(densityFile) is not null && model is not MixtureModel)
            throw new InvalidInputException($"{modelPath} is not a mixture, so it has no densities.");
        var (pieces, options) = Open(path, model, budget, parsed);

        using var workspace = inputOptions.NewWorkspace(parsed);
        using var progress = new ProgressLine(terminal);
        using Stream labels = options.Pieces is null ? new MemoryStream() : TemporaryFile.Create();
        var (census, predicting, scores) = (new Census(model.ColumnNames), new Stopwatch(), default(TruthScores));
        foreach (var piece in pieces)
        {
            progress.Show($"Labelling: {census.Rows:N0} rows");
            var (data, truth) = InputOptions.About(path, census.Rows, () =>
                (MatchedTable.For(model, piece, options), inputOptions.Truth(piece, parsed))
            );
            predicting.Start();
            int[] own = model.PredictAll(data, scores: null, workspace, cancellation);
            predicting.Stop();
            TemporaryFile.Using(() => labels.Write(MemoryMarshal.AsBytes(own.AsSpan())));
            (census, scores) = (census.With(data), truth is null ? null : new(truth, own, TruthScores.Reasons(data, TruthScores.FilterOf(model))));
        }
        var (rows, read) = (new LabelledFile(path, pieces, labels, 0, census.Rows) { Progress = progress }, clock.Elapsed);

        Write(rows, piece => MatchedTable.For(model, piece, options with { OnNote = null }), model, workspace, parsed);
        progress.Dispose();
        var timing = new Timing((read - predicting.Elapsed).TotalSeconds, predicting.Elapsed.TotalSeconds, (clock.Elapsed - read).TotalSeconds);
        Show(census.WithLabels(rows.LabelRuns(), model.ClusterCount), scores, timing, parsed.GetValue(json));
        scores?.NoteLeftOut(terminal);
    }

    /// <summary>The file as one table, or in pieces; and the options that it is read by.</summary>
    private (IEnumerable<Table> Pieces, ReadOptions Options) Open(string path, ClusterModel model, MemoryBudget? budget, ParseResult parsed)
    {
        var options = EarlierReading.Of(model).ApplyTo(inputOptions.ToReadOptions(parsed, terminal));
        bool needsAllRows = !inputOptions.IsReadableInPieces(parsed) || options.ColorWeight is not null;
        bool isWhole = budget?.HoldsWhole([path], options, cancellation) ?? (needsAllRows || Source.LengthOf(path) <= LargeFileBytes);
        if (isWhole)
            return ([InputOptions.ReadTable(path, options, terminal, cancellation)], options);

        inputOptions.CheckReadableInPieces(parsed);
        if (needsAllRows)
            throw MemoryBudget.NeedsAllRows("A model of colours");
        var limits = budget?.Pieces ?? UsualPieces;
        int scoresForEachValue = parsed.GetValue(membershipFile) is null ? 0 : model.ClusterCount / model.ColumnNames.Length;
        limits = limits with { PieceBytes = Math.Max(limits.PieceBytes / (1 + scoresForEachValue), 1 << 14) };
        var pieces = InputOptions.ReadPieces(path, options with { Pieces = limits }, terminal, cancellation);
        return (pieces, pieces.Options);
    }

    private void Write(LabelledFile rows, Func<Table, Dataset> dataOf, ClusterModel model, Workspace workspace, ParseResult parsed)
    {
        using var files = new OutputFiles();
        foreach (var output in new[] { labelled, labelsAlone })
            files.WriteIfNamed(parsed.GetValue(output.Option), (name, stream) => output.FromLabels!(rows, name, stream, cancellation));

        void WriteScores(Option<string?> option, Func<Dataset, Table> scoresOf) =>
            files.WriteIfNamed(parsed.GetValue(option), (name, stream) =>
                TableWriter.Write(new(rows.RowCount, rows.Pieces.Select(piece => scoresOf(dataOf(piece)))), name, stream, cancellation)
            );
        WriteScores(membershipFile, data =>
        {
            double[] memberships = model.NewMemberships(data.RowCount);
            model.PredictAll(data, memberships, workspace, cancellation);
            return RowScores.MembershipTable(memberships, model.ClusterCount);
        });
        WriteScores(densityFile, data => RowScores.DensityTable(((MixtureModel)model).LogDensities(data, workspace, cancellation)));
        files.Commit();
    }

    private void Show(Census census, TruthScores? scores, Timing timing, bool asJson)
    {
        if (asJson)
        {
            terminal.Json(JsonSummary.Finish(JsonSummary.Counts(census), scores?.Agreement, timing));
            return;
        }
        terminal.Fact(
            "Labelled",
            $"{TextSummary.Counted(census.Rows, "row")} by {TextSummary.Listed(census.ColumnNames)}; {census.Noise:N0} noise and {census.Blank:N0} blank"
        );
        if (census.Excluded > 0)
            terminal.Fact("Excluded", $"{TextSummary.Counted(census.Excluded, "row")}, labelled -1");
        if (scores?.InBrief is { } brief)
            terminal.Fact("Truth", brief);
        TextSummary.ShowSizes(census, centers: null, terminal);
    }
}
