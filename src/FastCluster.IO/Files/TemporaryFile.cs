namespace FastCluster.IO.Files;

internal static class TemporaryFile
{
    private static string FolderVariable => OperatingSystem.IsWindows() ? "TMP" : "TMPDIR";

    /// <summary>An empty file in the temporary folder, which is gone once it is closed, however the process ends.</summary>
    public static FileStream Create(int bufferBytes = 0)
    {
        var how = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
        FileStream? file = null;
        Using(() =>
            file = new(Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete, bufferBytes, how)
        );
        if (!OperatingSystem.IsWindows())
            File.Delete(file!.Name);
        return file!;
    }

    /// <summary>Another reader of an open file, with a position of its own. It lasts only as long as the file is open.</summary>
    public static FileStream OpenAgain(FileStream file) =>
        new(new Microsoft.Win32.SafeHandles.SafeFileHandle(file.SafeFileHandle.DangerousGetHandle(), ownsHandle: false), FileAccess.Read, 1 << 16)
        {
            Position = 0,
        };

    /// <summary>Turns a failure to write into an error that names the temporary folder.</summary>
    public static void Using(Action work)
    {
        try
        {
            work();
        }
        catch (Exception failure) when (WriteFailure.Is(failure))
        {
            throw new InvalidInputException(
                $"Cannot write to the temporary folder {Path.GetTempPath()}: {WriteFailure.CauseOf(failure)}. "
                    + $"Set {FolderVariable} to a folder with more room.",
                failure
            );
        }
    }
}
