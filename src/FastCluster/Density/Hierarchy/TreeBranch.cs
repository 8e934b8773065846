namespace FastCluster;

/// <summary>A cluster of the condensed tree. It lasts while the distance, in scaled units, falls from its birth to its end.</summary>
/// <param name="Parent">The position in the tree of the branch that it splits from, or −1 for the root.</param>
/// <param name="Size">Its rows at birth.</param>
/// <param name="Birth">The distance below which it is apart from its siblings. The root's is the tree's longest edge.</param>
/// <param name="End">The distance below which it splits or vanishes.</param>
/// <param name="Label">The cluster that it is, or is part of; −1 if it is in none.</param>
public readonly record struct TreeBranch(int Parent, int Size, double Birth, double End, int Label);
