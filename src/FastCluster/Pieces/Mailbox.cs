using System.Runtime.InteropServices;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>
/// The inputs and outputs of one step of a fit in pieces; a piece is a run of adjacent input rows. Steps share nothing but these messages of
/// plain bytes, and the same inputs always give the same outputs. So a message may lie on a disk or cross a network, and a step that is lost
/// may be run again.
/// </summary>
internal abstract class Mailbox
{
    /// <summary>So few that their bytes can be counted by an int.</summary>
    private const int ValuesAtOnce = 1 << 24;

    /// <summary>The number of inputs.</summary>
    public abstract int Count { get; }

    /// <summary>Goes to the start of an input, and returns this. Only one message, in or out, is open at a time.</summary>
    public abstract Mailbox At(int input);

    /// <summary>Starts the next output.</summary>
    public abstract void Begin();

    public T Get<T>()
        where T : unmanaged
    {
        T value = default;
        GetValues(new Span<T>(ref value));
        return value;
    }

    public void Put<T>(T value)
        where T : unmanaged => PutValues(new ReadOnlySpan<T>(in value));

    /// <summary>Values whose number comes before them.</summary>
    public Buffer<T> GetList<T>(Arena arena)
        where T : unmanaged
    {
        var values = arena.Rent<T>(Get<int>());
        GetValues(values.Span);
        return values;
    }

    public T[] GetArray<T>()
        where T : unmanaged
    {
        var values = new T[Get<int>()];
        GetValues(values);
        return values;
    }

    public void PutList<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        Put(values.Length);
        PutValues(values);
    }

    /// <summary>Values whose number the reader knows.</summary>
    public void GetValues<T>(Span<T> values)
        where T : unmanaged
    {
        for (int count; !values.IsEmpty; values = values[count..])
            Read(MemoryMarshal.AsBytes(values[..(count = Math.Min(values.Length, ValuesAtOnce))]));
    }

    public void PutValues<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        for (int count; !values.IsEmpty; values = values[count..])
            Write(MemoryMarshal.AsBytes(values[..(count = Math.Min(values.Length, ValuesAtOnce))]));
    }

    public void GetColumns<T>(Columns<T> values)
        where T : unmanaged
    {
        for (int column = 0; column < values.Count; column++)
            GetValues(values[column]);
    }

    public void PutColumns<T>(Columns<T> values)
        where T : unmanaged
    {
        for (int column = 0; column < values.Count; column++)
            PutValues(values[column]);
    }

    /// <summary>Ascending row numbers, whose count the reader knows. Those of one piece take half the room.</summary>
    public void PutRows(ReadOnlySpan<long> rows, ScratchArena arena)
    {
        bool areClose = !rows.IsEmpty && rows[^1] - rows[0] <= int.MaxValue;
        Put(areClose ? rows[0] : -1);
        if (!areClose)
        {
            PutValues(rows);
            return;
        }
        using var scope = arena.Open();
        Span<int> offsets = arena.Rent<int>(rows.Length);
        for (int at = 0; at < offsets.Length; at++)
            offsets[at] = (int)(rows[at] - rows[0]);
        PutValues(offsets);
    }

    public void GetRows(Span<long> rows, ScratchArena arena)
    {
        long first = Get<long>();
        if (first < 0)
        {
            GetValues(rows);
            return;
        }
        using var scope = arena.Open();
        Span<int> offsets = arena.Rent<int>(rows.Length);
        GetValues(offsets);
        for (int at = 0; at < offsets.Length; at++)
            rows[at] = first + offsets[at];
    }

    protected abstract void Read(Span<byte> bytes);

    protected abstract void Write(ReadOnlySpan<byte> bytes);
}
