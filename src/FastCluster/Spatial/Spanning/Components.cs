using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>
/// The pieces of a spanning forest during Borůvka's algorithm, and what is known of the lightest edge out of each. Points go by their
/// places in the tree, and an edge weighs the greatest of its reduced distance and its ends' reduced core distances.
/// </summary>
internal readonly struct Components
{
    /// <summary>Stands for the component of a box that holds several.</summary>
    public const int Several = -1;

    public readonly KdIndex<double> Tree;
    public readonly Buffer<double> Cores;

    /// <summary>Whole numbers, kept as doubles so that they go in the same lanes as reduced distances.</summary>
    public readonly Buffer<double> OfPoint;
    public readonly Buffer<int> OfBox;

    /// <summary>The least reduced core distance in each box.</summary>
    public readonly Buffer<double> BoxCores;

    /// <summary>No edge from a point to another component weighs less. Components only grow, so this holds in later rounds too.</summary>
    public readonly Buffer<double> LowerBounds;

    /// <summary>The least lower bound in each leaf.</summary>
    public readonly Buffer<double> LeafLowerBounds;

    /// <summary>For each leaf, a bit for each point that is known to have an edge that weighs just its lower bound.</summary>
    public readonly Buffer<uint> HavePartners;

    /// <summary>The other end of that edge.</summary>
    public readonly Buffer<int> Partners;

    /// <summary>For each component, the weight of the lightest edge out of it that any thread has seen.</summary>
    public readonly Buffer<double> UpperBounds;

    /// <summary>Each point starts as a component of its own. There is a reduced core distance for every position in the leaves.</summary>
    public Components(in KdIndex<double> tree, Buffer<double> cores, Scheduler scheduler)
    {
        var (arena, leaves) = (scheduler.Scratch, tree.Blocks.Count);
        Debug.Assert(cores.Length == leaves * Tile.Size, "The searches read whole tiles of every array.");
        (Tree, Cores) = (tree, cores);
        (OfPoint, LowerBounds, Partners) = (arena.Rent<double>(cores.Length), arena.Rent<double>(cores.Length), arena.Rent<int>(tree.Count));
        (OfBox, BoxCores) = (arena.Rent(2 * leaves, Several), arena.Rent<double>(2 * leaves));
        (LeafLowerBounds, HavePartners, UpperBounds) = (arena.Rent<double>(leaves), arena.Rent(leaves, 0u), arena.Rent<double>(tree.Count));
        scheduler.For(leaves, tree.Blocks.LightGrain, this, static (ref self, chunk) => self.Start(chunk));
        FindBoxCores(tree.Root);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Of(int point) => double.ConvertToIntegerNative<int>(OfPoint[point]);

    /// <summary>Notes that an edge of this weight leaves a component, and returns the upper bound that it had. Any thread may call it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Lower(int component, double weight) => Atomic.Lower(ref UpperBounds[component], weight);

    /// <summary>Gives every point its component's new number, and forgets the edges that no longer leave one.</summary>
    public void Renumber(Buffer<int> numbers, int count, Scheduler scheduler)
    {
        UpperBounds.Span[..count].Fill(double.PositiveInfinity);
        scheduler.For(Tree.Blocks.Count, Tree.Blocks.LightGrain, (Self: this, Numbers: numbers), static (ref job, chunk) =>
            job.Self.RenumberLeaves(job.Numbers, chunk)
        );
        FindBoxComponents(Tree.Root);
        scheduler.For(Tree.Blocks.Count, Tree.Blocks.LightGrain, this, static (ref self, chunk) => self.CheckPartners(chunk));
    }

    private void Start(Chunk chunk)
    {
        for (int leaf = chunk.Start; leaf < chunk.End; leaf++)
        {
            double least = double.PositiveInfinity;
            for (int point = leaf * Tile.Size; point < (leaf + 1) * Tile.Size; point++)
            {
                // A position with no point stays with the last point, and its infinite core keeps every edge from it.
                OfPoint[point] = Math.Min(point, Tree.Count - 1);
                least = double.MinNative(least, LowerBounds[point] = Cores[point]);
            }
            LeafLowerBounds[leaf] = BoxCores[leaf] = least;
        }
        int start = chunk.Start * Tile.Size;
        UpperBounds.Span[start..Math.Min(chunk.End * Tile.Size, Tree.Count)].Fill(double.PositiveInfinity);
    }

    private void RenumberLeaves(Buffer<int> numbers, Chunk chunk)
    {
        for (int leaf = chunk.Start; leaf < chunk.End; leaf++)
        {
            Span<double> own = OfPoint.Slice(leaf * Tile.Size, Tile.Size);
            if (OfBox[leaf] != Several)
            {
                own.Fill(OfBox[leaf] = numbers[OfBox[leaf]]);
                continue;
            }
            int first = numbers[Of(leaf * Tile.Size)], differences = 0;
            foreach (ref double component in own)
            {
                int number = numbers[double.ConvertToIntegerNative<int>(component)];
                (component, differences) = (number, differences | number ^ first);
            }
            OfBox[leaf] = differences == 0 ? first : Several;
        }
    }

    private void CheckPartners(Chunk chunk)
    {
        for (int leaf = chunk.Start; leaf < chunk.End; leaf++)
        {
            foreach (int position in new SetBits(HavePartners[leaf]))
            {
                int point = leaf * Tile.Size + position;
                if (OfPoint[Partners[point]] == OfPoint[point])
                    HavePartners[leaf] ^= 1u << position;
                else
                    Lower(Of(point), LowerBounds[point]);
            }
        }
    }

    private int FindBoxComponents(int box)
    {
        if (box < Tree.Blocks.Count)
            return OfBox[box];
        var (left, right) = Tree.ChildrenOf(box);
        int own = FindBoxComponents(left);
        return OfBox[box] = FindBoxComponents(right) == own ? own : Several;
    }

    private double FindBoxCores(int box)
    {
        if (box < Tree.Blocks.Count)
            return BoxCores[box];
        var (left, right) = Tree.ChildrenOf(box);
        return BoxCores[box] = double.MinNative(FindBoxCores(left), FindBoxCores(right));
    }
}
