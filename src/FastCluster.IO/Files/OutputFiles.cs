namespace FastCluster.IO.Files;

/// <summary>
/// Files written under temporary names and renamed together at the end, so that a failure or an interruption leaves any
/// older files whole.
/// </summary>
internal sealed class OutputFiles : IDisposable
{
    /// <summary>The usual file systems of Windows and macOS take names that differ only in case for the same.</summary>
    private static readonly StringComparer PathComparer = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    private readonly List<(string Temporary, string Target)> written = [];

    /// <summary>Fails now, before any work, if a path cannot be written, is an input, or is named twice.</summary>
    public static void Check(IEnumerable<string> paths, IEnumerable<string> inputs)
    {
        HashSet<string> read = new(inputs.Where(File.Exists).Select(RealPath), PathComparer), seen = new(PathComparer);
        foreach (string path in paths.Where(path => !IsDevice(path)))
        {
            if (path.Length == 0 || Directory.Exists(path))
                throw new InvalidInputException($"Cannot write '{path}': it is not a file's name.");
            if (read.Contains(RealPath(path)))
                throw new InvalidInputException($"Cannot write {path}: it is an input. Choose another name.");
            if (!seen.Add(RealPath(path)))
                throw new InvalidInputException($"Cannot write {path}: it is named for two outputs.");
            using var probe = new OutputFiles();
            probe.Write(path, _ => { });
        }
    }

    public static bool AreSame(string path, string? other) =>
        path.Length > 0 && !string.IsNullOrEmpty(other) && PathComparer.Equals(RealPath(path), RealPath(other));

    public static void WriteOne(string path, Action<Stream> write)
    {
        using var files = new OutputFiles();
        files.Write(path, write);
        files.Commit();
    }

    public void Write(string path, Action<Stream> write) => Writing(path, () =>
    {
        using var stream = IsDevice(path) ? OpenDevice(path) : CreateBeside(RealPath(path));
        write(stream);
    });

    public void WriteIfNamed(string? path, Action<string, Stream> write)
    {
        if (path is not null)
            Write(path, stream => write(path, stream));
    }

    public void Commit()
    {
        foreach (var (temporary, target) in written)
            Writing(target, () => Replace(target, temporary));
        written.Clear();
    }

    public void Dispose()
    {
        foreach (var (temporary, _) in written)
            File.Delete(temporary);
    }

    private static void Writing(string path, Action work)
    {
        try
        {
            work();
        }
        catch (Exception failure) when (WriteFailure.Is(failure))
        {
            throw new InvalidInputException($"Cannot write {path}: {WriteFailure.CauseOf(failure)}.", failure);
        }
    }

    /// <summary>Renaming over a device or a process's pipe would replace it, so those are written in place.</summary>
    private static bool IsDevice(string path) =>
        OperatingSystem.IsWindows()
            ? path.Length > 0 && Path.GetFullPath(path).StartsWith(@"\\.\", StringComparison.Ordinal)
            : path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal);

    private static FileStream OpenDevice(string path) =>
        new(path, OperatingSystem.IsWindows() ? FileMode.Open : FileMode.Append, FileAccess.Write, FileShare.ReadWrite);

    /// <summary>Windows renames nothing that is open, nor over it. A virus scanner or an indexer lets go within moments.</summary>
    private static void Replace(string target, string temporary)
    {
        for (int waits = OperatingSystem.IsWindows() ? 20 : 0; ; waits--)
        {
            try
            {
                File.Move(temporary, target, overwrite: true);
                return;
            }
            catch (Exception failure) when (waits > 0 && WriteFailure.Is(failure))
            {
                Thread.Sleep(50);
            }
        }
    }

    private static string RealPath(string path)
    {
        string full = Path.GetFullPath(path);
        if (Path.GetDirectoryName(full) is not { } folder)
            return full;
        var file = new FileInfo(Path.Join(RealPath(folder), Path.GetFileName(full)));
        return file.LinkTarget is null ? file.FullName : RealPath(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    private FileStream CreateBeside(string target)
    {
        if (File.Exists(target) && new FileInfo(target).IsReadOnly)
            throw new UnauthorizedAccessException();

        // A spreadsheet that has the file open would stop the renaming, and it is better to know that before the work.
        if (File.Exists(target) && OperatingSystem.IsWindows())
            File.OpenHandle(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete).Dispose();
        string temporary = Path.Join(Path.GetDirectoryName(target), $".{Path.GetRandomFileName()}.tmp");
        var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16);
        written.Add((temporary, target));
        if (File.Exists(target) && !OperatingSystem.IsWindows())
            File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
        return stream;
    }
}
