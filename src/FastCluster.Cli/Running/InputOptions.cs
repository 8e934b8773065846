using System.CommandLine;
using FastCluster.Cli.Display;
using FastCluster.IO;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.Cli.Running;

/// <summary>A file as read, the part of it that is clustered, and the column to score against.</summary>
internal sealed record Input(string Name, Table Table, Dataset Data, Column? Truth);

/// <summary>The options that say how to read a file and which of its columns to use.</summary>
internal sealed class InputOptions(bool takesCategories = false)
{
    public const string StandardInput = "-";

    private readonly Option<string?> columns = Options.Text(
        "--columns",
        "list",
        "The columns to use, as names or numbers from 1, with ranges: x,y or 1,4-7."
    );
    private readonly Option<string?> ignore = Options.Text("--ignore", "list", "The columns to leave out.");
    private readonly Option<string?> truth = Options.Text("--truth", "column", "A column of known classes: scored against, and never clustered on.");
    private readonly Option<string[]> missing = new("--na")
    {
        Description = "Further spellings of a missing value, such as -999,unknown.",
        HelpName = "list",
    };

    private readonly Option<char?> delimiter = Options.Parsed<char?>(
        "--delimiter",
        "character",
        "The separator of a text table. [default: detected]",
        "one character, or comma, semicolon, tab, pipe or space",
        text =>
            text switch
            {
                "comma" => ',',
                "semicolon" => ';',
                "tab" or "\\t" => '\t',
                "pipe" => '|',
                "space" => ' ',
                [(>= ' ' and <= '~' and not ('"' or '#')) or '\t'] => text[0],
                _ => null,
            }
    );

    private readonly Option<char?> decimalMark = Options.Parsed<char?>(
        "--decimal",
        "point|comma",
        "The decimal mark of a text table. [default: detected]",
        "point or comma",
        text =>
            text switch
            {
                "point" or "." => '.',
                "comma" or "," => ',',
                _ => null,
            }
    );

    private readonly Option<bool?> header = Options.Parsed<bool?>(
        "--header",
        "yes|no",
        "Whether a text table's first row holds names. [default: detected]",
        "yes or no",
        text =>
            text switch
            {
                "yes" => true,
                "no" => false,
                _ => null,
            }
    );

    private readonly Option<string?> categorical = Options.Text("--categorical", "list", "Columns of numbers that are really categories.");
    private readonly Option<string?> numeric = Options.Text("--numeric", "list", "The numeric columns; all others are then categorical.");
    private readonly Option<(double, double, double, double)?> intrinsics = Options.Parsed<(double, double, double, double)?>(
        "--intrinsics",
        "fx,fy,cx,cy",
        "A depth image's camera, in pixels.",
        "four numbers, fx,fy,cx,cy, the first two not 0",
        text =>
            Options.ParseNumbers(text) is [var fx, var fy, var cx, var cy] all
            && Array.TrueForAll(all, value => Math.Abs(value) <= 1e9)
            && Math.Min(Math.Abs(fx), Math.Abs(fy)) >= 1e-3
                ? (fx, fy, cx, cy)
                : null
    );

    private readonly Option<double?> depthScale = Options.Positive("--depth-scale", "A depth image's units in a metre. [default: 1000]");
    private readonly Option<double?> colorWeight = Options.Number(
        "--color-weight",
        "Cluster on colour too; a channel's whole range counts as this distance.",
        "above 0 and at most 1e30",
        value => value is > 0 and <= 1e30
    );
    private readonly Option<int?> threads = Options.Count("--threads", "How many threads to use. [default: all processors]", most: 1024);

    public Option TruthOption => truth;

    /// <summary>The options for any file that is read.</summary>
    public IEnumerable<Option> Format => [missing, delimiter, decimalMark, header, intrinsics, depthScale, colorWeight, threads];

    public IEnumerable<Option> All => [columns, ignore, .. takesCategories ? [categorical, numeric] : Array.Empty<Option>(), truth, .. Format];

    public static Argument<string> FileArgument() => new("FILE") { Description = "A table or a point cloud; - for standard input." };

    public Table ReadTable(string path, ParseResult parsed, Terminal terminal, CancellationToken cancellation) =>
        path == StandardInput
            ? TableReader.Read("standard input", () => Source.FromStream(path, terminal.OpenInput(), cancellation), ToReadOptions(parsed, terminal))
            : TableReader.Read(path, ToReadOptions(parsed, terminal), cancellation);

    public Input Read(string path, ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        var table = ReadTable(path, parsed, terminal, cancellation);
        string name = path == StandardInput ? "standard input" : path;
        return About(name, () =>
        {
            var known = Truth(table, parsed);
            return new Input(name, table, DatasetBuilder.Build(table, (Choice(table, parsed, terminal) with { Reserved = [known] }).Choose()), known);
        });
    }

    public Column? Truth(Table table, ParseResult parsed) => parsed.GetValue(truth) is { } column ? ColumnList.ParseOne(table, column) : null;

    public ColumnChoice Choice(Table table, ParseResult parsed, Terminal terminal) => new(table, ToReadOptions(parsed, terminal));

    public Workspace NewWorkspace(ParseResult parsed) => new(parsed.GetValue(threads));

    /// <summary>Puts the file's name in front of any complaint about its contents.</summary>
    public static T About<T>(string name, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InvalidInputException failure)
        {
            throw new InvalidInputException($"{name}: {failure.Message}", failure);
        }
    }

    private ReadOptions ToReadOptions(ParseResult parsed, Terminal terminal) =>
        new()
        {
            Columns = parsed.GetValue(columns),
            Ignore = parsed.GetValue(ignore),
            KeepCategories = takesCategories,
            Categorical = takesCategories ? parsed.GetValue(categorical) : null,
            Numeric = takesCategories ? parsed.GetValue(numeric) : null,
            MissingValues = [.. (parsed.GetValue(missing) ?? []).SelectMany(list => list.Split(','))],
            Delimiter = parsed.GetValue(delimiter),
            DecimalMark = parsed.GetValue(decimalMark),
            HasHeader = parsed.GetValue(header),
            Intrinsics = parsed.GetValue(intrinsics),
            DepthScale = parsed.GetValue(depthScale),
            ColorWeight = parsed.GetValue(colorWeight),
            Threads = parsed.GetValue(threads) ?? Environment.ProcessorCount,
            OnNote = terminal.Note,
        };
}
