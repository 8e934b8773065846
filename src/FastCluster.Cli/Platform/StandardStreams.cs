using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace FastCluster.Cli.Platform;

/// <summary>Where the systems' standard streams differ.</summary>
internal static partial class StandardStreams
{
    private const int UnixOutput = 1, WindowsOutput = -11;

    /// <summary>Windows would write in a code page that lacks most letters. Its console gets UTF-16, and files and pipes get UTF-8.</summary>
    public static void UseUnicode()
    {
        if (!OperatingSystem.IsWindows())
            return;
        Console.OutputEncoding = Encoding.Unicode;
        if (Console.IsOutputRedirected)
            Console.SetOut(new StreamWriter(Console.OpenStandardOutput()) { AutoFlush = true });
        if (Console.IsErrorRedirected)
            Console.SetError(new StreamWriter(Console.OpenStandardError()) { AutoFlush = true });
    }

    /// <summary>A writer that throws once the reader has gone, which the console's own hides. Null unless the output is a pipe.</summary>
    public static TextWriter? OpenPipe()
    {
        if (!Console.IsOutputRedirected)
            return null;
        var handle = new SafeFileHandle(OperatingSystem.IsWindows() ? GetStdHandle(WindowsOutput) : UnixOutput, ownsHandle: false);
        return new FileStream(handle, FileAccess.Write, 0) is { CanSeek: false } pipe ? new StreamWriter(pipe, bufferSize: 1 << 16) : null;
    }

    /// <summary>EPIPE; or on Windows ERROR_BROKEN_PIPE, ERROR_NO_DATA or ERROR_PIPE_NOT_CONNECTED.</summary>
    public static bool IsClosedPipe(IOException failure) =>
        OperatingSystem.IsWindows() ? (failure.HResult & 0xFFFF) is 109 or 232 or 233 : failure.HResult == 32;

    [LibraryImport("kernel32.dll")]
    private static partial nint GetStdHandle(int which);
}
