using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Fitting;

/// <summary>Removes clusters, and numbers the rest from 0 in their order.</summary>
internal static class Renumbering
{
    /// <summary>Turns clusters of other sizes into noise, and returns the old numbers of the rest. Under weights, a size is a weight.</summary>
    public static Buffer<int> KeepSizes(RowFindings rows, int clusters, int least, int most, RowWeights weights, Scheduler scheduler)
    {
        Buffer<int> numbers = Sizes(rows.Labels, clusters, scheduler.Scratch),
            kept = scheduler.Scratch.Rent<int>(clusters);
        var totals = scheduler.Scratch.Rent(weights.IsEmpty ? 0 : clusters, 0.0);
        for (int row = 0; row < weights.Values.Length; row++)
        {
            if (rows.Labels[row] >= 0)
                totals[rows.Labels[row]] += weights[row];
        }

        int count = 0;
        for (int cluster = 0; cluster < clusters; cluster++)
        {
            double size = SizeOf(numbers[cluster], weights.IsEmpty ? numbers[cluster] : totals[cluster]);
            kept[count] = cluster;
            numbers[cluster] = size >= least && size <= most ? count++ : -1;
        }
        if (count == clusters)
            return kept;

        foreach (ref int label in rows.Labels)
            label = label < 0 ? label : numbers[label];
        for (int row = 0; row < rows.IsCore.Length; row++)
            rows.IsCore[row] &= rows.Labels[row] >= 0;
        return kept.Slice(0, count);
    }

    /// <summary>The size that limits apply to. Any row makes it at least 1, so that the default limits drop only empty clusters.</summary>
    public static double SizeOf(long rows, double weight) => rows == 0 ? 0 : Math.Clamp(Math.Round(weight, 9), 1, int.MaxValue);

    /// <summary>Numbers the clusters that have rows in the order of their first, and returns their old numbers.</summary>
    public static Buffer<int> ByFirstRow(Span<int> labels, int clusters, Arena arena)
    {
        Buffer<int> numbers = arena.Rent(clusters, -1),
            kept = arena.Rent<int>(clusters);
        int count = 0;
        foreach (ref int label in labels)
        {
            if (label < 0)
                continue;
            if (numbers[label] < 0)
                (kept[count], numbers[label]) = (label, count++);
            label = numbers[label];
        }
        return kept.Slice(0, count);
    }

    /// <summary>Each old cluster's new number, or −1, from the old numbers of those that were kept.</summary>
    public static int[] NewNumbers(ReadOnlySpan<int> kept, int clusters)
    {
        int[] numbers = new int[clusters];
        Array.Fill(numbers, -1);
        for (int number = 0; number < kept.Length; number++)
            numbers[kept[number]] = number;
        return numbers;
    }

    /// <summary>Returns the old numbers of the clusters that have rows.</summary>
    public static Buffer<int> DropUnused(Span<int> labels, int clusters, Scheduler scheduler) =>
        KeepSizes(new(labels), clusters, 1, int.MaxValue, default, scheduler);

    /// <summary>Returns the centres, one to a column, that have rows.</summary>
    public static Columns<double> DropUnused(Columns<double> centers, Span<int> labels, Scheduler scheduler)
    {
        var kept = DropUnused(labels, centers.Count, scheduler);
        for (int cluster = 0; cluster < kept.Length; cluster++)
            centers[kept[cluster]].CopyTo(centers[cluster]);
        return centers.SliceColumns(0, kept.Length);
    }

    /// <summary>Adjacent rows of a scan mostly share a label, and adding one at a time would make each wait for the last.</summary>
    private static Buffer<int> Sizes(ReadOnlySpan<int> labels, int clusters, Arena arena)
    {
        var sizes = arena.Rent(clusters, 0);
        for (int row = 0, run; row < labels.Length; row += run)
        {
            run =
                row + 1 < labels.Length && labels[row + 1] != labels[row] ? 1
                : labels[row..].IndexOfAnyExcept(labels[row]) is > 0 and var length ? length
                : labels.Length - row;
            if (labels[row] >= 0)
                sizes[labels[row]] += run;
        }
        return sizes;
    }
}
