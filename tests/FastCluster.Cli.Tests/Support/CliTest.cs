using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using FastCluster.Cli.Display;
using FastCluster.IO;
using FastCluster.IO.Tables;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Support;

internal sealed record Finished(int ExitCode, string Output, string Messages);

/// <summary>Runs the command line in this process, on files in a folder of the test's own.</summary>
public abstract class CliTest : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("fastcluster-").FullName;

    protected byte[] StandardInput { get; set; } = [];

    protected CancellationTokenSource Interruption { get; } = new();

    public static string Repository
    {
        get
        {
            var folder = new DirectoryInfo(AppContext.BaseDirectory);
            while (!File.Exists(Path.Join(folder!.FullName, "FastCluster.sln")))
                folder = folder.Parent;
            return folder.FullName;
        }
    }

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        Interruption.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static string Csv(double[][] rows, string? header = null) =>
        (header is null ? "" : header + "\n")
        + string.Concat(
            rows.Select(row => string.Join(',', row.Select(value => double.IsNaN(value) ? "" : value.ToString(CultureInfo.InvariantCulture))) + "\n")
        );

    protected string At(string name) => Path.Join(Folder, name);

    protected string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    protected string Write(string name, byte[] bytes)
    {
        File.WriteAllBytes(At(name), bytes);
        return At(name);
    }

    protected double[][] ReadRows(string name, byte[] bytes, ReadOptions? options = null) => DataFile.Read(Write(name, bytes), options).ToRows();

    /// <summary>The data in a text, and all that was said in reading it.</summary>
    protected (Dataset Data, string Notes) ReadText(string text, ReadOptions? options = null)
    {
        var notes = new List<string>();
        var data = DataFile.Read(Write("data.csv", text), (options ?? new()) with { OnNote = notes.Add });
        return (data, string.Join('\n', notes));
    }

    protected string TextRefusal(string text, ReadOptions? options = null) =>
        Assert.Throws<InvalidInputException>(() => ReadText(text, options)).Message;

    protected string Refusal(string name, byte[] bytes) => Assert.Throws<InvalidInputException>(() => ReadRows(name, bytes)).Message;

    protected JsonNode Json(params object[] arguments) => JsonNode.Parse(Succeed([.. arguments, "--json"]).Output)!;

    protected int[] Labels(params object[] arguments)
    {
        Succeed([.. arguments, "--labels", At("labels.txt")]);
        return [.. File.ReadLines(At("labels.txt")).Select(line => int.Parse(line, CultureInfo.InvariantCulture))];
    }

    /// <summary>Expects one line of error that has each of the given parts.</summary>
    protected void AssertFails(int exitCode, string[] parts, params object[] arguments)
    {
        var run = Run(arguments);
        Assert.Equal((exitCode, ""), (run.ExitCode, run.Output));
        string error = Assert.Single(run.Messages.Split('\n', StringSplitOptions.RemoveEmptyEntries), line =>
            !line.StartsWith("note: ", StringComparison.Ordinal)
        );
        Assert.All(["error: ", .. parts], part => Assert.Contains(part, error));
    }

    private protected static Table ReadTable(string path) => TableReader.Read(path, new ReadOptions(), default);

    private protected Finished Succeed(params object[] arguments)
    {
        var run = Run(arguments);
        Assert.True(run.ExitCode == 0, run.Messages);
        return run;
    }

    private protected Finished Run(params object[] arguments)
    {
        using StringWriter output = new() { NewLine = "\n" },
            messages = new() { NewLine = "\n" };
        var terminal = new Terminal(output, messages, () => new MemoryStream(StandardInput));
        int exitCode = Application.Run(
            [.. arguments.Select(word => Convert.ToString(word, CultureInfo.InvariantCulture)!)],
            terminal,
            Interruption.Token
        );
        return new Finished(exitCode, output.ToString(), messages.ToString());
    }
}
