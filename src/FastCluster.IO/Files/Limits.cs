namespace FastCluster.IO.Files;

/// <summary>Bounds on what a file may claim, checked before anything large is allocated.</summary>
internal static class Limits
{
    public const int Columns = 100_000;
    public const int Rows = 2_000_000_000;
    public const int ImageSide = 32_768;
    public const int CellLength = 1_000_000;
    public const int LineLength = 1 << 24;
    public const int HeaderBytes = 1 << 22;

    private const int EmptyLines = 10_000_000;

    /// <summary>What this process may use, which a container's cap lowers.</summary>
    public static long MemoryBytes { get; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public static InvalidInputException LongLine(int line, bool mayBeQuote = false) =>
        new($"Line {line} is over 16 million characters long, which is the limit{(mayBeQuote ? ", or has a quote that is never closed" : "")}.");

    /// <summary>A table may have a few empty lines or comments for each row, and millions besides, but not endless ones.</summary>
    public static void CheckEmptyLines(int empty, int rows)
    {
        if (empty > EmptyLines + 10L * rows)
            throw new InvalidInputException($"It has over {EmptyLines:N0} empty lines or comments, and far fewer rows; that is the limit.");
    }

    public static void CheckFits(long rows, long columns)
    {
        if (rows * columns > MemoryBytes / sizeof(double))
            throw DoesNotFit($"{rows:N0} rows of {columns:N0} columns need {rows * columns * sizeof(double) / 1e9:F1} GB");
    }

    /// <summary>Its cause tells a caller that working in pieces would help.</summary>
    public static InvalidInputException DoesNotFit(string need) =>
        new($"It does not fit in memory: {need}, and this process may use {MemoryBytes / 1e9:F1} GB.", new InsufficientMemoryException());

    public static void CheckColumns(long columns)
    {
        if (columns > Columns)
            throw new InvalidInputException($"It has {columns:N0} columns; the limit is {Columns:N0}.");
    }

    /// <summary>Returns the pixels that an image's header declares, if the bytes that follow it can hold them.</summary>
    public static int CheckPixels(long width, long height, int bytesPerPixel, long bytesLeft) =>
        width is < 1 or > ImageSide || height is < 1 or > ImageSide
            ? throw new InvalidInputException($"Its header declares {width:N0} × {height:N0} pixels; each side must be from 1 to {ImageSide:N0}.")
            : CheckRows(width * height, bytesPerPixel, bytesLeft, "pixels");

    /// <summary>Returns the rows that a header declares, if the bytes that follow it can hold them.</summary>
    public static int CheckRows(long rows, long bytesPerRow, long bytesLeft, string unit = "rows")
    {
        if (rows is < 0 or > Rows)
        {
            bool isWhole = bytesPerRow > 0 && rows > 0 && rows <= bytesLeft / bytesPerRow;
            string message = $"Its header declares {rows:N0} {unit}; the limit is {Rows:N0}.";
            throw isWhole ? new InvalidInputException(message, new InsufficientMemoryException()) : new(message);
        }
        CheckRoom(rows, bytesPerRow, bytesLeft, unit);
        return (int)rows;
    }

    public static void CheckRoom(long rows, long bytesPerRow, long bytesLeft, string unit)
    {
        if (bytesPerRow > 0 && (rows < 0 || rows > bytesLeft / bytesPerRow))
        {
            throw new InvalidInputException(
                $"It is truncated: its header declares {rows:N0} {unit}, but there is room for only {Math.Max(bytesLeft, 0) / bytesPerRow:N0}."
            );
        }
    }
}
