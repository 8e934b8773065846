using System.CommandLine;
using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;
using FastCluster.IO;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.Cli.Running;

/// <summary>How <c>--max-memory</c> is shared out. Reading and writing take their memory from the collector, and clustering from scratch.</summary>
internal sealed partial class MemoryBudget(long bytes)
{
    public const string OptionName = "--max-memory";

    /// <summary>The runtime, with the code that it compiles; and the Parquet library, with its buffers.</summary>
    private const long RuntimeBytes = 76_000_000, ParquetBytes = 50_000_000;

    private const long LeastWorkingBytes = 24_000_000;

    /// <summary>More than any option of a single fit takes for a row, beside its columns, and for each of those.</summary>
    private const int WholeRowBytes = 1500, WholeValueBytes = 64;

    private long runtimeBytes = RuntimeBytes, heapAfterCollecting;

    /// <summary>The rest is for the sample, the list of jobs, and garbage.</summary>
    public long ScratchBytes => WorkingBytes * 7 / 10 - 4_000_000;

    public PieceLimits Pieces => new((int)Math.Clamp(WorkingBytes / 48, 1 << 19, 1 << 23), WorkingBytes / 2);

    private long WorkingBytes => bytes - runtimeBytes;

    public static Option<long?> Option() =>
        Options.Parsed<long?>(
            OptionName,
            "size",
            "Stay within this much memory, such as 400MB or 2GB, by working in pieces and spilling to the temporary folder.",
            $"a size of at least {(RuntimeBytes + LeastWorkingBytes) / 1_000_000}MB, such as 400MB or 2GB",
            text => Parse(text) is >= RuntimeBytes + LeastWorkingBytes and var size ? size : null
        );

    /// <summary>Null if the option was not given. From here on the collector keeps to its share.</summary>
    public static MemoryBudget? Begin(long? bytes, IEnumerable<string> paths)
    {
        if (bytes is not { } size)
            return null;
        var budget = new MemoryBudget(Math.Min(size, Limits.MemoryBytes));
        if (paths.Any(path => path.Contains(".parquet", StringComparison.OrdinalIgnoreCase)))
            budget.runtimeBytes += ParquetBytes;
        if (budget.WorkingBytes < LeastWorkingBytes)
            throw new UsageException($"With Parquet, {OptionName} must be at least {(budget.runtimeBytes + LeastWorkingBytes) / 1_000_000}MB.");

        // A program that runs the tool within itself keeps its own limit.
        if (Assembly.GetEntryAssembly() == typeof(MemoryBudget).Assembly)
        {
            AppContext.SetData("GCHeapHardLimit", (ulong)(budget.WorkingBytes * 3 / 4));
            GC.RefreshMemoryLimit();
        }
        return budget;
    }

    public static UsageException NeedsAllRows(string what) =>
        new($"{what} needs all the rows in memory at once, and {OptionName} is too low for that.");

    /// <summary>Gives the system back all that the collector does not need, before or after scratch memory is used.</summary>
    public static void Collect() => GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);

    /// <summary>Whether these files are so small that any single fit of them stays within the budget. It reads no more than it must.</summary>
    public bool HoldsWhole(IEnumerable<string> paths, ReadOptions options, CancellationToken cancellation)
    {
        long needed = 0;
        bool Fits(string path)
        {
            // A pipe can be read only once.
            if (Source.LengthOf(path) == 0)
                return false;
            var pieces = new FilePieces(
                path,
                () => Source.FromPath(path, cancellation, isUnbounded: true),
                options with
                {
                    Pieces = Pieces,
                    OnNote = null,
                }
            );
            needed += 4 * Source.LengthOf(path);
            return needed < WorkingBytes
                && pieces.All(piece => (needed += piece.RowCount * (WholeRowBytes + (long)WholeValueBytes * piece.Columns.Count)) < WorkingBytes);
        }
        return paths.All(Fits);
    }

    /// <summary>While scratch memory is in use, garbage must not wait for the collector's own limit.</summary>
    public void KeepGarbageLow()
    {
        if (GC.GetTotalMemory(forceFullCollection: false) < heapAfterCollecting + WorkingBytes / 25)
            return;
        Collect();
        heapAfterCollecting = GC.GetTotalMemory(forceFullCollection: false);
    }

    private static long? Parse(string text)
    {
        if (Size().Match(text) is not { Success: true, Groups: [_, var number, var prefix, var binary] })
            return null;
        int power = prefix.Length == 0 ? 0 : 1 + "KMGT".IndexOf(char.ToUpperInvariant(prefix.Value[0]), StringComparison.Ordinal);
        return long.CreateSaturating(double.Parse(number.Value, CultureInfo.InvariantCulture) * Math.Pow(binary.Length > 0 ? 1024 : 1000, power));
    }

    [GeneratedRegex(@"^([0-9]+(?:\.[0-9]+)?) ?([KMGT]?)(i?)B?$", RegexOptions.IgnoreCase)]
    private static partial Regex Size();
}
