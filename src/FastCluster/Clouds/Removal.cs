using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Clouds;

/// <summary>A copy of some points, in which those on the ground or a plane are made blank.</summary>
internal readonly struct Removal<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Word = 64;

    private readonly Buffer<ulong> removed;

    public Removal(Columns<T> points, Scheduler scheduler) =>
        (Rest, removed) = (scheduler.Copy(points), scheduler.Scratch.Rent(Scheduler.ChunkCount(points.Rows, Word), 0UL));

    public Columns<T> Rest { get; }

    public void Take(Slab plane, Scheduler scheduler) =>
        scheduler.For(Rest.Rows, Scheduler.LightGrain, (Self: this, Plane: plane), static (ref job, chunk) =>
        {
            for (int start = chunk.Start; start < chunk.End; start += Word)
                job.Self.Take(start, job.Plane.Holds(job.Self.Rest.Slice(start, Math.Min(Word, chunk.End - start))));
        });

    public void Take(in GroundTest ground, Scheduler scheduler) =>
        scheduler.For(Rest.Rows, Scheduler.LightGrain, (Self: this, Ground: ground), static (ref job, chunk) =>
        {
            for (int start = chunk.Start; start < chunk.End; start += Word)
                job.Self.Take(start, job.Ground.Holds(job.Self.Rest, start, Math.Min(Word, chunk.End - start)));
        });

    public void Label(Span<int> labels, int label)
    {
        for (int word = 0; word < removed.Length; word++)
            FillChosen(labels[(word * Word)..], removed[word], label);
    }

    private static void FillChosen<TValue>(Span<TValue> values, ulong chosen, TValue value)
    {
        if (chosen == ulong.MaxValue)
        {
            values[..Word].Fill(value);
            return;
        }
        foreach (int at in new SetBits(chosen))
            values[at] = value;
    }

    private void Take(int start, ulong held)
    {
        removed[start / Word] |= held;
        for (int column = 0; column < Rest.Count; column++)
            FillChosen(Rest[column][start..], held, T.NaN);
    }
}
