using System.CommandLine;
using FastCluster.Cli.Display;
using FastCluster.Cli.Running;
using FastCluster.Cli.Synthesis;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.Cli.Commands;

internal sealed class GenerateCommand(Terminal terminal, CancellationToken cancellation)
{
    private readonly Argument<string> shape = new("SHAPE")
    {
        Description = "What the clusters look like.",
        HelpName = "independent|dependent|hollow|blobs|moons|circles",
    };
    private readonly Option<string?> output = Options.Text("--output", "file", "The table to write. All but .npy get a last column, 'class'.", "-o");
    private readonly Option<string?> labels = Options.Text("--labels", "file", "The classes alone: one a line, or .npy.");
    private readonly Option<int?> rows = Options.Count("--rows", "The number of rows. [default: 3000]", most: Limits.Rows);
    private readonly Option<int?> dimensions = Options.Count("--dimensions", "The number of columns. [default: 2]", most: Limits.Columns);
    private readonly Option<int?> clusters = Options.Count("-k", "The number of clusters. [default: 2 moons or circles, otherwise 3]", most: 10_000);
    private readonly Option<double?> rate = Removal.RateOption("0");
    private readonly Option<Mechanism?> mechanism = Removal.MechanismOption();
    private readonly Option<int?> seed = Options.Seed();

    public Command Create()
    {
        output.Required = true;
        shape.CompletionSources.Add(shape.HelpName!.Split('|'));
        var command = new Command("generate", "Writes synthetic clusters, with values removed if asked.")
        {
            shape,
            output,
            labels,
            rows,
            dimensions,
            clusters,
            rate,
            mechanism,
            seed,
        };
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        var (name, path, labelPath) = (parsed.GetValue(shape), parsed.GetValue(output)!, parsed.GetValue(labels));
        if (!Enum.TryParse(name, ignoreCase: true, out Shape kind) || !Enum.IsDefined(kind))
            throw new UsageException($"SHAPE must be one of {shape.HelpName}, not '{name}'.");
        int count = parsed.GetValue(rows) ?? 3000,
            columns = parsed.GetValue(dimensions) ?? 2,
            classCount = parsed.GetValue(clusters) ?? (kind is Shape.Moons or Shape.Circles ? 2 : 3);
        var removal = new Removal(parsed.GetValue(rate) ?? 0, parsed.GetValue(mechanism) ?? Mechanism.Random);
        if (columns < 2 && (kind is not (Shape.Independent or Shape.Blobs) || removal.Mechanism == Mechanism.Column))
            throw new UsageException("That needs --dimensions of at least 2.");
        RequestedOutputs.CheckTableFormat(output, path);
        OutputFiles.Check(new[] { path, labelPath }.OfType<string>(), []);

        int[] classes = [.. Enumerable.Range(0, count).Select(row => row % classCount)];
        var data = removal.Apply(
            Shapes.Draw(kind, count, columns, classCount, parsed.GetValue(seed) ?? 0, cancellation),
            classes,
            parsed.GetValue(seed) ?? 0
        );
        var table = Table.Of(data);
        // As text, the class is never clustered on by mistake.
        if (TableWriter.HoldsText(path))
            table = table.With(new TextColumn("class", classes, [.. Enumerable.Range(0, classCount).Select(number => $"c{number}")]));
        using var files = new OutputFiles();
        files.Write(path, stream => TableWriter.Write(table, path, stream, cancellation));
        files.WriteIfNamed(labelPath, (file, stream) => LabelFile.Write(table with { Labels = classes }, file, stream, cancellation));
        files.Commit();
        terminal.Note($"Wrote {TextSummary.Counted(count, "row")} to {path}; {data.IncompleteRowCount + data.BlankRowCount:N0} lack values.");
    }
}
