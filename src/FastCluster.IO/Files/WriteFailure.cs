namespace FastCluster.IO.Files;

/// <summary>What the system throws when a file cannot be written.</summary>
internal static class WriteFailure
{
    private const int WindowsSharingViolation = unchecked((int)0x80070020);

    public static bool Is(Exception failure) => failure is IOException or UnauthorizedAccessException || IsTooLong(failure);

    public static string CauseOf(Exception failure) =>
        failure switch
        {
            DirectoryNotFoundException or FileNotFoundException => "its folder does not exist or takes no files",
            UnauthorizedAccessException => "permission is denied",
            { HResult: WindowsSharingViolation } => "it is open in another program",
            _ when IsTooLong(failure) => "the file is larger than the system allows",
            _ => failure.Message.Split(" : '")[0].TrimEnd('.'),
        };

    /// <summary>A file that passes a limit on its size is reported as a bad argument.</summary>
    private static bool IsTooLong(Exception failure) => failure is ArgumentOutOfRangeException { ParamName: "value" };
}
