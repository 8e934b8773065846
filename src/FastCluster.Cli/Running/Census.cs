using System.Runtime.InteropServices;

namespace FastCluster.Cli.Running;

/// <summary>The counts that a summary shows, for any number of rows.</summary>
internal sealed record Census(IReadOnlyList<string> ColumnNames)
{
    public long Rows { get; private init; }

    public long Incomplete { get; private init; }

    public long Blank { get; private init; }

    public long Excluded { get; private init; }

    public long Noise { get; private init; }

    public long[] Sizes { get; private init; } = [];

    /// <summary>As <see cref="Outcome.Ids"/>.</summary>
    public int[]? Ids { get; private init; }

    public static Census Of(Outcome outcome)
    {
        var (data, result) = (outcome.Input.Data, outcome.Result);
        int[] labels = ImmutableCollectionsMarshal.AsArray(result.Labels)!;
        var counted = new Census(data.ColumnNames).With(data) with { Blank = result.BlankCount, Excluded = result.ExcludedCount, Ids = outcome.Ids };
        return counted.WithLabels([labels], result.ClusterCount);
    }

    /// <summary>Counts some more rows.</summary>
    public Census With(Dataset data) =>
        this with
        {
            Rows = Rows + data.RowCount,
            Incomplete = Incomplete + data.IncompleteRowCount,
            Blank = Blank + data.BlankRowCount - data.ExcludedRowCount,
            Excluded = Excluded + data.ExcludedRowCount,
        };

    /// <summary>Takes the labels of all the rows that were counted.</summary>
    public Census WithLabels(IEnumerable<int[]> runs, int clusters)
    {
        var (sizes, unlabelled) = (new long[clusters], 0L);
        foreach (int[] run in runs)
        {
            unlabelled += run.AsSpan().Count(-1);
            foreach (int label in run)
            {
                if (label >= 0)
                    sizes[label]++;
            }
        }
        return this with { Sizes = sizes, Noise = unlabelled - Blank - Excluded };
    }
}
