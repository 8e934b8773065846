using System.Text.RegularExpressions;

namespace FastCluster.IO.Tables;

/// <summary>Finds a latitude and a longitude by their names, such as <c>lat</c> and <c>pickup_longitude</c>.</summary>
internal static partial class PlaceColumns
{
    /// <summary>Every such pair whose names are otherwise alike; or failing those, the only latitude with the only longitude.</summary>
    public static (Column Latitude, Column Longitude)[] Among(IEnumerable<Column> columns)
    {
        Column[] numeric = [.. columns.Where(column => column is NumericColumn)];
        Column[] latitudes = Array.FindAll(numeric, column => Latitude().IsMatch(column.Name));
        Column[] longitudes = Array.FindAll(numeric, column => Longitude().IsMatch(column.Name));
        if (latitudes is [var latitude] && longitudes is [var longitude])
            return latitude == longitude ? [] : [(latitude, longitude)];
        return
        [
            .. latitudes.Join(longitudes, one => Latitude().Replace(one.Name, ""), other => Longitude().Replace(other.Name, ""), ValueTuple.Create),
        ];
    }

    // A word starts after anything but a letter, or at a capital after a small letter, as in decimalLatitude.
    [GeneratedRegex(@"(?:(?<!\p{L})|(?<=\p{Ll})(?=\p{Lu}))(?i:latitude|latitud|lat)(?!\p{Ll})")]
    private static partial Regex Latitude();

    [GeneratedRegex(@"(?:(?<!\p{L})|(?<=\p{Ll})(?=\p{Lu}))(?i:longitude|longitud|long|lon|lng)(?!\p{Ll})")]
    private static partial Regex Longitude();
}
