using System.Numerics;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>Takes the pairs of neighbours that a <see cref="SelfJoin"/> finds, and spares it those that could change nothing.</summary>
internal interface IPairVisitor
{
    /// <summary>Whether no pair between two blocks can matter any more. It is transitive.</summary>
    bool AreSettled(int block, int other);

    /// <summary>Whether any pair of a block could matter. The block's pairs follow, until the next call.</summary>
    bool Begin(int block);

    /// <summary>The points of another block, or of the same, whose pairs with the begun one could matter.</summary>
    ulong WantedIn(int other);

    /// <summary>Those of some points of the begun block whose pair with <paramref name="point"/> could matter.</summary>
    ulong Narrow(ulong own, int point);

    bool Wants(int first, int second);

    void Meet(int first, int second);

    /// <summary>Called after a block that gave any pair.</summary>
    void Review();
}

/// <summary>An index, with a radius, that a <see cref="SelfJoin"/> can go through. Each thread works on a copy.</summary>
internal interface IJoinIndex
{
    BlockOrder Blocks { get; }

    /// <summary>The first of the blocks up to this one that are the likeliest to hold its neighbours.</summary>
    int FirstLikely(int block);

    /// <summary>The blocks before <paramref name="below"/> that may hold a neighbour of this one.</summary>
    Buffer<int> FindEarlier(int block, int below, Arena arena);

    /// <summary>Gets ready to compare a block with others, until the next call.</summary>
    void Begin(int block, Arena arena);

    /// <summary>
    /// For the wanted points of another block, writes the begun block's points that may be their neighbours. Returns those that have any.
    /// </summary>
    ulong Screen(int other, ulong wanted, Buffer<ulong> near);

    /// <summary>Exactly as <see cref="RadiusPredicate{T}"/> defines them.</summary>
    bool AreNeighbors(int first, int second);
}

/// <summary>Finds each pair of neighbours once.</summary>
internal static class SelfJoin
{
    private const int ReviewEvery = 4;

    /// <summary>The likeliest pairs of all blocks come first, since they may leave nothing to ask of the others.</summary>
    public static void Run<TIndex, TVisitor>(in TIndex index, TVisitor visitor, Scheduler scheduler)
        where TIndex : struct, IJoinIndex
        where TVisitor : IPairVisitor, allows ref struct
    {
        using var scope = scheduler.Scratch.Open();
        var job = new Job<TIndex, TVisitor> { Index = index, Visitor = visitor, RunStarts = scheduler.Scratch.Rent<int>(index.Blocks.Count) };
        scheduler.For(index.Blocks.Count, 1, job, static (ref job, chunk) => job.VisitLikely(chunk.Index, chunk.Scratch));

        // In dense data long runs of blocks are settled by now, and need not even be listed. Beginning one brings it up to date.
        scheduler.For(index.Blocks.Count, 256, job, static (ref job, chunk) =>
        {
            for (int block = chunk.Start; block < chunk.End; block++)
                job.Visitor.Begin(block);
        });
        for (int block = 0; block < job.RunStarts.Length; block++)
            job.RunStarts[block] = block > 0 && visitor.AreSettled(block, block - 1) ? job.RunStarts[block - 1] : block;
        scheduler.For(index.Blocks.Count, 1, job, static (ref job, chunk) => job.VisitOthers(chunk.Index, chunk.Scratch));
    }

    private ref struct Job<TIndex, TVisitor>
        where TIndex : struct, IJoinIndex
        where TVisitor : IPairVisitor, allows ref struct
    {
        public TIndex Index;
        public TVisitor Visitor;
        public Buffer<int> RunStarts;

        public void VisitLikely(int block, Arena arena)
        {
            if (!Visitor.Begin(block))
                return;
            var others = arena.Rent<int>(block - Index.FirstLikely(block) + 1);
            for (int at = 0; at < others.Length; at++)
                others[at] = block - at;
            Visit(block, others, arena);
        }

        public void VisitOthers(int block, Arena arena)
        {
            if (Visitor.Begin(block))
                Visit(block, Index.FindEarlier(block, Math.Min(Index.FirstLikely(block), RunStarts[block]), arena), arena);
        }

        private void Visit(int block, Buffer<int> others, Arena arena)
        {
            Buffer<ulong> near = default;
            foreach (int other in others)
            {
                ulong wanted = Visitor.WantedIn(other);
                if (wanted == 0)
                    continue;
                if (near.IsEmpty)
                {
                    near = arena.Rent<ulong>(BlockOrder.MaxSize);
                    Index.Begin(block, arena);
                }
                if (Index.Screen(other, wanted, near) is not 0 and var touched)
                    Introduce(block, other, touched, near);
            }
        }

        private void Introduce(int block, int other, ulong touched, Buffer<ulong> near)
        {
            (int start, int otherStart, bool hasMet) = (Index.Blocks.Starts[block], Index.Blocks.Starts[other], false);
            foreach (int at in new SetBits(touched))
            {
                int point = otherStart + at;
                for (ulong left = Visitor.Narrow(other == block ? near[at] & (1UL << at) - 1 : near[at], point); left != 0;)
                {
                    // From the last to the first, so that a point is core by the time that it meets those that the block's others follow.
                    int own = start + BitOperations.Log2(left);
                    left ^= 1UL << own - start;
                    if (!Visitor.Wants(own, point) || !Index.AreNeighbors(own, point))
                        continue;
                    Visitor.Meet(own, point);
                    (left, hasMet) = (Visitor.Narrow(left, point), true);
                }

                // A block's own points mostly join up long before its last pair.
                if (hasMet && other == block && at % ReviewEvery == 0)
                    Visitor.Review();
            }
            if (hasMet)
                Visitor.Review();
        }
    }
}
