using System.Runtime.CompilerServices;
using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Spatial;

/// <summary>
/// Finds, for each point that could have its component's lightest edge, the lightest from it to another component. Threads race to lower
/// the ceilings, which changes how much is searched but not what is found: an edge that only ties with a ceiling is still wanted, and of a
/// point's equal edges the first in the search's fixed order stays.
/// </summary>
/// <param name="components">The components, whose floors, partners and ceilings it updates.</param>
/// <param name="resting">A component that need not find an edge.</param>
/// <param name="leaves">The leaves to search from.</param>
/// <param name="arena">Scratch memory.</param>
internal readonly unsafe struct LightestEdges(Components components, int resting, Range leaves, Arena arena) : INormKernel<double, bool>
{
    public bool Run<TLanes, TNorm>()
        where TLanes : struct, ILanes<TLanes, double>
        where TNorm : struct, INorm
    {
        var blocks = components.Tree.Blocks;
        var search = new LaneSearch<TLanes, TNorm>(components.Tree, arena);
        var collector = new Collector<TLanes>(components, resting, arena);
        for (int leaf = leaves.Start.Value; leaf < leaves.End.Value; leaf++)
        {
            if (components.OfBox[leaf] is not Components.None and var own && own == resting)
                continue;
            for (int start = blocks.Starts[leaf], end = blocks.Starts[leaf + 1]; start < end; start += TLanes.Count)
            {
                int count = Math.Min(TLanes.Count, end - start);
                if (!collector.TryBegin(start, count))
                    continue;
                search.Run(start, count, ref collector);
                collector.End(start, count);
            }
        }
        return true;
    }

    private struct Collector<TLanes>(Components components, int resting, Arena arena) : ILaneCollector<TLanes>
        where TLanes : struct, ILanes<TLanes, double>
    {
        private readonly Columns<double> lanes = arena.RentPacked<double>(TLanes.Count, 3);
        private TLanes own,
            floors,
            best,
            partners;

        /// <summary>Only lighter edges are wanted.</summary>
        private TLanes limits;

        /// <summary>No edge into the boxes that were passed over is lighter.</summary>
        private TLanes passed;

        /// <summary>The component that all the lanes are in, or a number that no box has.</summary>
        private int shared;

        /// <summary>Returns false if none of these points needs a search.</summary>
        public bool TryBegin(int start, int count)
        {
            double* numbers = lanes.Column(0).Pointer,
                least = lanes.Column(1).Pointer,
                ceilings = lanes.Column(2).Pointer;
            bool isNeeded = false,
                areAlike = true;
            shared = components.OfPoint[start];
            for (int lane = 0; lane < TLanes.Count; lane++)
            {
                int point = start + Math.Min(lane, count - 1),
                    component = components.OfPoint[point];
                double ceiling = components.Partners[point] == Components.None & component != resting ? components.Ceilings[component] : -1;
                (numbers[lane], least[lane], ceilings[lane]) = (component, components.Floors[point], Math.BitIncrement(ceiling));
                isNeeded |= least[lane] <= ceiling;
                areAlike &= component == shared;
            }
            if (!isNeeded)
                return false;
            shared = areAlike ? shared : int.MinValue;
            (own, floors, limits) = (TLanes.Load(numbers), TLanes.Load(least), TLanes.Load(ceilings));
            best = passed = TLanes.Of(double.PositiveInfinity);
            return true;
        }

        public readonly void End(int start, int count)
        {
            double* weights = lanes.Column(0).Pointer,
                found = lanes.Column(1).Pointer,
                wantedBelow = lanes.Column(2).Pointer;
            TLanes.Min(best, passed).Store(weights);

            // A point's best is its lightest, and the first of those, unless a box that was passed over could hold as light a one.
            TLanes.IfLess(best, TLanes.Max(passed, TLanes.Load(wantedBelow)), partners, TLanes.Of(Components.None)).Store(found);
            for (int lane = 0, point = start; lane < count; lane++, point++)
            {
                if (components.Partners[point] != Components.None)
                    continue;
                int partner = double.ConvertToIntegerNative<int>(found[lane]);
                (components.Floors[point], components.Partners[point]) = (weights[lane], partner);
                if (partner != Components.None)
                    components.Lower(components.OfPoint[point], weights[lane]);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly bool Ignores(int box) => components.OfBox[box] == shared;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Wants(int box, TLanes gaps)
        {
            var least = TLanes.Max(TLanes.Max(gaps, floors), TLanes.Of(components.BoxCores[box]));
            least = TLanes.IfEqual(own, TLanes.Of(components.OfBox[box]), TLanes.Of(double.PositiveInfinity), least);
            if (TLanes.AtMost(limits, least) != (1u << TLanes.Count) - 1)
                return true;
            passed = TLanes.Min(passed, least);
            return false;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Take(int start, int count, double* measures)
        {
            double* cores = components.Cores.Pointer;
            int* others = components.OfPoint.Pointer;
            TLanes lightest = best,
                found = partners,
                numbers = own,
                least = floors,
                point = TLanes.Of(start),
                one = TLanes.Of(1),
                never = TLanes.Of(double.PositiveInfinity);
            for (int at = start; at < start + count; at++, measures += TLanes.Count, point += one)
            {
                // A floor is never under the point's core measure, nor over an edge to another component.
                var weight = TLanes.Max(TLanes.Max(TLanes.Load(measures), least), TLanes.Of(cores[at]));
                weight = TLanes.IfEqual(numbers, TLanes.Of(others[at]), never, weight);
                found = TLanes.IfLess(weight, lightest, point, found);
                lightest = TLanes.Min(lightest, weight);
            }
            (best, partners, limits) = (lightest, found, TLanes.Min(limits, lightest));
        }
    }
}
