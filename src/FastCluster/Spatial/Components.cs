using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>
/// The pieces of a spanning forest during Borůvka's algorithm, and what is known of the lightest edge out of each. Points go by their
/// places in the tree, and an edge weighs the greatest of its measure and its ends' core measures.
/// </summary>
internal readonly struct Components
{
    /// <summary>Stands for the component of a box that holds several, and for the partner of a point that has none.</summary>
    public const int None = -1;

    public readonly KdIndex<double> Tree;
    public readonly Buffer<double> Cores;
    public readonly Buffer<int> OfPoint,
        OfBox;

    /// <summary>The least core measure in each box.</summary>
    public readonly Buffer<double> BoxCores;

    /// <summary>No edge from a point to another component weighs less. Components only grow, so this holds in later rounds too.</summary>
    public readonly Buffer<double> Floors;

    /// <summary>The other end of an edge that weighs just that, if one is known.</summary>
    public readonly Buffer<int> Partners;

    /// <summary>For each component, the weight of the lightest edge out of it that any thread has seen.</summary>
    public readonly Buffer<double> Ceilings;

    /// <summary>Each point starts as a component of its own.</summary>
    public Components(in KdIndex<double> tree, Buffer<double> cores, Arena arena)
    {
        int boxes = 2 * tree.Blocks.Count;
        (Tree, Cores) = (tree, cores);
        (OfPoint, OfBox) = (RowSelection.All(tree.Count, arena), arena.Rent(boxes, None));
        (Floors, Partners) = (arena.Copy<double>(cores), arena.Rent(tree.Count, None));
        (Ceilings, BoxCores) = (arena.Rent<double>(tree.Count), arena.Rent<double>(boxes));
        FindBoxCores(tree.Root);
    }

    /// <summary>Notes that an edge of this weight leaves a component. Any thread may call it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Lower(int component, double weight)
    {
        ref double ceiling = ref Ceilings[component];
        while (Volatile.Read(ref ceiling) is var seen && weight < seen)
            Interlocked.CompareExchange(ref ceiling, weight, seen);
    }

    /// <summary>Gives every point its component's new number, and forgets the edges that no longer leave one.</summary>
    public void Renumber(Buffer<int> numbers, Scheduler scheduler)
    {
        scheduler.For(Tree.Blocks.Count, Tree.Blocks.LightGrain, (Self: this, Numbers: numbers), static (ref job, chunk) =>
            job.Self.RenumberLeaves(job.Numbers, chunk)
        );
        FindBoxComponents(Tree.Root);
        scheduler.For(Tree.Count, Scheduler.LightGrain, this, static (ref self, chunk) => self.CheckPartners(chunk));
    }

    private void RenumberLeaves(Buffer<int> numbers, Chunk chunk)
    {
        var blocks = Tree.Blocks;
        for (int leaf = chunk.Start; leaf < chunk.End; leaf++)
        {
            Span<int> own = OfPoint.Slice(blocks.Starts[leaf], blocks.SizeOf(leaf));
            if (OfBox[leaf] != None)
            {
                own.Fill(OfBox[leaf] = numbers[OfBox[leaf]]);
                continue;
            }
            foreach (ref int component in own)
                component = numbers[component];
            OfBox[leaf] = own.ContainsAnyExcept(own[0]) ? None : own[0];
        }
    }

    private void CheckPartners(Chunk chunk)
    {
        for (int point = chunk.Start; point < chunk.End; point++)
        {
            if (Partners[point] == None)
                continue;
            if (OfPoint[Partners[point]] == OfPoint[point])
                Partners[point] = None;
            else
                Lower(OfPoint[point], Floors[point]);
        }
    }

    private int FindBoxComponents(int box)
    {
        if (box < Tree.Blocks.Count)
            return OfBox[box];
        var (left, right) = Tree.ChildrenOf(box);
        int own = FindBoxComponents(left);
        return OfBox[box] = FindBoxComponents(right) == own ? own : None;
    }

    private double FindBoxCores(int box) =>
        BoxCores[box] =
            box >= Tree.Blocks.Count && Tree.ChildrenOf(box) is var (left, right)
                ? double.MinNative(FindBoxCores(left), FindBoxCores(right))
                : TensorPrimitives.Min<double>(Cores.Slice(Tree.Blocks.Starts[box], Tree.Blocks.SizeOf(box)));
}
