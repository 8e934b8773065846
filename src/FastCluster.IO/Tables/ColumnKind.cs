using FastCluster.IO.Cells;

namespace FastCluster.IO.Tables;

/// <summary>What a column holds. Saved models store these numbers.</summary>
internal enum ColumnKind
{
    Number,
    Boolean,
    Date,
    Timestamp,
    Time,
    Text,

    /// <summary>Lists, structures and long binary values, which can only be passed on to the output.</summary>
    Nested,
}

internal static class ColumnKinds
{
    public static bool IsTemporal(this ColumnKind kind) => kind is ColumnKind.Date or ColumnKind.Timestamp or ColumnKind.Time;

    public static double SecondsInUnit(this ColumnKind kind) => kind == ColumnKind.Date ? Moment.SecondsInDay : 1;

    public static string InWords(this ColumnKind kind) => kind == ColumnKind.Timestamp ? "date and time" : kind.ToString().ToLowerInvariant();

    /// <summary>What a temporal column's numbers count.</summary>
    public static string Unit(this ColumnKind kind) =>
        kind switch
        {
            ColumnKind.Date => "days since 1970-01-01",
            ColumnKind.Timestamp => "seconds since 1970-01-01 UTC",
            _ => "seconds",
        };
}
