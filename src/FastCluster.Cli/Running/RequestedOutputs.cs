using System.CommandLine;
using FastCluster.Cli.Display;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.Cli.Running;

/// <summary>The files that one run was asked for.</summary>
internal sealed class RequestedOutputs
{
    public const string ClusterPlaceholder = "{cluster}";

    private const string Placeholder = "{name}";

    /// <summary>What the placeholder becomes in a file that covers several inputs.</summary>
    private const string AllInputs = "all";

    private readonly List<(Output Output, string Path)> files;
    private readonly IReadOnlyList<string> inputs;
    private readonly string[] read;
    private readonly bool areTogether;

    /// <summary>Checks every path before any work is done.</summary>
    public RequestedOutputs(
        IEnumerable<Output> outputs, ParseResult parsed, IReadOnlyList<string> inputs, bool areTogether, IEnumerable<string> otherInputs)
    {
        (this.inputs, this.areTogether, read) = (inputs, areTogether && inputs.Count > 1, [.. inputs, .. otherInputs]);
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
        OutputFiles.Check(files.SelectMany(file => PathsOf(file, inputs)), read);
    }

    /// <summary>As they were given.</summary>
    public IEnumerable<string> Paths => files.Select(file => file.Path);

    public static void CheckTableFormat(Option option, string? path)
    {
        if (path is not null && !TableWriter.Supports(path))
        {
            throw new UsageException(
                $"{option.Name} cannot write '{Path.GetExtension(path)}' files; it writes {string.Join(", ", TableWriter.Extensions)}."
            );
        }
    }

    public void CheckWritableInPieces(bool hasModel)
    {
        if (files.Find(file => file.Output.FromLabels is null && (!hasModel || file.Output.FromModel is null)).Output is { } whole)
            throw MemoryBudget.NeedsAllRows(whole.Option.Name);
    }

    public void Write(Outcome outcome, Terminal terminal, CancellationToken cancellation)
    {
        using var written = new OutputFiles();
        var parts = outcome.Input.Parts;
        foreach (var (output, path) in files)
        {
            string[] targets = [.. PathsOf((output, path), parts.Select(part => part.Path))];
            if (output.IsSplit)
            {
                WriteSplit(outcome, targets[0], written, cancellation);
            }
            else if (output.Suits(outcome.Result))
            {
                foreach (var (target, part) in targets.Zip(parts))
                {
                    written.Write(target, stream =>
                        output.Write(targets is [_] ? outcome : outcome with { Part = part }, path, stream, cancellation)
                    );
                }
            }
            else
            {
                terminal.Warn($"{output.Option.Name} was not written, since the method that was chosen has no such thing.");
            }
        }
        cancellation.ThrowIfCancellationRequested();
        written.Commit();
    }

    /// <summary>The same after a fit in pieces.</summary>
    public void Write(IReadOnlyList<LabelledFile> labelled, ClusterModel? model, CancellationToken cancellation)
    {
        using var written = new OutputFiles();
        foreach (var (output, path) in files)
        {
            foreach (var (target, file) in PathsOf((output, path), labelled.Select(file => file.Path)).Zip(labelled))
            {
                written.Write(target, stream =>
                {
                    output.FromLabels?.Invoke(file, path, stream, cancellation);
                    output.FromModel?.Invoke(model!, path, stream, cancellation);
                });
            }
        }
        cancellation.ThrowIfCancellationRequested();
        written.Commit();
    }

    /// <summary>One cluster's points keep their own colours.</summary>
    private void WriteSplit(Outcome outcome, string pattern, OutputFiles written, CancellationToken cancellation)
    {
        string PathOf(int cluster) => pattern.Replace(ClusterPlaceholder, $"{cluster}", StringComparison.Ordinal);
        var others = files.Where(file => !file.Output.IsSplit).SelectMany(file => PathsOf(file, outcome.Input.Parts.Select(part => part.Path)));
        OutputFiles.Check(others.Concat(Enumerable.Range(0, outcome.Result.ClusterCount).Select(outcome.IdOf).Distinct().Select(PathOf)), read);

        var notes = new HashSet<string>();
        var whole = outcome.LabelledTable();
        var parts = new TableParts(whole with { Labels = null, OnNote = note => notes.Add(note) }, TableWriter.IsDelimited(pattern));
        foreach (var cluster in Enumerable.Range(0, whole.RowCount).Where(row => outcome.Labels[row] >= 0).GroupBy(row => outcome.Labels[row]))
            written.Write(PathOf(cluster.Key), stream => TableWriter.Write(parts.Take([.. cluster]), pattern, stream, cancellation));
        foreach (string note in notes)
            whole.OnNote?.Invoke(note);
    }

    /// <summary>An input's name replaces the placeholder. Where several inputs would share a path, it goes before the file's name.</summary>
    private IEnumerable<string> PathsOf((Output Output, string Path) file, IEnumerable<string> ofInputs)
    {
        if (areTogether && !file.Output.IsForEachInput)
            return [file.Path.Replace(Placeholder, AllInputs, StringComparison.Ordinal)];
        string pattern =
            inputs.Count > 1 && !file.Path.Contains(Placeholder, StringComparison.Ordinal)
                ? Path.Join(Path.GetDirectoryName(file.Path), $"{Placeholder}.{Path.GetFileName(file.Path)}")
                : file.Path;
        return ofInputs.Select(input => pattern.Replace(Placeholder, Path.GetFileNameWithoutExtension(input), StringComparison.Ordinal));
    }
}
