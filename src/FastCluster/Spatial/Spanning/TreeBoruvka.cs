using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>
/// The minimum spanning tree of mutual reachability over a kd-tree, by Borůvka's algorithm. In each round every component but the largest
/// takes its lightest edge. The largest needs none, since the others' edges reach it.
/// </summary>
internal static class TreeBoruvka
{
    /// <summary>
    /// Writes an edge for each point but one, in no order. Its ends are positions in the tree, and its weight is a reduced distance.
    /// </summary>
    public static void Span(in KdIndex<double> tree, Buffer<double> cores, Buffer<TreeEdge> edges, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        var components = new Components(tree, cores, scheduler);
        // The first round at least halves the components, but for the largest.
        var sizes = scheduler.Scratch.Rent<int>(tree.Count / 2 + 1);
        for (int count = tree.Count; count > 1;)
        {
            bool areSingle = count == tree.Count;
            int largest = areSingle ? 0 : TensorPrimitives.IndexOfMax<int>(sizes.Slice(0, count));
            scheduler.For(tree.Blocks.Count, LeafSearch.Grain(tree), (Components: components, Largest: largest), static (ref job, chunk) =>
                Simd.Run<double, bool, LightestEdges>(job.Components.Tree.Blocks.Boxes.Norm, new(job.Components, job.Largest, chunk))
            );

            using var round = scheduler.Scratch.Open();
            var numbers = scheduler.Scratch.Rent<int>(count);
            int left = Merge(components, largest, numbers, edges.Span[(tree.Count - count)..], scheduler);
            AddUpSizes(sizes, numbers, areSingle);
            count = left;
            if (count > 1)
                components.Renumber(numbers, count, scheduler);
        }
    }

    /// <summary>
    /// Takes each component's edge, gives the components that it merges one new number, and returns how many are left. The edges form a
    /// cycle only where all of it weighs the same, so any one of those may be left out.
    /// </summary>
    private static int Merge(in Components components, int largest, Buffer<int> numbers, Span<TreeEdge> edges, Scheduler scheduler)
    {
        var ends = numbers.Length == components.Tree.Count ? default : FirstLightest(components, numbers.Length, scheduler);
        var sets = new SerialUnionFind(numbers);
        for (int component = 0, taken = 0; component < numbers.Length; component++)
        {
            int from = ends.IsEmpty ? component : ends[component];
            if (component != largest && components.Partners[from] is var to && sets.Union(component, components.Of(to)))
                edges[taken++] = new(from, to, components.LowerBounds[from]);
        }
        return sets.Number();
    }

    /// <summary>For each component, the first of its points that has an edge as light as its upper bound.</summary>
    private static Buffer<int> FirstLightest(in Components components, int count, Scheduler scheduler)
    {
        var ends = scheduler.Scratch.Rent(count, int.MaxValue);
        var blocks = components.Tree.Blocks;
        scheduler.For(blocks.Count, blocks.LightGrain, (Components: components, Ends: ends), static (ref job, chunk) =>
        {
            ref var all = ref job.Components;
            for (int leaf = chunk.Start; leaf < chunk.End; leaf++)
            {
                foreach (int position in new SetBits(all.HavePartners[leaf]))
                {
                    int point = leaf * Tile.Size + position, component = all.Of(point);
                    if (all.LowerBounds[point] == all.UpperBounds[component])
                        Atomic.Lower(ref job.Ends[component], point);
                }
            }
        });
        return ends;
    }

    /// <summary>In place, since new numbers are given out in the order of the old ones.</summary>
    private static void AddUpSizes(Buffer<int> sizes, Buffer<int> numbers, bool areSingle)
    {
        for (int component = 0, next = 0; component < numbers.Length; component++)
        {
            int size = areSingle ? 1 : sizes[component];
            if (numbers[component] == next)
                sizes[next++] = size;
            else
                sizes[numbers[component]] += size;
        }
    }
}
