namespace FastCluster.IO.Files;

/// <summary>The libraries that read Parquet, Arrow and workbooks report damage by whatever their decoders happen to throw.</summary>
internal static class LibraryFailure
{
    public static bool IsDamage(Exception failure) =>
        failure is not (InvalidInputException or OperationCanceledException or UnauthorizedAccessException or OutOfMemoryException);

    public static InvalidInputException Damaged(string format, string message, Exception failure) =>
        new($"It cannot be read as {format}; it may be truncated, damaged or encrypted ({FirstLine(message)}).", failure);

    public static string FirstLine(string message) => message.Split('\n')[0].TrimEnd('.', '\r');
}
