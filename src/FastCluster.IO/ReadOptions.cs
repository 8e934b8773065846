using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.IO;

/// <summary>How to read a file. Every option may be left out; a file that is ambiguous without one is refused with its name.</summary>
public sealed record ReadOptions
{
    /// <summary>The columns to use, as names or numbers from 1, with ranges: <c>x,y</c> or <c>1,4-7</c>.</summary>
    public string? Columns { get; init; }

    /// <summary>The columns to leave out, in the same form.</summary>
    public string? Ignore { get; init; }

    /// <summary>Whether text columns are read as categories, for <see cref="Kcmm"/>, and not left out.</summary>
    public bool KeepCategories { get; init; }

    /// <summary>With <see cref="KeepCategories"/>, further columns to read as categories, in the same form as <see cref="Columns"/>.</summary>
    public string? Categorical { get; init; }

    /// <summary>With <see cref="KeepCategories"/>, the numeric columns; all others are then categorical. It may be empty.</summary>
    public string? Numeric { get; init; }

    /// <summary>The column, by its name or its number from 1, that holds each row's weight. It is never clustered on.</summary>
    public string? Weights { get; init; }

    /// <summary>
    /// Conditions on any of the file's columns, such as <c>classification!=2</c> or <c>z&lt;3</c>. A row that fails one keeps its place, is
    /// blank, and counts as excluded.
    /// </summary>
    public IReadOnlyList<string> Where { get; init; } = [];

    /// <summary>The names of the floats of each point in a <c>.bin</c> file, such as <c>x,y,z,intensity,ring</c>.</summary>
    public string? Fields { get; init; }

    /// <summary>Whether to take a pile of points at exactly (0, 0, 0), and depths of 65,535, as they stand and not as invalid.</summary>
    public bool KeepInvalid { get; init; }

    /// <summary>Further spellings of a missing value, such as <c>-999</c>.</summary>
    public IReadOnlyList<string> MissingValues { get; init; } = [];

    /// <summary>The separator of a text table. A space stands for any run of spaces.</summary>
    public char? Delimiter { get; init; }

    /// <summary>The decimal mark of a text table: a point or a comma. The other then separates thousands.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>Whether a text table's first row holds the columns' names.</summary>
    public bool? HasHeader { get; init; }

    /// <summary>How many lines, or rows of a sheet, stand above the table and its header. By default titles and comments are found.</summary>
    public int? SkipLines { get; init; }

    /// <summary>How many rows to leave out at the end of a text table or a sheet, such as totals or a footer.</summary>
    public int SkipLast { get; init; }

    /// <summary>The sheet of a workbook, by its name or its number from 1. By default it is the first that is shown and not empty.</summary>
    public string? Sheet { get; init; }

    /// <summary>The order of day and month in dates such as 03/04/2020, where a column's own dates leave it open.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>The intrinsics of a depth image's camera, in pixels. With them, a .npy array is read as a depth image.</summary>
    public (double Fx, double Fy, double Cx, double Cy)? Intrinsics { get; init; }

    /// <summary>A depth image's units in a metre; 1000 by default.</summary>
    public double? DepthScale { get; init; }

    /// <summary>If set, a cloud's colour is clustered on too, and the whole range of a channel counts as this distance.</summary>
    public double? ColorWeight { get; init; }

    /// <summary>Told of whatever was skipped, left out or assumed.</summary>
    public Action<string>? OnNote { get; init; }

    /// <summary>How the file that a model was fitted on was read. It settles what this file leaves open.</summary>
    internal EarlierReading? Earlier { get; init; }

    /// <summary>Whether to take just the latitude and the longitude, in that order, where their names tell them.</summary>
    internal bool WantsPlaces { get; init; }

    /// <summary>If set, readers give a file as a sequence of tables, each valid until the next is asked for.</summary>
    internal PieceLimits? Pieces { get; init; }

    /// <summary>The column that tells rows apart from file to file. It is never clustered on.</summary>
    internal string? RowIds { get; init; }

    internal int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Passes on each distinct note once, and of very many only the first few.</summary>
    internal void Note(IEnumerable<string> notes)
    {
        const int MostShown = 8;
        string[] distinct = [.. notes.Distinct()];
        foreach (string note in distinct.Take(MostShown))
            OnNote?.Invoke(note);
        if (distinct.Length > MostShown)
            OnNote?.Invoke($"There are {distinct.Length - MostShown:N0} more notes like these, on further columns.");
    }
}
