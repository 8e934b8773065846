using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>Which branches of a condensed tree become the clusters. See <see cref="Hdbscan"/> for the options.</summary>
internal readonly record struct SelectionRule(ClusterSelection Method, double Epsilon, int MaxClusterSize, bool AllowsSingleCluster)
{
    public const int Noise = -1;

    /// <summary>For each branch, the chosen one that it is or descends from; or <see cref="Noise"/>.</summary>
    public Buffer<int> Apply(Buffer<Branch> branches, int minClusterSize, ScratchArena arena)
    {
        var owners = arena.Rent(branches.Length, Noise);
        if (branches.IsEmpty || branches.Span[^1].Size < minClusterSize)
            return owners;
        using var scope = arena.Open();
        var isChosen = arena.Rent<bool>(branches.Length);
        Choose(branches, isChosen, arena);
        KeepHighest(branches, isChosen, owners);
        if (Epsilon > 0)
        {
            RiseToEpsilon(branches, owners, isChosen);
            KeepHighest(branches, isChosen, owners);
        }
        return owners;
    }

    /// <summary>The greatest level at which a point is in a chosen branch. The root is never born, so it keeps only its dense part.</summary>
    public double LimitOf(in Branch chosen) =>
        chosen.Parent != Branch.NoParent ? Math.BitDecrement(chosen.Birth)
        : Epsilon > 0 ? Epsilon
        : chosen.End;

    private static void KeepHighest(Buffer<Branch> branches, Buffer<bool> isChosen, Buffer<int> owners)
    {
        for (int branch = branches.Length - 1; branch >= 0; branch--)
        {
            int inherited = branches[branch].Parent == Branch.NoParent ? Noise : owners[branches[branch].Parent];
            owners[branch] = inherited == Noise && isChosen[branch] ? branch : inherited;
        }
    }

    /// <summary>Marks the leaves, or each branch that is at least as stable as the best choice among its descendants.</summary>
    private void Choose(Buffer<Branch> branches, Buffer<bool> isChosen, Arena arena)
    {
        var below = arena.Rent(branches.Length, 0.0);
        for (int at = 0; at < branches.Length; at++)
        {
            var branch = branches[at];
            bool isRoot = branch.Parent == Branch.NoParent;
            bool isBest = Method == ClusterSelection.Leaf ? branch.IsLeaf : branch.Stability >= below[at];
            isChosen[at] = isBest && branch.Size <= MaxClusterSize && (AllowsSingleCluster || !isRoot);
            if (!isRoot)
                below[branch.Parent] += isChosen[at] ? branch.Stability : below[at];
        }
    }

    /// <summary>Undoes the splits below the selection eps (Malzer and Baum 2020), but not so far as to break another limit.</summary>
    private void RiseToEpsilon(Buffer<Branch> branches, Buffer<int> owners, Buffer<bool> isChosen)
    {
        for (int at = 0; at < branches.Length - 1; at++)
        {
            var branch = branches[at];
            bool rises = isChosen[at] && (owners[at] == at ? branch.Birth < Epsilon : owners[at] == Noise && branch.Birth <= Epsilon);
            bool mayRise = branches[branch.Parent].Size <= MaxClusterSize && (AllowsSingleCluster || branch.Parent < branches.Length - 1);
            isChosen[branch.Parent] |= rises && mayRise;
        }
    }
}
