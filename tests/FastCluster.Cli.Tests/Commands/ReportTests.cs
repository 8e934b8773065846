using FastCluster.Cli.Tests.Support;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Commands;

public class ReportTests : CliTest
{
    /// <summary>Counts a canvas's dark pixels, within margins that leave out its labels.</summary>
    private const string DarkPixels = """
        ((id, left, top, right) => {
          const canvas = document.getElementById(id);
          const { data } = canvas.getContext('2d').getImageData(left, top, canvas.width - left - right, canvas.height - top);
          return data.filter((red, at) => at % 4 === 0 && data[at + 3] > 200 && red < 170).length;
        })
        """;

    [BrowserFact]
    public void A_wide_table_shows_its_telling_columns_its_one_gap_and_what_was_left_out()
    {
        var random = new Random(1);
        var rows = Sample.Rows(5000, 60, (row, column) => Math.Round(random.Normal() + (column is 41 or 57 ? column / 4.0 * (row % 2) : 0), 2));
        rows[1234][50] = double.NaN;
        var lines = Csv(rows, string.Join(',', Enumerable.Range(0, 60).Select(column => $"c{column}"))).Split('\n')[..^1];
        Write("wide.csv", string.Concat(lines.Select((line, at) => $"{(at == 0 ? "remark" : "none")},{line}\n")));
        Succeed("kmeans", At("wide.csv"), "-k", 2, "--report", At("report.html"));

        var page = Browser.Evaluate(At("report.html"), $$"""
            {
              columns: [...document.querySelectorAll('thead span')].map(name => name.textContent),
              width: document.querySelector('table').offsetWidth / document.querySelector('main').offsetWidth,
              facts: document.querySelector('dl').innerText,
              gap: {{DarkPixels}}('map', 130, 16, 56),
            }
            """);
        Assert.Equal(["c57", "c41"], page["columns"]!.AsArray().Take(2).Select(name => $"{name}"));
        Assert.InRange((double)page["width"]!, 0.95, 1);
        Assert.Contains("'remark' (text)", (string)page["facts"]!);
        Assert.InRange((int)page["gap"]!, 20, 200);
    }

    [BrowserFact]
    public void The_condensed_tree_is_drawn_with_the_chosen_clusters_in_their_colours()
    {
        Succeed("hdbscan", Path.Join(Repository, "samples/rings.csv"), "--report", At("report.html"));
        var painted = Browser.Evaluate(At("report.html"), """
            [0, 1, 2, 3].map(label => {
              const canvas = document.getElementById('tree'), wanted = parseInt(colorOf(label).slice(1), 16);
              const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
              return data.filter((red, at) => at % 4 === 0 && (red << 16 | data[at + 1] << 8 | data[at + 2]) === wanted).length;
            })
            """);
        Assert.Equal([true, true, true, false], painted.AsArray().Select(pixels => (int)pixels! > 200));
    }

    [BrowserFact]
    public void A_frame_is_drawn_as_a_picture_a_cloud_and_a_curve()
    {
        Succeed("dbscan", Path.Join(Repository, "samples/frame.png"), "--intrinsics", "260,260,160,120", "--eps", 0.02,
            "--report", At("report.html"));
        var drawn = Browser.Evaluate(At("report.html"),
            $"[+document.querySelector('img').getAttribute('src').length, {DarkPixels}('scatter', 0, 0, 0), {DarkPixels}('curve', 70, 0, 0)]");
        Assert.All(drawn.AsArray(), amount => Assert.True((int)amount! > 500));
    }
}
