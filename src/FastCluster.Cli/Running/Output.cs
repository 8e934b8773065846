using System.CommandLine;
using FastCluster.Cli.Display;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.Cli.Running;

/// <summary>A file that a command can be asked to write.</summary>
/// <param name="Option">The option that names it.</param>
/// <param name="Write">Writes it, given its path.</param>
/// <param name="IsTable">Whether its extension must be that of a table format.</param>
internal sealed record Output(Option<string?> Option, Action<Outcome, string, Stream, CancellationToken> Write, bool IsTable = false)
{
    /// <summary>Whether a result has what it writes, for a command whose method is not known beforehand.</summary>
    public Func<ClusterResult, bool> Suits { get; init; } = _ => true;

    /// <summary>Whether it is a file for each cluster, of that cluster's rows.</summary>
    public bool IsSplit { get; private init; }

    public static Output Table(Option<string?> option, Func<Outcome, Table> table) =>
        new(option, (outcome, path, stream, cancellation) => TableWriter.Write(table(outcome), path, stream, cancellation), IsTable: true);

    public static Output Labelled() =>
        Table(Options.Text("--output", "file", "The input's rows and columns plus 'cluster', in the format of the extension.", "-o"), outcome =>
            outcome.LabelledTable()
        );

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
        );

    public static Output Centers() =>
        Table(Options.Text("--centers", "file", "A row for each cluster's centre."), outcome => IO.Tables.Table.Of(outcome.Centers())
        );

    public static Output Model() =>
        new(Options.Text("--save-model", "file", "The fitted model, for 'fastcluster predict'."), (outcome, _, stream, _) =>
            IO.ModelFile.Save(outcome.Result.Model, stream)
        );

    public static Output Imputed() =>
        new(
            Options.Text("--imputed", "file", "The input with the missing values of its clustered columns filled."),
            (outcome, path, stream, cancellation) => TableWriter.Write(outcome.ImputedTable(path), path, stream, cancellation),
            IsTable: true
        );
}

/// <summary>The files that one run was asked for.</summary>
internal sealed class RequestedOutputs
{
    public const string ClusterPlaceholder = "{cluster}";

    private const string Placeholder = "{name}";

    private readonly List<(Output Output, string Path)> files;
    private readonly string[] read;
    private readonly bool areMany;

    /// <summary>Checks every path before any work is done.</summary>
    public RequestedOutputs(IEnumerable<Output> outputs, ParseResult parsed, IReadOnlyList<string> inputs, IEnumerable<string> otherInputs)
    {
        (areMany, read) = (inputs.Count > 1, [.. inputs, .. otherInputs]);
        files = [.. outputs.Where(output => parsed.GetValue(output.Option) is not null).Select(output => (output, parsed.GetValue(output.Option)!))];
        foreach (var (output, path) in files.Where(file => file.Output.IsTable))
            CheckTableFormat(output.Option, path);
        if (
            files.Find(file => file.Output.IsSplit) is ({ } split, var pattern)
            && !Path.GetFileName(pattern).Contains(ClusterPlaceholder, StringComparison.Ordinal)
        )
        {
            throw new UsageException($"{split.Option.Name} needs {ClusterPlaceholder} in its file's name, as in object-{ClusterPlaceholder}.ply.");
        }
        OutputFiles.Check(inputs.SelectMany(input => files.Select(file => PathFor(file.Path, input))), read);
    }

    public static void CheckTableFormat(Option option, string? path)
    {
        if (path is not null && !TableWriter.Supports(path))
        {
            throw new UsageException(
                $"{option.Name} cannot write '{Path.GetExtension(path)}' files; it writes {string.Join(", ", TableWriter.Extensions)}."
            );
        }
    }

    public void Write(Outcome outcome, string input, Terminal terminal, CancellationToken cancellation)
    {
        using var written = new OutputFiles();
        foreach (var (output, path) in files)
        {
            if (output.IsSplit)
                WriteSplit(outcome, PathFor(path, input), input, written, cancellation);
            else if (output.Suits(outcome.Result))
                written.Write(PathFor(path, input), stream => output.Write(outcome, path, stream, cancellation));
            else
                terminal.Warn($"{output.Option.Name} was not written, since the method that was chosen has no such thing.");
        }
        cancellation.ThrowIfCancellationRequested();
        written.Commit();
    }

    /// <summary>One cluster's points keep their own colours.</summary>
    private void WriteSplit(Outcome outcome, string pattern, string input, OutputFiles written, CancellationToken cancellation)
    {
        string PathOf(int cluster) => pattern.Replace(ClusterPlaceholder, $"{cluster}", StringComparison.Ordinal);
        var others = files.Where(file => !file.Output.IsSplit).Select(file => PathFor(file.Path, input));
        OutputFiles.Check(others.Concat(Enumerable.Range(0, outcome.Result.ClusterCount).Select(PathOf)), read);

        var notes = new HashSet<string>();
        var whole = outcome.LabelledTable();
        var parts = new TableParts(whole with { Labels = null, OnNote = note => notes.Add(note) }, TableWriter.IsDelimited(pattern));
        foreach (var cluster in Enumerable.Range(0, whole.RowCount).Where(row => outcome.Labels[row] >= 0).GroupBy(row => outcome.Labels[row]))
            written.Write(PathOf(cluster.Key), stream => TableWriter.Write(parts.Take([.. cluster]), pattern, stream, cancellation));
        foreach (string note in notes)
            whole.OnNote?.Invoke(note);
    }

    /// <summary>The input's name replaces the placeholder. Where several inputs would share a path, it goes before the file's name.</summary>
    private string PathFor(string path, string input)
    {
        string pattern =
            areMany && !path.Contains(Placeholder, StringComparison.Ordinal)
                ? Path.Join(Path.GetDirectoryName(path), $"{Placeholder}.{Path.GetFileName(path)}")
                : path;
        return pattern.Replace(Placeholder, Path.GetFileNameWithoutExtension(input), StringComparison.Ordinal);
    }
}
