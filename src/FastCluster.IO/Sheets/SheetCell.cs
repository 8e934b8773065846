using System.Globalization;
using System.Text.RegularExpressions;
using ExcelDataReader;
using FastCluster.IO.Cells;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Sheets;

/// <summary>A sheet's cell as text. A number keeps all its digits, and a percentage is 5%, as it is shown and as a CSV export has it.</summary>
internal static partial class SheetCell
{
    public static string TextOf(IExcelDataReader reader, int column, char decimalMark) =>
        reader.GetValue(column) switch
        {
            null => ErrorText(reader.GetCellError(column)),
            string text => text.Trim(),
            bool truth => truth ? "TRUE" : "FALSE",
            TimeSpan time => MomentText.Format(ColumnKind.Time, Nanoseconds(time)),
            DateTime moment => DateText(moment, Codes(reader, column)),
            var number => NumberText(Convert.ToDouble(number, CultureInfo.InvariantCulture), Codes(reader, column)).Replace('.', decimalMark),
        };

    /// <summary>The cell's number format, without its literal text.</summary>
    private static string Codes(IExcelDataReader reader, int column) => Literals().Replace(reader.GetNumberFormatString(column) ?? "", "");

    private static Int128 Nanoseconds(TimeSpan time) => (Int128)time.Ticks * TimeSpan.NanosecondsPerTick;

    private static string DateText(DateTime moment, string codes)
    {
        // A time of day is stored on the day before the calendar starts.
        if (moment.Year < 1905 && !codes.AsSpan().ContainsAny("dDyY"))
            return MomentText.Format(ColumnKind.Time, Nanoseconds(moment.TimeOfDay));
        bool hasTime = moment.TimeOfDay != TimeSpan.Zero || codes.AsSpan().ContainsAny("hH");
        return MomentText.Format(hasTime ? ColumnKind.Timestamp : ColumnKind.Date, Nanoseconds(moment - DateTime.UnixEpoch));
    }

    private static string NumberText(double value, string codes)
    {
        // Fifteen digits are all that a sheet shows, and they make 0.07 into 7 and not 7.000000000000001.
        if (codes.Contains('%'))
            return (100 * value).ToString("G15", CultureInfo.InvariantCulture) + "%";

        // A format of zeros pads a code, such as a postal one.
        bool isPadded = codes is ['0', '0', ..] && !codes.AsSpan().ContainsAnyExcept('0') && double.IsInteger(value);
        return value.ToString(isPadded ? codes : null, CultureInfo.InvariantCulture);
    }

    private static string ErrorText(CellError? error) =>
        error switch
        {
            null => "",
            CellError.NA => "#N/A",
            CellError.DIV0 => "#DIV/0!",
            CellError.NAME => "#NAME?",
            _ => $"#{error}!",
        };

    [GeneratedRegex("""("[^"]*"|[\\_*].|\[[^\]]*\])""", RegexOptions.ExplicitCapture)]
    private static partial Regex Literals();
}
