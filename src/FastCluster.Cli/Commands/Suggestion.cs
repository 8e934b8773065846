using FastCluster.Choosing;
using FastCluster.Cli.Display;
using FastCluster.Cli.Running;
using FastCluster.IO.Tables;

namespace FastCluster.Cli.Commands;

/// <summary>The command that <c>inspect</c> suggests for a table.</summary>
internal static class Suggestion
{
    private const double ScaleAbove = 10;
    private const string Report = "--report report.html";

    /// <summary>The command that chooses for itself. <paramref name="given"/> is as for <see cref="For"/>.</summary>
    public static string Auto(Table table, ColumnProfile[] profiles, string given)
    {
        var chosen = new ColumnChoice(table, new() { KeepCategories = true }).Select();
        var unusable = profiles
            .Where(profile => profile.Problem is not null && chosen.Contains(profile.Column))
            .Select(profile => profile.Column)
            .ToList();
        return $"fastcluster auto{given}{(unusable is [] || table.Cloud is not null ? "" : $" --ignore {Numbers(table, unusable)}")} {Report}";
    }

    /// <summary>A command for one method, from the columns' types and ranges alone.</summary>
    /// <param name="table">The table.</param>
    /// <param name="profiles">One for each of its columns.</param>
    /// <param name="given">The file and the options that it was read with, each after a space.</param>
    public static string For(Table table, ColumnProfile[] profiles, string given)
    {
        if (table.Cloud is not null)
            return $"fastcluster dbscan{given} {Report}";
        var chosen = new ColumnChoice(table, new() { KeepCategories = true }).Select().ToHashSet();
        var byFitness = profiles.Where(profile => chosen.Contains(profile.Column)).ToLookup(profile => profile.Problem is null);
        var (used, unusable) = (byFitness[true].ToList(), byFitness[false].Select(profile => profile.Column).ToList());

        if (Place(used.Select(profile => profile.Column), table) is [_, _] place)
            return $"fastcluster dbscan{given} --columns {Numbers(table, place)} --metric haversine {Report}";

        // One column of text beside numbers is most often the known class.
        NumericColumn[] numeric = [.. used.Select(profile => profile.Column).OfType<NumericColumn>()];
        string ignore = unusable is [] ? "" : $" --ignore {Numbers(table, unusable)}";
        bool haveUnitLength = UnitLength.IsOfAll(
            RowSample.Of(Enumerable.Range(0, table.RowCount), UnitLength.SampleRows).Select(row => Array.ConvertAll(numeric, column => column[row]))
        );
        if (!haveUnitLength && (used.Count - numeric.Length > 1 || numeric is []))
            return $"fastcluster mixed{given}{ignore} -k {Math.Clamp(table.RowCount, 1, 3)} {Report}";

        double[] ranges = [.. used.Select(profile => profile.Summary.Range).Where(range => range > 0)];
        string distance =
            haveUnitLength ? " --metric cosine"
            : ranges is [_, ..] && ranges.Max() > ScaleAbove * ranges.Min() ? " --scale zscore"
            : "";
        return numeric.Length <= 3 || table.RowCount < 20
            ? $"fastcluster dbscan{given}{ignore}{distance} {Report}"
            : $"fastcluster kmeans{given}{ignore}{distance} -k 2-10 {Report}";
    }

    /// <summary>The first latitude and longitude whose values are degrees; or nothing.</summary>
    public static Column[] Place(IEnumerable<Column> used, Table table)
    {
        bool IsWithin(Column column, double least, double most) =>
            ColumnProfile.Of(column, table.RowCount).Summary is var summary && summary.Min >= least && summary.Max <= most;
        return PlaceColumns.Among(used)
            .Where(pair => IsWithin(pair.Latitude, -90, 90) && IsWithin(pair.Longitude, -180, 360))
            .Select(pair => new[] { pair.Latitude, pair.Longitude })
            .FirstOrDefault([]);
    }

    private static string Numbers(Table table, IEnumerable<Column> columns) =>
        string.Join(',', columns.Select(column => table.Columns.Index().First(entry => entry.Item == column).Index + 1));
}
