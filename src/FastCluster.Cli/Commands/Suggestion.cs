using FastCluster.Cli.Display;
using FastCluster.Cli.Running;
using FastCluster.IO.Tables;

namespace FastCluster.Cli.Commands;

/// <summary>The command that <c>inspect</c> suggests for a table.</summary>
internal static class Suggestion
{
    private const double ScaleAbove = 10;

    /// <summary>Rows that were saved in half precision, or with three decimals, are this far from unit length.</summary>
    private const double LengthTolerance = 0.01;

    private const int SampleRows = 200;

    /// <param name="table">The table.</param>
    /// <param name="profiles">One for each of its columns.</param>
    /// <param name="given">The file and the options that it was read with, each after a space.</param>
    public static string For(Table table, ColumnProfile[] profiles, string given)
    {
        const string Report = "--report report.html";
        if (table.Cloud is not null)
            return $"fastcluster dbscan{given} {Report}";
        var chosen = new ColumnChoice(table, new() { KeepCategories = true }).Select().ToHashSet();
        var byFitness = profiles.Where(profile => chosen.Contains(profile.Column)).ToLookup(profile => profile.Problem is null);
        var (used, unusable) = (byFitness[true].ToList(), byFitness[false].Select(profile => profile.Column).ToList());
        string Numbers(IEnumerable<Column> columns) =>
            string.Join(',', columns.Select(column => table.Columns.Index().First(entry => entry.Item == column).Index + 1));

        if (Place(used) is [_, _] place)
            return $"fastcluster dbscan{given} --columns {Numbers(place)} --metric haversine {Report}";

        // One column of text beside numbers is most often the known class.
        NumericColumn[] numeric = [.. used.Select(profile => profile.Column).OfType<NumericColumn>()];
        string ignore = unusable is [] ? "" : $" --ignore {Numbers(unusable)}";
        bool haveUnitLength = HaveUnitLength(numeric, table.RowCount);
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
    private static Column[] Place(List<ColumnProfile> used)
    {
        bool IsWithin(Column column, double least, double most) =>
            used.Find(profile => profile.Column == column)!.Summary is var summary && summary.Min >= least && summary.Max <= most;
        return PlaceColumns.Among(used.Select(profile => profile.Column))
            .Where(pair => IsWithin(pair.Latitude, -90, 90) && IsWithin(pair.Longitude, -180, 360))
            .Select(pair => new[] { pair.Latitude, pair.Longitude })
            .FirstOrDefault([]);
    }

    /// <summary>A row with gaps can only be too short, and a row of zeros stands for one that could not be embedded.</summary>
    private static bool HaveUnitLength(NumericColumn[] columns, int rowCount)
    {
        var sample = RowSample.Of(Enumerable.Range(0, rowCount), SampleRows)
            .Select(row => columns.Select(column => column[row]).Where(double.IsFinite).ToArray())
            .Select(known => (Length: Math.Sqrt(known.Sum(value => value * value)), Share: (double)known.Length / columns.Length, Values: known))
            .Where(row => row.Length > 0)
            .ToList();
        bool areIndicators = sample.TrueForAll(row => Array.TrueForAll(row.Values, double.IsInteger));
        return columns.Length > 1
            && !areIndicators
            && sample.TrueForAll(row => row.Length < 1 + LengthTolerance && (row.Share < 1 || row.Length > 1 - LengthTolerance))
            && sample.Average(row => row.Length / Math.Sqrt(row.Share)) > 0.9;
    }
}
