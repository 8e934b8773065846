using System.CommandLine;
using System.Diagnostics;
using FastCluster.Cli.Display;
using FastCluster.Cli.Running;
using FastCluster.IO;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.Cli.Commands;

internal sealed class PredictCommand(Terminal terminal, CancellationToken cancellation)
{
    private readonly Argument<string> modelFile = new("MODEL") { Description = "A file that --save-model wrote." };
    private readonly Argument<string> file = InputOptions.FileArgument();
    private readonly Option<string?> output = Output.Labelled().Option,
        labelFile = Output.Labels().Option,
        membershipFile = FuzzyCommand.MembershipsOption(),
        densityFile = MixtureCommand.DensitiesOption();
    private readonly Option<bool> json = Options.Json();
    private readonly InputOptions inputOptions = new();

    public Command Create()
    {
        const string Description = "Labels new rows with a saved model. Columns are matched by name, and read as the fitted file's were.";
        var command = new Command("predict", Description) { modelFile, file };
        command.AddAll([
            output,
            labelFile,
            membershipFile,
            densityFile,
            inputOptions.TruthOption,
            inputOptions.WhereOption,
            .. inputOptions.Format,
            json,
        ]);
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        string modelPath = parsed.GetRequiredValue(modelFile),
            path = parsed.GetRequiredValue(file);
        var (outputPath, labelPath, membershipPath) = (parsed.GetValue(output), parsed.GetValue(labelFile), parsed.GetValue(membershipFile));
        RequestedOutputs.CheckTableFormat(output, outputPath);
        RequestedOutputs.CheckTableFormat(membershipFile, membershipPath);
        string? densityPath = parsed.GetValue(densityFile);
        RequestedOutputs.CheckTableFormat(densityFile, densityPath);
        OutputFiles.Check(new[] { outputPath, labelPath, membershipPath, densityPath }.OfType<string>(), [modelPath, path]);

        var clock = Stopwatch.StartNew();
        var model = ModelFile.Load(modelPath);
        if (membershipPath is not null && !model.HasMemberships)
            throw new InvalidInputException($"{modelPath} is not a fuzzy model or a mixture, so it has no memberships.");
        if (densityPath is not null && model is not MixtureModel)
            throw new InvalidInputException($"{modelPath} is not a mixture, so it has no densities.");
        var options = EarlierReading.Of(model).ApplyTo(inputOptions.ToReadOptions(parsed, terminal));
        var table = InputOptions.ReadTable(path, options, terminal, cancellation);
        var (data, truth) = InputOptions.About(path, () => (ColumnMatch.For(model, table, options), inputOptions.Truth(table, parsed)));
        double read = clock.Elapsed.TotalSeconds;
        using var workspace = inputOptions.NewWorkspace(parsed);
        double[]? memberships = membershipPath is null ? null : model.NewMemberships(data.RowCount);
        int[] labels = model.PredictAll(data, memberships, workspace, cancellation);
        double predicted = clock.Elapsed.TotalSeconds;

        using var files = new OutputFiles();
        files.WriteIfNamed(outputPath, (name, stream) => TableWriter.Write(table.WithLabels(labels), name, stream, cancellation));
        files.WriteIfNamed(labelPath, (name, stream) => LabelFile.Write(table.WithLabels(labels), name, stream, cancellation));
        files.WriteIfNamed(membershipPath, (name, stream) =>
            TableWriter.Write(FuzzyCommand.MembershipTable(memberships!, model.ClusterCount), name, stream, cancellation)
        );
        files.WriteIfNamed(densityPath, (name, stream) =>
            TableWriter.Write(
                MixtureCommand.DensityTable(((MixtureModel)model).LogDensities(data, workspace, cancellation)),
                name,
                stream,
                cancellation
            )
        );
        files.Commit();
        Show(
            data,
            model,
            labels,
            truth is null ? null : Scores.Against(truth, labels),
            new(read, predicted - read, clock.Elapsed.TotalSeconds - predicted),
            parsed.GetValue(json)
        );
    }

    private void Show(Dataset data, ClusterModel model, int[] labels, Agreement? agreement, Timing timing, bool asJson)
    {
        var counts = ClusterCounts.Of(model.ClusterCount, labels, data);
        int[] sizes = Outcome.Sizes(labels, model.ClusterCount);
        if (asJson)
        {
            terminal.Json(JsonSummary.Finish(JsonSummary.Counts(data, counts, sizes), agreement, timing));
            return;
        }
        terminal.Fact(
            "Labelled",
            $"{TextSummary.Counted(data.RowCount, "row")} by {TextSummary.Listed(model.ColumnNames)}; {counts.NoiseCount:N0} noise and {counts.BlankCount:N0} blank"
        );
        if (counts.ExcludedCount > 0)
            terminal.Fact("Excluded", $"{TextSummary.Counted(counts.ExcludedCount, "row")}, labelled -1");
        if (agreement is not null)
            terminal.Fact("Truth", Scores.InBrief(agreement));
        TextSummary.ShowSizes(sizes, data.RowCount, [], (_, _) => "", terminal);
    }
}
