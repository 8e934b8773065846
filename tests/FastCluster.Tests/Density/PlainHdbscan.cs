using FastCluster.Tests.Support;

namespace FastCluster.Tests.Density;

/// <summary>
/// HDBSCAN* as Campello, Moulavi and Sander (2013) define it, from the top: a cluster loses all its longest edges at once, on the whole
/// graph of mutual reachability.
/// </summary>
internal sealed class PlainHdbscan
{
    private readonly double[][] reach;
    private readonly Hdbscan options;
    private readonly (Cluster Last, double Distance)[] exits;

    public PlainHdbscan(double[][] rows, Hdbscan options)
    {
        this.options = options;
        double[][] distances = Sample.Rows(rows.Length, rows.Length, (row, other) => row == other ? 0 : Distance(rows[row], rows[other]));
        Cores = [.. distances.Select(own => own.Order().ElementAt(options.MinPoints!.Value - 1))];
        reach = Sample.Rows(rows.Length, rows.Length, (row, other) => Math.Max(distances[row][other], Math.Max(Cores[row], Cores[other])));
        exits = new (Cluster, double)[rows.Length];

        int[] all = [.. Enumerable.Range(0, rows.Length)];
        var tree = Prim(all);
        TreeWeights = [.. tree.Select(edge => edge.Distance).Order()];
        var root = Grow(all, tree, null, double.PositiveInfinity);
        var chosen = rows.Length < options.MinClusterSize ? [] : Choose(root).Chosen.Select(Rise).ToHashSet();

        var owners = all.Select(row => OwnerOf(row, chosen)).ToList();
        var numbers = owners.OfType<Cluster>().Distinct().ToList();
        Labels = [.. owners.Select(owner => owner is null ? -1 : numbers.IndexOf(owner))];
        Strengths = [.. owners.Select((owner, row) => owner is null ? 0 : exits[row].Distance <= owner.End ? 1 : owner.End / exits[row].Distance)];
        OutlierScores = [.. exits.Select(exit => exit.Distance == 0 ? 0 : Math.Max(1 - Densest(exit.Last) / exit.Distance, 0))];
    }

    public double[] Cores { get; }
    public double[] TreeWeights { get; }
    public int[] Labels { get; }
    public double[] Strengths { get; }
    public double[] OutlierScores { get; }

    public double Reach(int row, int other) => reach[row][other];

    /// <summary>A Euclidean distance is the least eps at which DBSCAN, which compares squares, would join the two.</summary>
    private double Distance(double[] first, double[] second)
    {
        double distance = options.Metric.Distance(first, second);
        bool isShort = options.Metric == Metric.Euclidean && distance * distance < Sample.SquaredDistance(first, second);
        return isShort ? Math.BitIncrement(distance) : distance;
    }

    private List<TreeEdge> Prim(int[] rows)
    {
        var (tree, outside) = (new List<TreeEdge>(), rows[1..].Select(row => new TreeEdge(rows[0], row, reach[rows[0]][row])).ToList());
        while (outside.Count > 0)
        {
            var next = outside.MinBy(edge => edge.Distance);
            tree.Add(next);
            outside.Remove(next);
            outside = outside.ConvertAll(edge => reach[next.To][edge.To] < edge.Distance ? new(next.To, edge.To, reach[next.To][edge.To]) : edge);
        }
        return tree;
    }

    private Cluster Grow(int[] rows, List<TreeEdge> tree, Cluster? parent, double birth)
    {
        var cluster = new Cluster(parent, rows.Length, birth);
        while (rows.Length > 0)
        {
            double level = cluster.End = tree.Max(edge => edge.Distance);
            tree = tree.FindAll(edge => edge.Distance < level);

            // Prim's edges each lead from a row that is in the tree already.
            var pieceOf = rows.ToDictionary(row => row, row => row);
            tree.ForEach(edge => pieceOf[edge.To] = pieceOf[edge.From]);
            var large = rows.GroupBy(row => pieceOf[row]).Where(piece => piece.Count() >= options.MinClusterSize).ToList();
            List<TreeEdge> EdgesOf(IGrouping<int, int> piece) => tree.FindAll(edge => pieceOf[edge.To] == piece.Key);

            int[] staying = large is [var only] ? [.. only] : [];
            foreach (int row in rows.Except(staying))
            {
                cluster.Stability += 1 / level - 1 / birth;
                exits[row] = (cluster, level);
            }
            cluster.Children = large is [_] ? [] : large.ConvertAll(piece => Grow([.. piece], EdgesOf(piece), cluster, level));
            (rows, tree) = (staying, large is [_] ? EdgesOf(large[0]) : []);
        }
        return cluster;
    }

    /// <summary>A pile of equal rows counts as one row.</summary>
    private double Densest(Cluster cluster)
    {
        if (cluster.End > 0)
            return cluster.Children.Select(Densest).Append(cluster.End).Min();
        double[] others = [.. exits.Where(exit => exit.Last == cluster && exit.Distance > 0).Select(exit => exit.Distance).Order()];
        int needed = Math.Min(options.MinClusterSize!.Value, exits.Length) - 1;
        return others is [] ? double.PositiveInfinity : others.Length >= needed ? others[needed - 1] : others[0] / 2;
    }

    private bool IsAllowed(Cluster cluster) => cluster.Size <= options.MaxClusterSize && (cluster.Parent is not null || options.AllowSingleCluster);

    private (Cluster[] Chosen, double Stability) Choose(Cluster cluster)
    {
        var below = cluster.Children.ConvertAll(Choose);
        double sum = below.Sum(choice => choice.Stability);
        return IsAllowed(cluster) && (options.Selection == ClusterSelection.Leaf ? below is [] : cluster.Stability >= sum)
            ? ([cluster], cluster.Stability)
            : ([.. below.SelectMany(choice => choice.Chosen)], sum);
    }

    private Cluster Rise(Cluster cluster)
    {
        if (cluster.Birth >= options.SelectionEpsilon)
            return cluster;
        while (cluster.Birth <= options.SelectionEpsilon && IsAllowed(cluster.Parent!))
            cluster = cluster.Parent!;
        return cluster;
    }

    private Cluster? OwnerOf(int row, HashSet<Cluster> chosen)
    {
        Cluster? owner = null;
        for (var cluster = exits[row].Last; cluster is not null; cluster = cluster.Parent)
            owner = chosen.Contains(cluster) ? cluster : owner;
        return owner is { Parent: null } && exits[row].Distance > (options.SelectionEpsilon > 0 ? options.SelectionEpsilon : owner.End)
            ? null
            : owner;
    }

    private sealed class Cluster(Cluster? parent, int size, double birth)
    {
        public Cluster? Parent => parent;
        public int Size => size;
        public double Birth => birth;
        public double End { get; set; }
        public double Stability { get; set; }
        public List<Cluster> Children { get; set; } = [];
    }
}
