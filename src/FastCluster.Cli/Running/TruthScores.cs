using System.Numerics;
using FastCluster.Cli.Display;
using FastCluster.Clouds;
using FastCluster.Data;
using FastCluster.Density;
using FastCluster.IO.Tables;

namespace FastCluster.Cli.Running;

/// <summary>Why a row is not scored. Blank and excluded rows all have the label −1, so they would count as a cluster that was found.</summary>
internal enum Unscored
{
    Blank,
    Excluded,
    NoClass,
}

/// <summary>How well labels agree with the <c>--truth</c> column, over the rows that were clustered and have a class.</summary>
internal sealed class TruthScores
{
    private readonly int[] leftOut = new int[Enum.GetValues<Unscored>().Length];
    private readonly int rows;

    public TruthScores(Column truth, IReadOnlyList<int> labels, Func<int, Unscored?> whyUnscored)
    {
        rows = labels.Count;
        var (classes, scored) = (truth.AsText(rows).Codes, new List<int>());
        for (int row = 0; row < rows; row++)
        {
            if ((whyUnscored(row) ?? (classes[row] < 0 ? Unscored.NoClass : null)) is { } reason)
                leftOut[(int)reason]++;
            else
                scored.Add(row);
        }
        Agreement = scored is [] ? null : new([.. scored.Select(row => classes[row])], [.. scored.Select(row => labels[row])]);
    }

    /// <summary>Null if no row is left.</summary>
    public Agreement? Agreement { get; }

    /// <summary>Null if no row is left.</summary>
    public string? InBrief =>
        Agreement is null ? null : Scores.InBrief(Agreement) + (leftOut.Sum() == 0 ? "" : $", over {rows - leftOut.Sum():N0} of {rows:N0} rows");

    /// <summary>A pixel that is blank in <paramref name="data"/> took part if it has a depth in <paramref name="imputed"/>.</summary>
    public static Func<int, Unscored?> Reasons(Dataset data, RowFilter filter, Dataset? imputed = null) => row =>
        !data.Excluded.IsEmpty && data.Excluded[row] ? Unscored.Excluded
        : data.Mask.IsBlank(row) ? ((imputed ?? data).Mask.IsBlank(row) ? Unscored.Blank : null)
        : filter.KeepsAll || (data is Dataset<float> singles ? Keeps(filter, singles, row) : Keeps(filter, (Dataset<double>)data, row)) ? null
        : Unscored.Excluded;

    public static RowFilter FilterOf(ClusterModel model) => (model as DensityModel)?.Scan.Filter ?? default;

    public void NoteLeftOut(Terminal terminal)
    {
        string[] reasons = ["blank", "excluded", "with no class"];
        string[] counts = [.. leftOut.Zip(reasons).Where(own => own.First > 0).Select(own => $"{own.First:N0} {own.Second}")];
        if (counts is [.. var earlier, var last])
        {
            string list = earlier is [] ? last : $"{string.Join(", ", earlier)} and {last}";
            terminal.Note($"The scores leave out {TextSummary.Counted(leftOut.Sum(), "row")}: {list}.");
        }
    }

    private static bool Keeps<T>(RowFilter filter, Dataset<T> data, int row)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var values = new RowBuffer<T>(stackalloc T[RowBuffer.StackLength], data.ColumnCount);
        data.Values.ReadRow(row, values.Span);
        GC.KeepAlive(data);
        return filter.Keeps<T>(values.Span);
    }
}
