namespace FastCluster;

/// <summary>An edge of a spanning tree.</summary>
/// <param name="From">The row at one end, from 0.</param>
/// <param name="To">The row at the other.</param>
/// <param name="Distance">Their mutual reachability: the greatest of the distance between them and their two core distances.</param>
public readonly record struct TreeEdge(int From, int To, double Distance);
