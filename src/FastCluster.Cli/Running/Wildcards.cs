using System.IO.Enumeration;

namespace FastCluster.Cli.Running;

/// <summary>
/// Windows' shells leave <c>*</c> and <c>?</c> to the program. Elsewhere a quoted pattern gets past the limit on a command's length.
/// </summary>
internal static class Wildcards
{
    /// <summary>The files that a pattern matches, in the order of their paths. Any other path, or a file's own, is returned as it is.</summary>
    public static IEnumerable<string> Expand(string path) =>
        !IsPattern(path) || File.Exists(path) ? [path]
        : Matches(path).Where(File.Exists).Order(StringComparer.Ordinal).ToArray() is [_, ..] found ? found
        : throw new InvalidInputException($"No file matches {path}.");

    /// <summary>The root of a long Windows path has a question mark of its own.</summary>
    private static bool IsPattern(string path) => path.AsSpan(Path.GetPathRoot(path.AsSpan()).Length).ContainsAny('*', '?');

    private static IEnumerable<string> Matches(string path)
    {
        if (!IsPattern(path))
            return [path];
        string pattern = Path.GetFileName(path);
        return from folder in Matches(Path.GetDirectoryName(path) ?? "")
               let listed = folder.Length == 0 ? "." : folder
               where Directory.Exists(listed)
               from name in Directory.EnumerateFileSystemEntries(listed).Select(entry => Path.GetFileName(entry)).Append("..")
               where FileSystemName.MatchesSimpleExpression(pattern, name, ignoreCase: OperatingSystem.IsWindows())
               where !name.StartsWith('.') || pattern.StartsWith('.')
               select Path.Join(folder, name);
    }
}
