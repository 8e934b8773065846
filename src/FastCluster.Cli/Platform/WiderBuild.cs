using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FastCluster.Cli.Platform;

/// <summary>
/// Code that is compiled ahead of time has one width of vectors. So on x64 the native tool starts as a build that any processor runs, and
/// hands over to the widest build beside it that this one can.
/// </summary>
internal static partial class WiderBuild
{
    /// <summary>The exit code of the wider build, or null if this process is to do the work.</summary>
    public static int? TryRun(string[] arguments)
    {
        if (RuntimeFeature.IsDynamicCodeCompiled || !X86Base.IsSupported || Vector256.IsHardwareAccelerated)
            return null;
        int bits = WidestBits();
        if (int.TryParse(Environment.GetEnvironmentVariable("FASTCLUSTER_MAX_VECTOR_BITS"), out int most))
        {
            bits = Math.Min(
                bits,
                most >= 512 ? 512
                    : most >= 256 ? 256
                    : 128
            );
        }
        string program = Path.Join(
            Path.GetDirectoryName(Environment.ProcessPath),
            $"fastcluster-{bits}{(OperatingSystem.IsWindows() ? ".exe" : "")}"
        );
        if (!File.Exists(program) || program == Environment.ProcessPath)
            return null;
        if (OperatingSystem.IsWindows())
            return RunAsChild(program, arguments);

        // It returns only if it fails.
        _ = Become(program, [program, .. arguments, null]);
        return null;
    }

    /// <summary>The levels x86-64-v3 and v4, by the bits of CPUID that Intel's manual gives.</summary>
    private static int WidestBits()
    {
        const int FmaMovbeXsaveAvxF16c = 1 << 12 | 1 << 22 | 1 << 27 | 1 << 28 | 1 << 29, BmiAvx2 = 1 << 3 | 1 << 5 | 1 << 8, Lzcnt = 1 << 5;
        const int Avx512FDqCdBwVl = 1 << 16 | 1 << 17 | 1 << 28 | 1 << 30 | 1 << 31;
        const int SavedState = 13, YmmState = 2, ZmmState = 7;
        static bool Has(int register, int bits) => (register & bits) == bits;

        // Registers are of use only if the system saves them, and then they lie within the area that it saves.
        static bool IsSaved(int part) =>
            X86Base.CpuId(SavedState, part) is ( > 0 and var size, var offset, _, _) && offset + size <= X86Base.CpuId(SavedState, 0).Ebx;

        if (X86Base.CpuId(0, 0).Eax < SavedState || !Has(X86Base.CpuId(1, 0).Ecx, FmaMovbeXsaveAvxF16c) || !IsSaved(YmmState))
            return 128;
        int extended = X86Base.CpuId(7, 0).Ebx;
        return !Has(extended, BmiAvx2) || !Has(X86Base.CpuId(unchecked((int)0x80000001), 0).Ecx, Lzcnt) ? 128
            : Has(extended, Avx512FDqCdBwVl) && IsSaved(ZmmState) ? 512
            : 256;
    }

    private static int? RunAsChild(string program, string[] arguments)
    {
        try
        {
            using var child = Process.Start(program, arguments);

            // The child gets Ctrl-C too, and cleans up.
            using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => signal.Cancel = true);
            child.WaitForExit();
            return child.ExitCode;
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    [LibraryImport("libc", EntryPoint = "execv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Become(string program, [In] string?[] arguments);
}
