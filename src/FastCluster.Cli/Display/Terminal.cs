using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using FastCluster.Cli.Platform;
using Spectre.Console;

namespace FastCluster.Cli.Display;

/// <summary>The standard streams. Results go to <see cref="Output"/>; notes, progress and errors to <see cref="Messages"/>.</summary>
internal sealed class Terminal(TextWriter output, TextWriter messages, Func<Stream> openInput)
{
    private int statusLength;

    public TextWriter Output => output;

    public TextWriter Messages => messages;

    /// <summary>The same as <see cref="Output"/>, but that it throws once a pipe's reader has gone, which the console's own writer hides.</summary>
    public TextWriter LiveOutput => OpenPipe?.Invoke() ?? output;

    private Func<TextWriter?>? OpenPipe { get; init; }

    /// <summary>Whether results may have colour and ruled tables.</summary>
    public bool IsStyled { get; init; }

    /// <summary>Whether a person is watching the messages, so that a line may be rewritten.</summary>
    public bool IsWatched { get; init; }

    public static Terminal OfProcess()
    {
        StandardStreams.UseUnicode();
        bool capable = Environment.GetEnvironmentVariable("TERM") != "dumb";
        return new Terminal(Console.Out, Console.Error, Console.OpenStandardInput)
        {
            IsStyled = capable && !Console.IsOutputRedirected && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")),
            IsWatched = capable && !Console.IsErrorRedirected,
            OpenPipe = StandardStreams.OpenPipe,
        };
    }

    /// <summary>Text from a file must not move the cursor or restyle the terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(
            text.Select(letter =>
                char.IsControl(letter)
                    ? letter is '\n' or '\r' or '\t'
                        ? ' '
                        : '\uFFFD'
                    : letter
            )
        );

    /// <summary>A word as this system's shells would need it.</summary>
    public static string ShellWord(string word)
    {
        string plain = OperatingSystem.IsWindows() ? @"-_./,=:+\" : "-_./,=:+";
        return word.Length > 0 && word.All(letter => char.IsLetterOrDigit(letter) || plain.Contains(letter)) ? word
            : OperatingSystem.IsWindows() ? $"\"{word.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";
    }

    public Stream OpenInput() => openInput();

    public void Note(string message) => Say("note", message);

    public void Warn(string message) => Say("warning", message);

    public void Error(string message) => Say("error", message);

    /// <summary>Shows what is going on, over the last such line where that is possible. Empty text clears it.</summary>
    public void Status(string text)
    {
        if (!IsWatched && text.Length > 0)
            messages.WriteLine(text);
        if (!IsWatched || text.Length + statusLength == 0)
            return;
        messages.Write($"\r{text.PadRight(statusLength)}\r");
        statusLength = text.Length;
    }

    public void Json(JsonNode summary)
    {
        using var text = new MemoryStream();
        using (var writer = new Utf8JsonWriter(text))
            summary.WriteTo(writer);
        output.WriteLine(Encoding.UTF8.GetString(text.ToArray()));
    }

    public void Fact(string label, string text)
    {
        if (IsStyled)
            Styled(console => console.MarkupLineInterpolated($"[bold cyan]{label,-9}[/] {Printable(text)}"));
        else
            output.WriteLine($"{label,-9} {Printable(text)}");
    }

    /// <summary>A table whose first column is set to the left and the others to the right.</summary>
    public void Grid(string[] headings, IEnumerable<string[]> rows)
    {
        string[][] lines = [.. rows.Prepend(headings).Select(cells => cells.Select(Printable).ToArray())];
        if (IsStyled)
        {
            Styled(console => console.Write(Ruled(lines)));
            return;
        }
        int[] widths = [.. headings.Select((_, column) => lines.Max(cells => cells[column].Length))];
        foreach (string[] cells in lines)
        {
            output.WriteLine(
                string.Join("  ", cells.Select((cell, column) => column == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(widths[column]))).TrimEnd()
            );
        }
    }

    private static Table Ruled(string[][] lines)
    {
        var table = new Table().Border(TableBorder.Rounded).BorderColor(Color.Grey);
        foreach (var (column, heading) in lines[0].Index())
        {
            table.AddColumn(
                new TableColumn(new Text(heading, new Style(decoration: Decoration.Bold))) { Alignment = column == 0 ? Justify.Left : Justify.Right }
            );
        }

        foreach (string[] cells in lines.Skip(1))
            table.AddRow(cells.Select(cell => new Text(cell)));
        return table;
    }

    /// <summary>A Windows console takes colours only once it has been asked to, which detecting does.</summary>
    private void Styled(Action<IAnsiConsole> write)
    {
        var ansi = OperatingSystem.IsWindows() && output == Console.Out ? AnsiSupport.Detect : AnsiSupport.Yes;
        write(AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(output), Ansi = ansi }));
    }

    private void Say(string kind, string message)
    {
        Status("");
        messages.WriteLine($"{kind}: {Printable(message)}");
    }
}
