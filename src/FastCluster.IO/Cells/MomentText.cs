using System.Globalization;
using System.Text.RegularExpressions;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Cells;

/// <summary>A date, a time or both, in seconds since 1970 or since midnight. It is NaN in an order of day and month that cannot be meant.</summary>
internal readonly record struct Moment(ColumnKind Kind, double DayFirst, double MonthFirst)
{
    public const double SecondsInDay = 86_400;

    public double In(DateOrder order) => order == DateOrder.DayFirst ? DayFirst : MonthFirst;
}

/// <summary>Dates and times as ISO 8601, databases and spreadsheets write them. A time with no zone is taken as UTC.</summary>
internal static partial class MomentText
{
    private const int MaxLength = 64;

    /// <summary>As in POSIX, a year of two digits is from 1969 to 2068.</summary>
    private const int PivotYear = 69;

    private const string MonthName = @"(?<name>jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?\.?";
    private const string Year = "(?<year>[0-9]{4}|[0-9]{2})", Day = "(?<day>[0-9]{1,2})(st|nd|rd|th)?";

    private const string Date =
        "(?<year>[12][0-9]{3}|0001|9999)[-/.](?<month>[0-9]{1,2})[-/.](?<day>[0-9]{1,2})"
        + "|(?<year>[12][0-9]{3})-(?<month>[0-9]{2})$"
        + $"|(?<first>[0-9]{{1,2}})[-/](?<second>[0-9]{{1,2}})[-/]{Year}"
        // With points, a short year needs a padded day and month, or version 1.2.10 would be a date.
        + @"|(?<first>[0-9]{1,2})\.(?<second>[0-9]{1,2})\.(?<year>[0-9]{4})|(?<first>[0-9]{2})\.(?<second>[0-9]{2})\.(?<year>[0-9]{2})"
        + $"|{Day}[-/ ]?{MonthName},?[-/ ]?{Year}|{MonthName}[-/ ]{Day},?[-/ ]{Year}|{MonthName}[-/ ]{Year}$";

    private const string Time =
        "(?<hour>[0-9]{1,3}):(?<minute>[0-5][0-9])(:(?<seconds>[0-6][0-9]([.,][0-9]+)?))? ?((?<half>[ap])m)?"
        + " ?(z|utc|gmt)?((?<zone>[-+][0-9]{2})(:?(?<zoneMinute>[0-9]{2}))?)?";

    private static readonly int FirstDay = DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;

    public static Moment? Parse(string cell) =>
        cell.Length <= MaxLength && cell.AsSpan().ContainsAnyInRange('0', '9') && Pattern().Match(cell) is { Success: true } match
            ? From(match)
            : null;

    /// <summary>ISO 8601, with no more digits than it needs. A date beyond the year 9999 has its year in full.</summary>
    public static string Format(ColumnKind kind, Int128 nanoseconds)
    {
        const long NanosecondsInSecond = 1_000_000_000, NanosecondsInDay = 86_400 * NanosecondsInSecond;
        var (days, time) = kind == ColumnKind.Time ? (0, nanoseconds) : Int128.DivRem(nanoseconds, NanosecondsInDay);
        if (time < 0 && kind != ColumnKind.Time)
            (days, time) = (days - 1, time + NanosecondsInDay);

        var (seconds, fraction) = Int128.DivRem(Int128.Abs(time), NanosecondsInSecond);
        string clock = FormattableString.Invariant($"{(time < 0 ? "-" : "")}{seconds / 3600:00}:{seconds / 60 % 60:00}:{seconds % 60:00}")
            + FormattableString.Invariant($".{fraction:000000000}").TrimEnd('0').TrimEnd('.');
        return kind switch
        {
            ColumnKind.Time => clock,
            ColumnKind.Date => FormatDay((long)days),
            _ => $"{FormatDay((long)days)}T{clock}",
        };
    }

    private static Moment? From(Match match)
    {
        double Field(string name, double otherwise = 0) =>
            match.Groups[name] is { Success: true } group ? double.Parse(group.Value.Replace(',', '.'), CultureInfo.InvariantCulture) : otherwise;

        double hour = Field("hour");
        if (match.Groups["half"] is { Success: true } half)
            hour = hour % 12 + (half.Value is "p" or "P" ? 12 : 0);
        double zone = Field("zone") * 60 + Math.CopySign(Field("zoneMinute"), Field("zone"));
        double time = (hour * 60 + Field("minute") - zone) * 60 + Field("seconds");
        if (match.Groups["year"] is not { Success: true } yearDigits)
            return new(ColumnKind.Time, time, time);

        double year = Field("year");
        year += yearDigits.Length == 4 ? 0 : year < PivotYear ? 2000 : 1900;
        double month = match.Groups["name"] is { Success: true } name ? MonthNumber(name.Value) : Field("month"), day = Field("day", 1);
        double dayFirst = Midnight(year, Field("second", month), Field("first", day));
        double monthFirst = Midnight(year, Field("first", month), Field("second", day));
        var kind = match.Groups["hour"].Success ? ColumnKind.Timestamp : ColumnKind.Date;
        return double.IsNaN(dayFirst) && double.IsNaN(monthFirst) ? null : new(kind, dayFirst + time, monthFirst + time);
    }

    /// <summary>The calendar repeats every 400 years, which brings any day within reach of <see cref="DateOnly"/>.</summary>
    private static string FormatDay(long daysSince1970)
    {
        const long DaysInCycle = 146_097;
        var (cycles, day) = Math.DivRem(daysSince1970, DaysInCycle);
        var date = DateOnly.FromDayNumber(FirstDay + (int)day);
        return FormattableString.Invariant($"{date.Year + 400 * cycles:0000}-{date.Month:00}-{date.Day:00}");
    }

    private static int MonthNumber(string name) =>
        Array.FindIndex(DateTimeFormatInfo.InvariantInfo.AbbreviatedMonthNames, month => month.Equals(name, StringComparison.OrdinalIgnoreCase)) + 1;

    private static double Midnight(double year, double month, double day) =>
        year >= 1 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth((int)year, (int)month)
            ? (new DateOnly((int)year, (int)month, (int)day).DayNumber - FirstDay) * Moment.SecondsInDay
            : double.NaN;

    [GeneratedRegex($"^(((mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?({Date})((t|,? +){Time})?|{Time})$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant)]
    private static partial Regex Pattern();
}
