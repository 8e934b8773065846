using FastCluster.Collections;
using FastCluster.Data;

namespace FastCluster.Native;

/// <summary>fc_tree.</summary>
internal unsafe struct Tree : ISized
{
    public uint Size;
    public int Rows;
    public long EdgeCount;
    public double* Edges,
        CoreDistances;

    public static int FirstBytes => 32;

    public readonly Span<double> Cores =>
        Rows >= 0
            ? new(Rows == 0 ? null : Boundary.NotNull(CoreDistances, "core_distances"), Rows)
            : throw new ArgumentException($"The tree has {Rows} rows.");

    /// <summary>Refuses a tree that has no room for a fit of so many rows.</summary>
    public readonly void CheckRoom(int rows)
    {
        if (Cores.Length != rows || rows > 1 && Edges == null)
            throw new ArgumentException($"The tree must have room for the edges and core distances of {rows} rows.");
    }

    public void Write(HdbscanResult result)
    {
        result.CoreDistances.CopyTo(Cores);
        double* next = Edges;
        foreach (var edge in result.SpanningTree)
        {
            (next[0], next[1], next[2]) = (edge.From, edge.To, edge.Distance);
            next += 3;
        }
        EdgeCount = result.SpanningTree.Length;
    }

    /// <summary>The edges, which must span the rows that have a core distance.</summary>
    public readonly Buffer<TreeEdge> ReadEdges(Arena arena)
    {
        int spanned = 0;
        foreach (double core in Cores)
            spanned += double.IsNaN(core) ? 0 : 1;
        if (EdgeCount != Math.Max(spanned - 1, 0))
            throw new InvalidInputException($"The tree has {EdgeCount} edges, but {spanned} rows with a core distance.");
        var edges = arena.Rent<TreeEdge>((int)EdgeCount);
        var sets = new SerialUnionFind(arena.Rent<int>(Rows));
        for (int at = 0; at < edges.Length; at++)
        {
            double* edge = Boundary.NotNull(Edges, "edges") + 3L * at;
            if (!IsSpanned(edge[0]) || !IsSpanned(edge[1]) || !Rule.NotNegative.Allows(edge[2]) || !sets.Union((int)edge[0], (int)edge[1]))
                throw new InvalidInputException($"Edge {at} does not join two parts of the tree at a finite distance.");
            edges[at] = new((int)edge[0], (int)edge[1], Math.Abs(edge[2]));
        }
        return edges;
    }

    private readonly bool IsSpanned(double row) => double.IsInteger(row) && row >= 0 && row < Rows && !double.IsNaN(Cores[(int)row]);
}
