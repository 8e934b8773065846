using FastCluster.Cli.Display;
using FastCluster.Data;
using FastCluster.IO.Images;
using FastCluster.Threading;

namespace FastCluster.Cli.Report;

/// <summary>A table of the largest clusters, in the columns that best tell them apart.</summary>
internal sealed class ClusterProfiles
{
    private const int MostClusters = 12, MostColumns = 12;

    private readonly Dataset data;
    private readonly (int Label, int[] Rows)[] clusters;
    private readonly ColumnScale[] scales;
    private readonly (int Column, double Share)[] shown;

    public ClusterProfiles(Dataset data, IReadOnlyList<int> labels)
    {
        this.data = data;
        clusters = [.. Enumerable.Range(0, data.RowCount).Where(row => labels[row] >= 0).GroupBy(row => labels[row])
            .OrderByDescending(rows => rows.Count()).Take(MostClusters).Select(rows => (rows.Key, rows.ToArray()))];
        scales = [.. ColumnSummaries.Of(data).Select(summary => summary.ScaleFor(Scaling.ZScore))];
        shown = [.. Enumerable.Range(0, data.ColumnCount).Select(column => (column, ShareExplained(column)))
            .OrderByDescending(column => column.Item2).Take(MostColumns)];
    }

    public string Caption =>
        "The largest clusters' means, red above the overall mean and blue below, or their commonest categories. "
        + (shown.Length < data.ColumnCount ? $"Of {data.ColumnCount:N0} columns, these {shown.Length} best tell them apart. " : "")
        + "Under each name is the share of its variation that lies between these clusters.";

    public string ToHtml()
    {
        string head = string.Concat(shown.Select(column =>
            $"<th><span>{Html.Escaped(data.ColumnNames[column.Column])}</span><small>{100 * column.Share:F0}%</small></th>"));
        string body = string.Concat(clusters.Select(cluster =>
            $"<tr><th><i style=\"background:#{Palette.Of(cluster.Label):x6}\"></i>{cluster.Label}</th><td>{cluster.Rows.Length:N0}</td>"
            + $"{string.Concat(shown.Select(column => Cell(cluster.Rows, column.Column)))}</tr>\n"));
        return $"<div class=\"scroll\"><table><thead><tr><th>cluster</th><th>rows</th>{head}</tr></thead>\n{body}</table></div>";
    }

    private double[] Known(int[] rows, int column) => [.. rows.Select(row => data[row, column]).Where(value => !double.IsNaN(value))];

    /// <summary>The correlation ratio for numbers, and for categories its counterpart, the tau of Goodman and Kruskal (1954).</summary>
    private double ShareExplained(int column)
    {
        double Variation(double[] values)
        {
            if (values is [])
                return 0;
            if (data.Categories[column] is not null)
                return values.Length - values.CountBy(code => code).Sum(count => (double)count.Value * count.Value) / values.Length;
            double mean = values.Average(scales[column].Apply);
            return values.Sum(value => Math.Pow(scales[column].Apply(value) - mean, 2));
        }

        double[][] groups = [.. clusters.Select(cluster => Known(cluster.Rows, column))];
        double total = Variation([.. groups.SelectMany(values => values)]);
        return total > 1e-12 ? Math.Max(1 - groups.Sum(Variation) / total, 0) : 0;
    }

    private string Cell(int[] rows, int column)
    {
        double[] known = Known(rows, column);
        if (known is [])
            return "<td></td>";
        if (data.Categories[column] is { } names && known.CountBy(code => code).MaxBy(count => count.Value) is var top)
            return $"<td>{Html.Escaped(names[(int)top.Key])} <small>{100.0 * top.Value / known.Length:F0}%</small></td>";

        double mean = known.Sum(value => value / known.Length), standing = scales[column].Apply(mean);
        string color = $"{(standing > 0 ? "#d6604d" : "#4393c3")}{(int)Math.Min(Math.Abs(standing) * 70, 150):x2}";
        return $"<td style=\"background:{color}\">{TextSummary.Short(mean)}</td>";
    }
}
