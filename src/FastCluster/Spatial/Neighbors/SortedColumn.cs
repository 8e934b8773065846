using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>Rows in the order of one column: the index for queries that have nothing else.</summary>
internal readonly struct SortedColumn<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> values;
    private readonly Buffer<ulong> items;
    private readonly T origin;

    public SortedColumn(Buffer<T> values, Buffer<int> rows, Scheduler scheduler)
    {
        (this.values, origin) = (values, values[rows[rows.Length / 2]]);
        items = scheduler.Scratch.Rent<ulong>(rows.Length);
        scheduler.For(rows.Length, Scheduler.LightGrain, (Self: this, Rows: rows), static (ref job, chunk) =>
        {
            for (int at = chunk.Start; at < chunk.End; at++)
                job.Self.items[at] = job.Self.ItemOf(job.Self.values[job.Rows[at]], job.Rows[at]);
        });
        using var scope = scheduler.Scratch.Open();
        RadixSort.Sort(items, scheduler.Scratch.Rent<ulong>(rows.Length), 32, 32, scheduler);
    }

    public int Count => items.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int RowAt(int rank) => (int)items[rank];

    /// <summary>The rows nearest to a value, but for row <paramref name="excluded"/>. Among equal values, they are drawn.</summary>
    public NearestSixteen<T> Nearest(T value, Norm norm, int excluded, Rng rng)
    {
        var nearest = new NearestSixteen<T>(excluded);
        int above = CountBelow(ItemOf(value, 0)), below = above - 1, ties = CountBelow(ItemOf(value, -1)) - above;
        int offset = ties > 1 ? rng.Next(ties) : 0, rank = 0;
        for (int draw = 0, drawn = Math.Min(ties, NearestSixteen.Count); draw < drawn; draw++)
            Take(this, above + (int)((offset + (long)draw * ties / drawn) % ties));
        for (above += ties; rank < NearestSixteen.Count && (below >= 0 || above < items.Length);)
        {
            bool isAboveNearer = below < 0 || above < items.Length && values[RowAt(above)] - value < value - values[RowAt(below)];
            Take(this, isAboveNearer ? above++ : below--);
        }

        return nearest;

        void Take(in SortedColumn<T> self, int at)
        {
            int row = (int)self.items[at];
            if (row != excluded)
                nearest.Set(rank++, row, T.CreateTruncating(norm.Reduce(double.CreateTruncating(self.values[row] - value))));
        }
    }

    /// <summary>Adding zero turns −0 into 0, so that the two tie.</summary>
    private ulong ItemOf(T value, int row) => Selection.Item(float.CreateTruncating(typeof(T) == typeof(float) ? value : value - origin) + 0f, row);

    private int CountBelow(ulong item) => items.Span.BinarySearch(item) is var at && at < 0 ? ~at : at;
}
