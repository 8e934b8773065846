using System.Diagnostics;
using System.Text;

namespace FastCluster.Cli.Tests.Support;

/// <summary>The tool in a process of its own. Tests that use it are in the category "Process", which an emulated processor leaves out.</summary>
internal static class ToolProcess
{
    /// <summary>Where the tests bring their own runtime there is no <c>dotnet</c>, and the tool is a program beside them.</summary>
    public static ProcessStartInfo With(params IEnumerable<string> arguments)
    {
        string library = typeof(Application).Assembly.Location;
        bool bringsRuntime = File.Exists(Path.Join(AppContext.BaseDirectory, "System.Private.CoreLib.dll"));
        var start = bringsRuntime
            ? new ProcessStartInfo(Path.ChangeExtension(library, OperatingSystem.IsWindows() ? "exe" : null), arguments)
            : new ProcessStartInfo("dotnet", arguments.Prepend(library));
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.StandardOutputEncoding = start.StandardErrorEncoding = Encoding.UTF8;
        return start;
    }

    public static Finished Run(this ProcessStartInfo start)
    {
        using var tool = Process.Start(start)!;
        tool.StandardInput.Close();
        var messages = tool.StandardError.ReadToEndAsync();
        string output = tool.StandardOutput.ReadToEnd();
        tool.WaitForExit();
        return new(tool.ExitCode, output, messages.Result);
    }
}
