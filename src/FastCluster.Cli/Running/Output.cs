using System.CommandLine;
using FastCluster.IO.Tables;

namespace FastCluster.Cli.Running;

/// <summary>A file that a command can be asked to write.</summary>
/// <param name="Option">The option that names it.</param>
/// <param name="Write">Writes it, given its path.</param>
/// <param name="IsTable">Whether its extension must be that of a table format.</param>
internal sealed record Output(Option<string?> Option, Action<Outcome, string, Stream, CancellationToken> Write, bool IsTable = false)
{
    public const string ModelOption = "--save-model";

    /// <summary>Whether a result has what it writes, for a command whose method is not known beforehand.</summary>
    public Func<ClusterResult, bool> Suits { get; init; } = _ => true;

    /// <summary>Whether it is a file for each cluster, of that cluster's rows.</summary>
    public bool IsSplit { get; private init; }

    /// <summary>Whether files that are clustered together each get their own.</summary>
    public bool IsForEachInput { get; private init; }

    /// <summary>Writes it after a fit in pieces, if it needs only an input's rows and their labels.</summary>
    public Action<LabelledFile, string, Stream, CancellationToken>? FromLabels { get; private init; }

    /// <summary>Or if it needs only the model.</summary>
    public Action<ClusterModel, string, Stream, CancellationToken>? FromModel { get; private init; }

    public static Output Table(Option<string?> option, Func<Outcome, Table> table) =>
        new(option, (outcome, path, stream, cancellation) => TableWriter.Write(table(outcome), path, stream, cancellation), IsTable: true);

    public static Output Labelled() =>
        Table(Options.Text("--output", "file", "The input's rows and columns plus 'cluster', in the format of the extension.", "-o"), outcome =>
            outcome.LabelledTable()
        ) with
        {
            IsForEachInput = true,
            FromLabels = (file, path, stream, cancellation) => TableWriter.Write(file.Table, path, stream, cancellation),
        };

    public static Output Split() =>
        Table(
            Options.Text("--split", "pattern", $"A file of each cluster's rows, with {RequestedOutputs.ClusterPlaceholder} in its path."),
            outcome => outcome.LabelledTable()
        ) with
        {
            IsSplit = true,
        };

    public static Output Labels() =>
        new(
            Options.Text("--labels", "file", "The labels alone: one a line, .npy, or for a frame a 16-bit .png."),
            (outcome, path, stream, cancellation) => LabelFile.Write(outcome.LabelledTable(), path, stream, cancellation)
        )
        {
            IsForEachInput = true,
            FromLabels = (file, path, stream, cancellation) => LabelFile.Write(file.Table, path, stream, cancellation, file.LabelRuns()),
        };

    public static Output Centers() =>
        Table(Options.Text("--centers", "file", "A row for each cluster's centre."), outcome => outcome.CenterTable()) with
        {
            FromModel = (model, path, stream, cancellation) => TableWriter.Write(IO.Tables.Table.Of(model.ToCenters()!), path, stream, cancellation),
        };

    public static Output Model() =>
        new(Options.Text(ModelOption, "file", "The fitted model, for 'fastcluster predict'."), (outcome, _, stream, _) =>
            IO.ModelFile.Save(outcome.Result.Model, stream)
        )
        {
            FromModel = (model, _, stream, _) => IO.ModelFile.Save(model, stream),
        };

    public static Output Imputed() =>
        new(
            Options.Text("--imputed", "file", "The input with the missing values of its clustered columns filled."),
            (outcome, path, stream, cancellation) => TableWriter.Write(outcome.ImputedTable(path), path, stream, cancellation),
            IsTable: true
        )
        {
            IsForEachInput = true,
        };
}
