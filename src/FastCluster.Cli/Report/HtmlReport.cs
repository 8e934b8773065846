using System.Text;
using System.Text.Json.Nodes;
using FastCluster.Cli.Display;
using FastCluster.Cli.Running;
using FastCluster.Density;
using FastCluster.IO.Images;
using FastCluster.IO.Tables;

namespace FastCluster.Cli.Report;

/// <summary>One page that needs no network. Its text is escaped here, and its script draws from a block of JSON.</summary>
internal sealed class HtmlReport(Outcome outcome)
{
    private const int TableSample = 6000, CloudSample = 40_000, NamesShown = 40, BoxesShown = 300;

    private readonly Dataset data = outcome.Input.Data;
    private readonly ClusterResult result = outcome.Result;
    private readonly TreeDrawing? tree = outcome.Result is HdbscanResult { CondensedTree: not [] } hdbscan ? new(hdbscan) : null;
    private readonly bool isCloud = outcome.Input.Table.Cloud is not null || outcome.Result.Model is DensityModel { Scan.Surfaces.Up: not null };

    public static Output Output() =>
        new(Options.Text("--report", "file.html", "A page with a picture of the clusters."), (outcome, _, stream, _) =>
            stream.Write(Encoding.UTF8.GetBytes(new HtmlReport(outcome).Render()))
        );

    private string Render()
    {
        var seen = Enumerable.Range(0, data.RowCount).Where(row => !result.Imputed.Mask.IsBlank(row));
        int[] rows = RowSample.Of(seen, isCloud ? CloudSample : TableSample);
        var projection = Projection.Of(result.Imputed, result.Model.Schema, rows, isCloud);
        var map = new MissingMap(data, outcome.Labels, outcome.Ids?.DefaultIfEmpty().Max() + 1 ?? result.ClusterCount);
        var profiles = new ClusterProfiles(data, outcome.Labels);

        string[] sections =
        [
            Frame(),
            Scatter(rows, projection),
            map.IsEmpty ? "" : Html.Section("gaps", "Missing values", map.Caption, "<canvas id=\"map\"></canvas>"),
            Curve(),
            tree is null ? "" : Html.Section("distances", "Condensed tree", tree.Caption, "<canvas id=\"tree\"></canvas>"),
        ];
        string title = $"Clusters of {Html.Escaped(Path.GetFileName(outcome.Input.Name))}";
        return $"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
            <title>{title}</title>
            <style>{Html.Resource("report.css")}</style></head><body>
            <h1>{title}</h1>
            <dl>{string.Concat(Facts().Select(fact => $"<dt>{fact.Label}</dt><dd>{Html.Escaped(fact.Text)}</dd>"))}
            <dt>Command</dt><dd><code>{Html.Escaped(outcome.CommandLine)}</code></dd></dl>
            <main>
            {string.Concat(sections)}</main>
            {Html.Section("profiles", "Cluster profiles", profiles.Caption, profiles.ToHtml())}
            <script type="application/json" id="data">{Drawn(rows, projection, map).ToJsonString()}</script>
            <script>{Html.Resource("report.js")}</script></body></html>

            """;
    }

    private IEnumerable<(string Label, string Text)> Facts()
    {
        var leftOut = outcome.Input.Chosen.LeftOut.Select(group => $"{ColumnChoice.Listed(group.Columns, NamesShown)} ({group.Reason})");
        var facts = TextSummary.Facts(outcome, Census.Of(outcome)).ToList();
        if (string.Join("; ", leftOut) is not "" and var names)
            facts.Insert(facts.FindIndex(fact => fact.Label == "Columns") + 1, ("Left out", names));
        return facts.Concat(outcome.Input.Table.Warnings.Concat(result.Warnings).Select(warning => ("Warning", warning)));
    }

    private JsonObject Drawn(int[] rows, Projection projection, MissingMap map)
    {
        double Coordinate(double value) => !double.IsFinite(value) ? 0 : isCloud ? Math.Round(value, 4) : value;

        var (curve, epsilon) = outcome.KDistances?.Invoke() ?? ([], 0);
        return new()
        {
            ["colors"] = JsonSummary.Array(Palette.Colors, color => $"#{color:x6}"),
            ["axes"] = JsonSummary.Array(projection.Axes, name => name),
            ["points"] = JsonSummary.Array(projection.Coordinates, values => JsonSummary.Array(values, value => Coordinate(value))),
            ["labels"] = JsonSummary.Array(rows, row => outcome.Labels[row]),
            ["imputed"] = JsonSummary.Array(rows, row => data.Mask.MissingIn(row) > 0 ? 1 : 0),
            ["boxes"] = JsonSummary.Array(projection.Axes.Length == 3 ? Boxes() : [], box => box),
            ["map"] = map.ToJson(),
            ["curve"] = JsonSummary.Numbers(curve.Where(double.IsFinite)),
            ["eps"] = epsilon,
            ["tree"] = tree?.ToJson(outcome.IdOf),
        };
    }

    /// <summary>The boxes of the largest clusters, each as its centre and half of each side.</summary>
    private IEnumerable<JsonObject> Boxes() =>
        from cluster in ((result as IDensityResult)?.Geometry ?? []).Index().OrderByDescending(cluster => cluster.Item.Count).Take(BoxesShown)
        where cluster.Item.Box is { Length: >= 0 }
        let box = cluster.Item.Box!.Value
        select new JsonObject
        {
            ["label"] = outcome.IdOf(cluster.Index),
            ["center"] = JsonSummary.Numbers([box.X, box.Y, box.Z]),
            ["sides"] = JsonSummary.Array(
                [box.Axes.Along * (box.Length / 2), box.Axes.Across * (box.Width / 2), box.Axes.Up * (box.Height / 2)],
                side => JsonSummary.Numbers([side.X, side.Y, side.Z])
            ),
        };

    private string Scatter(int[] rows, Projection projection)
    {
        string sampled = rows.Length < data.RowCount - result.Imputed.BlankRowCount ? $"A sample of {rows.Length:N0} rows. " : "";
        string turning = projection.Axes.Length == 3 ? " Drag to turn, and scroll to zoom." : "";
        string caption =
            $"{sampled}A ring marks a row that lacked values; grey is noise{(outcome.Labels.Contains(Dbscan.PlaneLabel) ? ", and pale grey was removed" : "")}.{turning}";
        return Html.Section("rows", "Rows", caption, "<canvas id=\"scatter\"></canvas>");
    }

    private string Curve()
    {
        const string Caption = "Each row's distance to its min-points-th nearest, in order. Rows under the line are core.";
        return outcome.KDistances is null ? "" : Html.Section("distances", "k-distance curve", Caption, "<canvas id=\"curve\"></canvas>");
    }

    private string Frame()
    {
        if (outcome.Input.Table.Cloud is not { IsImage: true })
            return "";
        using var image = new MemoryStream();
        DepthImage.WriteColors(outcome.LabelledTable(), image);
        return Html.Section("frame", "Frame", "Each pixel in its cluster's colour; white is invalid.",
            $"<img alt=\"The frame's labels\" src=\"data:image/png;base64,{Convert.ToBase64String(image.ToArray())}\">");
    }
}
