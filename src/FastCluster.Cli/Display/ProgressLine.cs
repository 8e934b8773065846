using System.Diagnostics;

namespace FastCluster.Cli.Display;

/// <summary>Shows a fit's progress once it has run long enough to need it: on one line in a terminal, and now and then in a log.</summary>
internal sealed class ProgressLine(Terminal terminal) : IProgress<FitProgress>, IDisposable
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private double nextSeconds = terminal.IsWatched ? 0.5 : 2;

    public void Report(FitProgress value) => Show($"{value.Phase}: {value.Fraction * 100:F0}%");

    public void Show(string status)
    {
        double seconds = clock.Elapsed.TotalSeconds;
        if (seconds < nextSeconds)
            return;
        nextSeconds = seconds + (terminal.IsWatched ? 0.1 : 10);
        terminal.Status($"{status} ({seconds:F0} s)");
    }

    public void Dispose() => terminal.Status("");
}
