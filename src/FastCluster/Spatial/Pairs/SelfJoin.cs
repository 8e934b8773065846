using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>Takes the pairs of neighbours that a <see cref="SelfJoin"/> finds, and spares it those that could change nothing.</summary>
internal interface IPairVisitor
{
    /// <summary>Whether all the points of two blocks are known to be in one cluster, so that no pair between them matters.</summary>
    bool AreMerged(int block, int other);

    /// <summary>Makes a block the current one, and returns whether any of its pairs could matter.</summary>
    bool Begin(int block);

    /// <summary>The points of another block, or of the same, whose pairs with the current one could matter.</summary>
    ulong WantedIn(int other);

    /// <summary>Takes the candidate pairs that <see cref="IJoinIndex.Screen"/> left, and has the index test those that matter.</summary>
    void Visit<TIndex>(ref TIndex index, int other, ulong touched, Buffer<ulong> near)
        where TIndex : struct, IJoinIndex;
}

/// <summary>An index, with a radius, that a <see cref="SelfJoin"/> can go through. Each thread works on a copy.</summary>
internal interface IJoinIndex
{
    BlockOrder Blocks { get; }

    /// <summary>The first of the blocks up to this one that are the likeliest to hold its neighbours.</summary>
    int FirstLikely(int block);

    /// <summary>The radius search: the blocks before <paramref name="endBlock"/> that may hold a neighbour of this one.</summary>
    Buffer<int> FindNear(int block, int endBlock, Arena arena);

    /// <summary>Makes a block the current one, which <see cref="Screen"/> compares others with.</summary>
    void Begin(int block, Arena arena);

    /// <summary>
    /// For each wanted point of another block, writes a mask of the current block's points that may be its neighbours. It never leaves out
    /// one that is. Returns the points whose masks are not empty.
    /// </summary>
    ulong Screen(int other, ulong wanted, Buffer<ulong> near);

    /// <summary>Whether their <see cref="ExactDistance"/> is within the radius.</summary>
    bool AreNeighbors(int first, int second);
}

/// <summary>Finds each pair of neighbours once, by comparing each block with itself and with the blocks before it.</summary>
internal static class SelfJoin
{
    /// <summary>The likeliest pairs of all blocks come first, since they may leave nothing to ask of the others.</summary>
    public static void Run<TIndex, TVisitor>(in TIndex index, TVisitor visitor, Scheduler scheduler)
        where TIndex : struct, IJoinIndex
        where TVisitor : IPairVisitor, allows ref struct
    {
        using var scope = scheduler.Scratch.Open();
        var job = new Job<TIndex, TVisitor> { Index = index, Visitor = visitor, RunStarts = scheduler.Scratch.Rent<int>(index.Blocks.Count) };
        scheduler.For(index.Blocks.Count, 1, job, static (ref job, chunk) => job.VisitLikely(chunk.Index, chunk.Scratch));

        // In dense data long runs of blocks are merged by now, and need not even be listed. The visitor learns that of a block in Begin.
        scheduler.For(index.Blocks.Count, 256, job, static (ref job, chunk) =>
        {
            for (int block = chunk.Start; block < chunk.End; block++)
                job.Visitor.Begin(block);
        });
        for (int block = 0; block < job.RunStarts.Length; block++)
            job.RunStarts[block] = block > 0 && visitor.AreMerged(block, block - 1) ? job.RunStarts[block - 1] : block;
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
                Visit(block, Index.FindNear(block, Math.Min(Index.FirstLikely(block), RunStarts[block]), arena), arena);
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
                    Visitor.Visit(ref Index, other, touched, near);
            }
        }
    }
}
