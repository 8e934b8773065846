using System.CommandLine;
using FastCluster.Cli.Display;
using FastCluster.IO;
using FastCluster.IO.Files;
using FastCluster.IO.Layout;
using FastCluster.IO.Tables;
using FastCluster.Spatial;

namespace FastCluster.Cli.Running;

/// <summary>A file as read, the part of it that is clustered, and the column to score against.</summary>
internal sealed record Input(string Name, Table Table, ChosenColumns Chosen, Column? Truth)
{
    public Dataset Data => Chosen.Data;

    /// <summary>The files whose rows it has, in order.</summary>
    public IReadOnlyList<InputPart> Parts { get; init; } = [new(Name, Table, 0)];

    /// <summary>The words of a command line that name it.</summary>
    public string Words => string.Join(' ', Parts.Select(part => Terminal.ShellWord(part.Path))) + (Parts.Count > 1 ? " --together" : "");
}

/// <summary>One file, under the path that it was given by, and where its rows start among those that are clustered.</summary>
internal sealed record InputPart(string Path, Table Table, int FirstRow);

/// <summary>The options that say how to read a file and which of its columns to use.</summary>
internal sealed class InputOptions(bool takesCategories = false, bool takesWeights = false)
{
    public const string StandardInput = "-";

    private readonly Option<string?> columns = Options.Text(
        "--columns",
        "list",
        "The columns to use, as names or numbers from 1, with ranges: x,y or 1,4-7."
    );
    private readonly Option<string?> ignore = Options.Text("--ignore", "list", "The columns to leave out.");
    private readonly Option<string?> truth = Options.Text("--truth", "column", "A column of known classes: scored against, and never clustered on.");
    private readonly Option<string?> weights = Options.Text("--weights", "column", "A column of the rows' weights, which is never clustered on.");
    private readonly Option<string[]> missing = new("--na")
    {
        Description = "Further spellings of a missing value, such as -999,unknown.",
        HelpName = "list",
    };

    private readonly Option<string[]> where = new("--where")
    {
        Description = "Only rows that meet this take part, such as \"classification!=2\" or \"z<3\". The rest get -1. It may be repeated.",
        HelpName = "condition",
    };

    private readonly Option<string?> fields = Options.Text(
        "--fields",
        "list",
        "The floats of each point in a .bin, such as x,y,z,intensity,ring. [default: detected]"
    );
    private readonly Option<bool> keepInvalid = Options.Flag(
        "--keep-invalid",
        "Cluster a pile of points at (0,0,0), and depths of 65535, as they stand."
    );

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
                [var letter] when DelimiterGuess.CanSeparate(letter) => letter,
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

    // An option of bool would be parsed as a flag, and never get its word.
    private readonly Option<Answer?> header = Options.Choice<Answer>("--header", "Whether a table's first row holds names. [default: detected]");
    private readonly Option<int?> skipLines =
        Options.Count("--skip-lines", "How many lines stand above the table and its header. [default: detected]", least: 0);
    private readonly Option<int?> skipLast = Options.Count("--skip-last", "How many rows to leave out at the end, such as totals.", least: 0);
    private readonly Option<string?> sheet = Options.Text("--sheet", "sheet", "The name or number of a workbook's sheet. [default: the first]");
    private readonly Option<DateOrder?> dates = Options.Choice<DateOrder>("--dates", "How to read a date such as 03/04/2020. [default: detected]");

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

    private enum Answer
    {
        Yes,
        No,
    }

    public Option TruthOption => truth;

    public Option WhereOption => where;

    /// <summary>The options for any file that is read.</summary>
    public IEnumerable<Option> Format =>
        [
            missing,
            delimiter,
            decimalMark,
            header,
            skipLines,
            skipLast,
            sheet,
            dates,
            fields,
            keepInvalid,
            intrinsics,
            depthScale,
            colorWeight,
            threads,
        ];

    /// <summary>Those that mean something for rows that come one at a time.</summary>
    public IEnumerable<Option> ForStreams => [columns, ignore, missing, delimiter, decimalMark, header, skipLines, dates, threads];

    public IEnumerable<Option> All =>
        [
            columns,
            ignore,
            .. takesCategories ? [categorical, numeric] : Array.Empty<Option>(),
            .. takesWeights ? [weights] : Array.Empty<Option>(),
            truth,
            where,
            .. Format,
        ];

    public static Argument<string> FileArgument() => new("FILE") { Description = "A table or a point cloud; - for standard input." };

    /// <summary>Reads a file, and shows its warnings.</summary>
    public static Table ReadTable(string path, ReadOptions options, Terminal terminal, CancellationToken cancellation)
    {
        var table = TableReader.Read(NameOf([path]), () => Open(path, isUnbounded: false, terminal, cancellation), options);
        foreach (string warning in table.Warnings)
            terminal.Warn(warning);
        return table;
    }

