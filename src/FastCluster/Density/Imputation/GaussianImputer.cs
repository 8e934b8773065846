using System.Numerics;
using System.Numerics.Tensors;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Density.Imputation;

/// <summary>
/// CI (Xue and Wang 2021, §3): a normal distribution is fitted to the neighbours of each cluster, and the likeliest gives the
/// missing values their conditional mean.
/// </summary>
internal readonly struct GaussianImputer : IRowImputer
{
    /// <summary>Added to each variance, as a share of eps² a column, since a few neighbours have a singular covariance.</summary>
    public const double Ridge = 0.01;

    public static bool UsesClusters => true;

    public static void Impute<T, TDonors>(ref Neighborhood<T> neighbors, in TDonors donors, ScratchArena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TDonors : IDonors<T>
    {
        Span<int> clusters = neighbors.Rows;
        donors.ReplaceWithClusters(clusters);

        using var scope = arena.Open();
        Span<T> row = neighbors.Row,
            known = arena.Copy<T>(row);
        double ridge = Math.Max(Ridge * double.CreateTruncating(neighbors.Limit) / row.Length, 1e-300),
            best = double.NaN;
        // Noise counts as a cluster only when there is no other.
        if (!clusters.ContainsAnyExcept(clusters[0]))
        {
            Weigh(neighbors.Values, known, ridge, ref best, row, arena);
            return;
        }
        var (members, starts) = GroupByCluster(clusters, donors.ClusterLimit, arena);
        var grouped = arena.RentColumns<T>(members.Length, row.Length);
        neighbors.Values.Gather(members, grouped);
        for (int group = 0; group + 1 < starts.Length; group++)
            Weigh(grouped.Slice(starts[group], starts[group + 1] - starts[group]), known, ridge, ref best, row, arena);
    }

    private static (Buffer<int> Members, Buffer<int> Starts) GroupByCluster(Span<int> clusters, int clusterLimit, Arena arena)
    {
        // An entry of the map counts only if its group points back at it, so the map is never cleared.
        Buffer<int> groupOf = arena.Rent<int>(clusterLimit),
            clusterOf = arena.Rent<int>(clusters.Length),
            starts = arena.Rent<int>(clusters.Length + 1);
        int groups = 0;
        foreach (ref int cluster in clusters)
        {
            if (cluster < 0)
                continue;
            ref int group = ref groupOf[cluster];
            if ((uint)group >= (uint)groups || clusterOf[group] != cluster)
                (clusterOf[groups], starts[groups], group) = (cluster, 0, groups++);
            starts[cluster = group]++;
        }
        starts = starts.Slice(0, groups + 1);
        Buffer<int> members = arena.Rent<int>(PrefixSum.Exclusive(starts)),
            next = arena.Copy<int>(starts);
        for (int i = 0; i < clusters.Length; i++)
        {
            if (clusters[i] >= 0)
                members[next[clusters[i]]++] = i;
        }
        return (members, starts);
    }

    /// <summary>Fills the row from this cluster's neighbours, which it centres, if they make it likelier than the best so far.</summary>
    private static void Weigh<T>(Columns<T> members, ReadOnlySpan<T> known, double ridge, ref double best, Span<T> row, ScratchArena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var scope = arena.Open();
        Span<double> means = arena.Rent<double>(known.Length),
            offsets = arena.Rent<double>(known.Length);
        Span<int> observed = arena.Rent<int>(known.Length);
        int size = 0;
        for (int column = 0; column < known.Length; column++)
        {
            means[column] = Center(members[column]);
            if (!T.IsNaN(known[column]))
                (observed[size], offsets[size++]) = (column, double.CreateTruncating(known[column]) - means[column]);
        }
        offsets = offsets[..size];
        Span<double> covariance = arena.Rent<double>(size * size);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
                covariance[i * size + j] = Covariance(members, observed[i], observed[j]) + (i == j ? ridge : 0);
        }
        Cholesky.Factor(covariance, size, ridge / 2);
        Cholesky.Whiten(covariance, offsets);
        double likelihood = Math.Log(members.Rows) - (Cholesky.LogDeterminant(covariance, size) + Cholesky.Dot(offsets, offsets)) / 2;
        if (likelihood <= best)
            return;

        best = likelihood;
        Cholesky.BackSubstitute(covariance, offsets);
        for (int column = 0; column < known.Length; column++)
        {
            if (!T.IsNaN(known[column]))
                continue;
            double shift = 0;
            for (int i = 0; i < size; i++)
                shift += Covariance(members, column, observed[i]) * offsets[i];
            row[column] = T.CreateTruncating(means[column] + shift);
        }
    }

    /// <summary>Subtracts the mean and returns it. The first value comes off first, so that single precision survives a far origin.</summary>
    public static double Center<T>(Span<T> values)
        where T : IFloatingPointIeee754<T>
    {
        T origin = values[0];
        TensorPrimitives.Subtract(values, origin, values);
        T mean = TensorPrimitives.Sum<T>(values) / T.CreateTruncating(values.Length);
        TensorPrimitives.Subtract(values, mean, values);
        return double.CreateTruncating(origin) + double.CreateTruncating(mean);
    }

    private static double Covariance<T>(Columns<T> centered, int first, int second)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        double.CreateTruncating(TensorPrimitives.Dot<T>(centered[first], centered[second])) / centered.Rows;
}
