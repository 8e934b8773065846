using System.Text.Json.Nodes;
using FastCluster.Cli.Display;

namespace FastCluster.Cli.Report;

/// <summary>Where the gaps are. Every row is counted, in bins of rows ordered by cluster, so that a single gap among millions still shows.</summary>
internal sealed class MissingMap
{
    private const int MostBins = 400, MostColumns = 100;

    private readonly Dataset data;
    private readonly int[] binLabels, binSizes;
    private readonly List<(int Column, int[] Gaps)> gappy;

    public MissingMap(Dataset data, IReadOnlyList<int> labels, int clusters)
    {
        this.data = data;
        int bins = Math.Min(MostBins, data.RowCount);
        (binLabels, binSizes) = (new int[bins], new int[bins]);

        // A counting sort, with noise and the plane last.
        int GroupOf(int row) => labels[row] >= 0 ? labels[row] : clusters - 1 - labels[row];
        long[] next = new long[clusters + 3];
        for (int row = 0; row < data.RowCount; row++)
            next[GroupOf(row) + 1]++;
        for (int group = 1; group < next.Length; group++)
            next[group] += next[group - 1];

        int[]?[] gaps = new int[]?[data.ColumnCount];
        for (int row = 0; row < data.RowCount; row++)
        {
            int bin = (int)(next[GroupOf(row)]++ * bins / data.RowCount);
            (binLabels[bin], binSizes[bin]) = (labels[row], binSizes[bin] + 1);
            for (int column = data.Mask.MissingIn(row) > 0 ? 0 : gaps.Length; column < gaps.Length; column++)
            {
                if (data.Mask.IsMissing(row, column))
                    (gaps[column] ??= new int[bins])[bin]++;
            }
        }
        gappy = [.. gaps.Index().Where(column => column.Item is not null).Select(column => (column.Index, Gaps: column.Item!))
            .OrderByDescending(column => column.Gaps.Sum())];
    }

    public bool IsEmpty => gappy is [];

    public string Caption =>
        "All rows run across, ordered by cluster. A mark is darker the more of its rows lack the value. "
        + (gappy.Count > MostColumns ? $"These are the {MostColumns} columns with the most gaps, of {gappy.Count:N0} that have any."
            : gappy.Count < data.ColumnCount ? "The other columns are complete."
            : "");

    public JsonObject ToJson() =>
        new()
        {
            ["labels"] = JsonSummary.Array(binLabels, label => label),
            ["sizes"] = JsonSummary.Array(binSizes, size => size),
            ["columns"] = JsonSummary.Array(gappy.Take(MostColumns), column => new JsonObject
            {
                ["name"] = data.ColumnNames[column.Column],
                ["gaps"] = JsonSummary.Array(column.Gaps, count => count),
            }),
        };
}
