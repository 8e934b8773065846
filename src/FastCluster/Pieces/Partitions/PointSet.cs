using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>Complete points of one partition and its halo.</summary>
/// <param name="Points">Their values.</param>
/// <param name="Rows">Their rows in the whole input.</param>
/// <param name="Owners">For a point of the halo, the partition that it is in; for the partition's own, <see cref="Own"/>.</param>
/// <param name="Weights">Empty if there are none.</param>
internal readonly record struct PointSet<T>(Columns<T> Points, Buffer<long> Rows, Buffer<int> Owners, Buffer<double> Weights)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int Own = -1;

    public PointSet(int count, int columns, bool hasWeights, Arena arena)
        : this(arena.RentColumns<T>(count, columns), arena.Rent<long>(count), arena.Rent(count, Own), arena.Rent<double>(hasWeights ? count : 0)) { }

    public int Count => Rows.Length;

    public static int CountIn(Mailbox mail, int input) => mail.At(input).Get<int>();

    /// <summary>The points of some inputs, one after another.</summary>
    public static PointSet<T> Read(Mailbox mail, Range inputs, SurveyFacts facts, ScratchArena arena)
    {
        var (first, count) = inputs.GetOffsetAndLength(mail.Count);
        long total = Enumerable.Range(first, count).Sum(input => (long)CountIn(mail, input));
        var set = new PointSet<T>(Dataset.CheckRows(total), facts.Columns, facts.HasWeights, arena);
        for (int input = first, start = 0, length; input < first + count; input++, start += length)
        {
            using var scope = arena.Open();
            length = CountIn(mail, input);
            mail.GetRows(set.Rows.Slice(start, length), arena);
            foreach (var (point, owner) in mail.GetList<(int, int)>(arena))
                set.Owners[start + point] = owner;
            mail.GetValues<double>(facts.HasWeights ? set.Weights.Slice(start, length) : default);
            mail.GetColumns(set.Points.Slice(start, length));
        }
        return set;
    }

    /// <summary>The rows must ascend.</summary>
    public void Write(Mailbox mail, ScratchArena arena)
    {
        using var scope = arena.Open();
        Span<(int, int)> halo = arena.Rent<(int, int)>(Count - Owners.Span.Count(Own));
        for (int at = 0, point = 0; at < halo.Length; at++, point++)
        {
            point += Owners.Span[point..].IndexOfAnyExcept(Own);
            halo[at] = (point, Owners[point]);
        }

        mail.Begin();
        mail.Put(Count);
        mail.PutRows(Rows, arena);
        mail.PutList<(int, int)>(halo);
        mail.PutValues<double>(Weights);
        mail.PutColumns(Points);
    }

    public PointSet<T> Take(Buffer<int> points, Arena arena)
    {
        var values = arena.RentColumns<T>(points.Length, Points.Count);
        Points.Gather(points, values);
        return new(values, Rows.Gather(points, arena), Owners.Gather(points, arena), Weights.Gather(points, arena));
    }

    /// <summary>Lists some of the points in the order of their rows, with each row just once.</summary>
    public Buffer<int> InRowOrder(Buffer<int> points, ScratchArena arena)
    {
        using var scope = arena.Open();
        Span<long> rows = Rows.Gather(points, arena);
        rows.Sort(points.Span);
        int count = 0;
        for (int at = 0; at < rows.Length; at++)
        {
            if (at == 0 || rows[at] != rows[at - 1])
                points[count++] = points[at];
        }
        return points.Slice(0, count);
    }
}
