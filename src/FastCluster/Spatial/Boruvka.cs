using System.Numerics.Tensors;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>The minimum spanning tree of mutual reachability. In each round every component but the largest takes its lightest edge.</summary>
internal static class Boruvka
{
    /// <summary>Writes an edge for each point but one, in no order. Its ends are places in the tree, and its distance is a measure.</summary>
    public static void Span(in KdIndex<double> tree, Buffer<double> cores, Buffer<TreeEdge> edges, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        var components = new Components(tree, cores, scheduler);
        var sizes = scheduler.Scratch.Rent(tree.Count, 1);
        for (int count = tree.Count; count > 1; )
        {
            int largest = TensorPrimitives.IndexOfMax<int>(sizes.Slice(0, count));
            scheduler.For(tree.Blocks.Count, LeafSearch.Grain(tree), (Components: components, Largest: largest), static (ref job, chunk) =>
                Simd.Run<double, bool, LightestEdges>(job.Components.Tree.Blocks.Boxes.Norm, new(job.Components, job.Largest, chunk))
            );

            using var round = scheduler.Scratch.Open();
            var numbers = scheduler.Scratch.Rent<int>(count);
            int left = Join(components, largest, numbers, edges.Span[(tree.Count - count)..], scheduler);
            AddUpSizes(sizes, numbers);
            count = left;
            if (count > 1)
                components.Renumber(numbers, count, scheduler);
        }
    }

    /// <summary>
    /// Takes each component's edge, gives the components that it joins one new number, and returns how many are left. The edges form a
    /// cycle only where all of it weighs the same, so any one of those may be left out.
    /// </summary>
    private static int Join(in Components components, int resting, Buffer<int> numbers, Span<TreeEdge> edges, Scheduler scheduler)
    {
        var ends = FirstLightest(components, numbers.Length, scheduler);
        var sets = new SerialSets(numbers);
        for (int component = 0, taken = 0; component < numbers.Length; component++)
        {
            int from = ends[component];
            if (component != resting && components.Partners[from] is var to && sets.Join(component, components.Of(to)))
                edges[taken++] = new(from, to, components.Floors[from]);
        }
        return sets.Number();
    }

    /// <summary>For each component, the first of its points that has an edge as light as its ceiling.</summary>
    private static Buffer<int> FirstLightest(in Components components, int count, Scheduler scheduler)
    {
        if (count == components.Tree.Count)
            return RowSelection.All(count, scheduler.Scratch);
        var ends = scheduler.Scratch.Rent(count, int.MaxValue);
        var blocks = components.Tree.Blocks;
        scheduler.For(blocks.Count, blocks.LightGrain, (Components: components, Ends: ends), static (ref job, chunk) =>
        {
            ref var all = ref job.Components;
            for (int leaf = chunk.Start; leaf < chunk.End; leaf++)
            {
                foreach (int place in new SetBits(all.HavePartners[leaf]))
                {
                    int point = leaf * Tile.Size + place;
                    ref int end = ref job.Ends[all.Of(point)];
                    while (all.Floors[point] == all.Ceilings[all.Of(point)] && Volatile.Read(ref end) is var seen && point < seen)
                        Interlocked.CompareExchange(ref end, point, seen);
                }
            }
        });
        return ends;
    }

    /// <summary>In place, since no new number is above the old one.</summary>
    private static void AddUpSizes(Buffer<int> sizes, Buffer<int> numbers)
    {
        for (int component = 0; component < numbers.Length; component++)
        {
            int size = sizes[component];
            sizes[component] = 0;
            sizes[numbers[component]] += size;
        }
    }
}
