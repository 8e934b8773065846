namespace FastCluster.IO.Tables;

[Flags]
internal enum FileTraits
{
    None = 0,

    /// <summary>Its cells are text or a sheet's, so that its layout and spellings can be given.</summary>
    Grid = 1,
    Delimited = 2,
    Depths = 4,
    BareFloats = 8,
}

/// <summary>Says which of the options that were given mean nothing for a file of its kind.</summary>
internal static class UnusedOptions
{
    public static void Note(Table table, FileTraits traits, ReadOptions options)
    {
        (string Name, bool IsGiven, bool Applies)[] all =
        [
            ("--delimiter", options.Delimiter is not null, traits.HasFlag(FileTraits.Delimited)),
            ("--decimal", options.DecimalMark is not null, traits.HasFlag(FileTraits.Grid)),
            ("--header", options.HasHeader is not null, traits.HasFlag(FileTraits.Grid)),
            ("--skip-lines", options.SkipLines is not null, traits.HasFlag(FileTraits.Grid)),
            ("--skip-last", options.SkipLast > 0, traits.HasFlag(FileTraits.Grid)),
            ("--dates", options.DateOrder is not null, traits.HasFlag(FileTraits.Grid)),
            ("--intrinsics", options.Intrinsics is not null, traits.HasFlag(FileTraits.Depths)),
            ("--depth-scale", options.DepthScale is not null, traits.HasFlag(FileTraits.Depths)),
            ("--fields", options.Fields is not null, traits.HasFlag(FileTraits.BareFloats)),
            ("--keep-invalid", options.KeepInvalid, table.Cloud is not null),
        ];
        foreach (var (name, _, _) in all.Where(option => option is { IsGiven: true, Applies: false }))
            options.OnNote?.Invoke($"{name} has no effect, since the file is {table.Format}.");
    }
}