    public static FilePieces ReadPieces(string path, ReadOptions options, Terminal terminal, CancellationToken cancellation) =>
        new(NameOf([path]), () => Open(path, isUnbounded: true, terminal, cancellation), options);

    /// <summary>What messages call some inputs that are one data set.</summary>
    public static string NameOf(IReadOnlyList<string> paths) =>
        (paths[0] == StandardInput ? "standard input" : paths[0])
        + (paths.Count > 1 ? $" and {TextSummary.Counted(paths.Count - 1, "more file")}" : "");

    /// <summary>The rows of several files follow each other.</summary>
    public Input Read(
        IReadOnlyList<string> paths,
        ParseResult parsed,
        Metric metric,
        Terminal terminal,
        CancellationToken cancellation,
        Func<ReadOptions, Table, Column?, ReadOptions>? adapt = null
    )
    {
        var options = ToReadOptions(parsed, terminal) with { WantsPlaces = metric.IsGeographic() };
        var parts = new List<InputPart>();
        foreach (string path in paths)
        {
            int first = parts is [.., var last] ? int.CreateSaturating((long)last.FirstRow + last.Table.RowCount) : 0;
            parts.Add(new(path, ReadTable(path, options, terminal, cancellation), first));
        }

        string name = NameOf(paths);
        return About(name, () =>
        {
            var table = parts is [var only] ? only.Table : JoinedTable.Of([.. parts.Select(part => (part.Path, part.Table))]);
            var known = Truth(table, parsed);
            var chosen = new ColumnChoice(table, adapt?.Invoke(options, table, known) ?? options).Choose(known);
            return new Input(name, table, chosen, known) { Parts = parts };
        });
    }

    public Column? Truth(Table table, ParseResult parsed) => parsed.GetValue(truth) is { } column ? ColumnList.ParseOne(table, column) : null;

    /// <summary>Whether no option was given that needs all of a file's rows at once.</summary>
    public bool IsReadableInPieces(ParseResult parsed) => NeedingAllRows(parsed) is null;

    public void CheckReadableInPieces(ParseResult parsed)
    {
        if (NeedingAllRows(parsed) is { } option)
            throw MemoryBudget.NeedsAllRows(option.Name);
    }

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

    /// <summary>The same for work on the piece of a file that follows so many rows, whose complaints count rows from its start.</summary>
    public static T About<T>(string path, long rowsBefore, Func<T> work) =>
        About(NameOf([path]) + (rowsBefore == 0 ? "" : $", in the piece after row {rowsBefore:N0}"), work);

    public ReadOptions ToReadOptions(ParseResult parsed, Terminal terminal) =>
        new()
        {
            Columns = parsed.GetValue(columns),
            Ignore = parsed.GetValue(ignore),
            Weights = takesWeights ? parsed.GetValue(weights) : null,
            KeepCategories = takesCategories,
            Categorical = takesCategories ? parsed.GetValue(categorical) : null,
            Numeric = takesCategories ? parsed.GetValue(numeric) : null,
            MissingValues = [.. (parsed.GetValue(missing) ?? []).SelectMany(list => list.Split(','))],
            Where = parsed.GetValue(where) ?? [],
            Fields = parsed.GetValue(fields),
            KeepInvalid = parsed.GetValue(keepInvalid),
            Delimiter = parsed.GetValue(delimiter),
            DecimalMark = parsed.GetValue(decimalMark),
            HasHeader = parsed.GetValue(header) is { } answer ? answer == Answer.Yes : null,
            SkipLines = parsed.GetValue(skipLines),
            SkipLast = parsed.GetValue(skipLast) ?? 0,
            Sheet = parsed.GetValue(sheet),
            DateOrder = parsed.GetValue(dates),
            Intrinsics = parsed.GetValue(intrinsics),
            DepthScale = parsed.GetValue(depthScale),
            ColorWeight = parsed.GetValue(colorWeight),
            Threads = parsed.GetValue(threads) ?? Environment.ProcessorCount,
            OnNote = terminal.Note,
        };

    private static Source Open(string path, bool isUnbounded, Terminal terminal, CancellationToken cancellation) =>
        path == StandardInput
            ? Source.FromStream(path, terminal.OpenInput(), cancellation, isUnbounded)
            : Source.FromPath(path, cancellation, isUnbounded);

    private Option? NeedingAllRows(ParseResult parsed) =>
        new Option[] { truth, colorWeight }.FirstOrDefault(option => parsed.GetResult(option) is not null);
}
