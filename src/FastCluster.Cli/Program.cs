using System.Runtime.InteropServices;
using FastCluster.Cli;
using FastCluster.Cli.Display;
using FastCluster.Cli.Platform;

if (WiderBuild.TryRun(args) is { } exitCode)
    return exitCode;

using var interruption = new CancellationTokenSource();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
// A file that passes the limit on its size then fails as on a full disk, where the signal would end the process with no cleaning up.
const PosixSignal FileTooLarge = (PosixSignal)25;
using var onFileTooLarge = OperatingSystem.IsWindows() ? null : PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true);
var terminal = Terminal.OfProcess();
try
{
    return Application.Run(args, terminal, interruption.Token);
}
catch (Exception failure)
{
    terminal.Error($"FastCluster itself failed, which is a bug: {failure.GetType().Name}: {failure.Message}");
    return Application.BadInput;
}

// The work notices within moments and cleans up after itself. Only a read that waits on a pipe cannot, and it has nothing to clean.
void Interrupt(PosixSignalContext signal)
{
    signal.Cancel = true;
    interruption.Cancel();
    Task.Delay(TimeSpan.FromSeconds(3)).ContinueWith(_ => Environment.Exit(Application.Interrupted), TaskScheduler.Default);
}
