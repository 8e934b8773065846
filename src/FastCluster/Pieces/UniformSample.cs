using System.Runtime.InteropServices;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>
/// A uniform sample of bounded size (Gibbons 2001). Each row draws a level, with half the chance of each next one, and the sample is the rows
/// at or above the lowest level that leaves few enough. So samples of any pieces can be merged.
/// </summary>
internal sealed class UniformSample(int width, int capacity)
{
    private readonly List<byte> levels = [];

    /// <summary>Row after row.</summary>
    private readonly List<double> values = [];
    private int level;

    public int Count => levels.Count;

    /// <summary>Whether no row has been left out.</summary>
    public bool IsWhole => level == 0;

    public ReadOnlySpan<double> this[int row] => CollectionsMarshal.AsSpan(values).Slice(row * width, width);

    public static int DrawLevel(ref Rng rng) => BitOperations.LeadingZeroCount(rng.NextBits());

    public bool Takes(int rowLevel) => rowLevel >= level;

    public void Add(int rowLevel, ReadOnlySpan<double> row)
    {
        while (Count == capacity && Takes(rowLevel))
            RaiseTo(level + 1);
        if (!Takes(rowLevel))
            return;
        levels.Add((byte)rowLevel);
        values.AddRange(row);
    }

    public void Write(Mailbox mail)
    {
        mail.Put(level);
        mail.PutList(CollectionsMarshal.AsSpan(levels));
        mail.PutList(CollectionsMarshal.AsSpan(values));
    }

    /// <summary>Adds a sample of other rows.</summary>
    public void Merge(Mailbox mail, ScratchArena arena)
    {
        using var scope = arena.Open();
        RaiseTo(Math.Max(level, mail.Get<int>()));
        var (theirLevels, theirValues) = (mail.GetList<byte>(arena), mail.GetList<double>(arena));
        for (int row = 0; row < theirLevels.Length; row++)
            Add(theirLevels[row], theirValues.Slice(row * width, width));
    }

    private void RaiseTo(int least)
    {
        level = least;
        int kept = 0;
        for (int row = 0; row < Count; row++)
        {
            if (!Takes(levels[row]))
                continue;
            this[row].CopyTo(CollectionsMarshal.AsSpan(values)[(kept * width)..]);
            levels[kept++] = levels[row];
        }
        CollectionsMarshal.SetCount(levels, kept);
        CollectionsMarshal.SetCount(values, kept * width);
    }
}
