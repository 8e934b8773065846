using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>Joins the partitions' clusters along their borders, numbers them as a single fit would, and brings the numbers to the rows.</summary>
internal static class BorderMerge
{
    /// <summary>Takes every partition's border. Writes the number of clusters, and then for each border a number for each choice.</summary>
    public static void Merge(PartitionRules rules, Mailbox mail, Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        void EachBorder(Action<int, PartitionBorder> visit)
        {
            for (int input = 0; input < mail.Count; input++)
            {
                scheduler.Cancellation.ThrowIfCancellationRequested();
                using var scope = arena.Open();
                visit(input, PartitionBorder.Read(mail.At(input), arena));
            }
        }

        long total = 0;
        int[] starts = new int[mail.Count + 1];
        EachBorder((input, border) => total += starts[input] = border.Choices.Length);
        if (total > Dataset.MaxRows)
            throw new InvalidInputException($"The partitions have over {Dataset.MaxRows:N0} clusters between them, which is the limit.");
        PrefixSum.Exclusive(starts);

        // A key is a core row, and a set's root is its lowest member. So sets come in the order of their first core rows.
        var keys = arena.Rent<long>((int)total);
        EachBorder((input, border) =>
        {
            for (int choice = 0; choice < border.Choices.Length; choice++)
                keys[starts[input] + choice] = border.Choices[choice].Key;
        });
        keys = SortedDistinct(keys);
        var clusterOfKey = arena.Rent<int>(keys.Length);
        var sets = new SerialUnionFind(clusterOfKey);
        for (int input = 0; input < mail.Count; input++)
        {
            using var scope = arena.Open();
            foreach (var (first, second) in PartitionBorder.Read(mail.At(input), arena).Links)
                sets.Union(keys.Span.BinarySearch(first), keys.Span.BinarySearch(second));
        }
        int clusters = sets.Number();

        var numbers = arena.Rent<int>((int)total);
        var sizes = arena.Rent<(long Rows, double Weight)>(rules.LimitsSizes ? clusters : 0, default);
        EachBorder((input, border) =>
        {
            var own = numbers.Span[starts[input]..];
            for (int position = 0; position < border.Choices.Length; position++)
            {
                var (key, earlier) = border.Choices[position];
                int number = own[position] = Math.Min(clusterOfKey[keys.Span.BinarySearch(key)], earlier < 0 ? int.MaxValue : own[(int)earlier]);
                if (!sizes.IsEmpty)
                    sizes[number] = (sizes[number].Rows + border.Sizes[position].Rows, sizes[number].Weight + border.Sizes[position].Weight);
            }
        });
        clusters = rules.LimitsSizes ? KeepSizes(numbers, sizes, rules, arena) : clusters;

        mail.Begin();
        mail.Put<long>(clusters);
        for (int input = 0; input < mail.Count; input++)
        {
            mail.Begin();
            mail.PutList(numbers.Span[starts[input]..starts[input + 1]]);
        }
    }

    /// <summary>Takes, for each partition that has rows of a piece, their choices and then its numbers. Writes just the piece's labels.</summary>
    public static void Gather(long firstRow, int rowCount, Mailbox mail, ScratchArena arena)
    {
        var labels = arena.Rent(rowCount, -1);
        for (int input = 0; input < mail.Count; input += 2)
        {
            using var scope = arena.Open();
            var choices = mail.At(input).GetList<int>(arena);
            var rows = arena.Rent<long>(choices.Length);
            mail.GetRows(rows, arena);
            var numbers = mail.At(input + 1).GetList<int>(arena);
            for (int at = 0; at < choices.Length; at++)
                labels[(int)(rows[at] - firstRow)] = choices[at] < 0 ? -1 : numbers[choices[at]];
        }
        mail.Begin();
        mail.PutValues<int>(labels);
    }

    private static Buffer<long> SortedDistinct(Buffer<long> keys)
    {
        keys.Span.Sort();
        int count = 0;
        foreach (long key in keys)
        {
            if (count == 0 || key != keys[count - 1])
                keys[count++] = key;
        }
        return keys.Slice(0, count);
    }

    /// <summary>Turns clusters of other sizes into noise, and returns how many are left.</summary>
    private static int KeepSizes(Span<int> numbers, Buffer<(long Rows, double Weight)> sizes, PartitionRules rules, Arena arena)
    {
        var kept = arena.Rent<int>(sizes.Length);
        int count = 0;
        for (int cluster = 0; cluster < sizes.Length; cluster++)
        {
            double size = Renumbering.SizeOf(sizes[cluster].Rows, sizes[cluster].Weight);
            kept[cluster] = size >= rules.MinClusterSize && size <= rules.MaxClusterSize ? count++ : -1;
        }
        foreach (ref int number in numbers)
            number = kept[number];
        return count;
    }
}
