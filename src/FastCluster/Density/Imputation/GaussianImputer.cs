using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>
/// CI (Xue and Wang 2021, §3): a normal distribution is fitted to the neighbours of each cluster, and the likeliest gives the
/// missing values their conditional mean.
/// </summary>
internal readonly struct GaussianImputer : IRowImputer
{
    /// <summary>Added to each variance, as a share of eps² a column, since a few neighbours have a singular covariance.</summary>
    private const double Ridge = 0.01;

    /// <summary>From this many known columns, a cluster with fewer rows than that is solved in the space of its rows.</summary>
    private const int MinDualColumns = 160;

    public static bool UsesClusters => true;

    public static void Impute<T, TDonors>(ref Neighborhood<T> neighbors, in TDonors donors, ScratchArena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TDonors : IDonors<T>
    {
        Span<int> clusters = neighbors.Rows;
        donors.ReplaceWithClusters(clusters);

        using var scope = arena.Open();
        Span<T> row = neighbors.Row, known = arena.Copy<T>(row);
        double ridge = Math.Max(Ridge * double.CreateTruncating(neighbors.Limit) / row.Length, 1e-300), best = double.NaN;
        // Noise counts as a cluster only when there is no other.
        if (!clusters.ContainsAnyExcept(clusters[0]))
        {
            TryCluster(neighbors.Values, known, ridge, ref best, row, arena);
            return;
        }
        var (members, starts) = GroupByCluster(clusters, donors.ClusterLimit, arena);
        var grouped = arena.RentColumns<T>(members.Length, row.Length);
        neighbors.Values.Gather(members, grouped);
        for (int group = 0; group + 1 < starts.Length; group++)
            TryCluster(grouped.Slice(starts[group], starts[group + 1] - starts[group]), known, ridge, ref best, row, arena);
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
        Buffer<int> members = arena.Rent<int>(PrefixSum.Exclusive(starts)), next = arena.Copy<int>(starts);
        for (int i = 0; i < clusters.Length; i++)
        {
            if (clusters[i] >= 0)
                members[next[clusters[i]]++] = i;
        }
        return (members, starts);
    }

    /// <summary>Fills the row from this cluster's neighbours, which it centres, if they make it likelier than the best so far.</summary>
    private static void TryCluster<T>(Columns<T> members, ReadOnlySpan<T> known, double ridge, ref double best, Span<T> row, ScratchArena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var scope = arena.Open();
        Span<double> means = arena.Rent<double>(known.Length), offsets = arena.Rent<double>(known.Length);
        Span<int> observed = arena.Rent<int>(known.Length);
        int size = 0;
        for (int column = 0; column < known.Length; column++)
        {
            means[column] = Center(members[column]);
            if (!T.IsNaN(known[column]))
                (observed[size], offsets[size++]) = (column, double.CreateTruncating(known[column]) - means[column]);
        }
        Span<double> shifts = arena.Rent<double>(known.Length);
        double cost = size >= MinDualColumns && members.Rows < size
            ? RegressByRows(members, observed[..size], offsets[..size], ridge, shifts, arena)
            : RegressByColumns(members, observed[..size], offsets[..size], ridge, shifts, arena);
        double likelihood = Math.Log(members.Rows) - cost / 2;
        if (likelihood <= best)
            return;

        best = likelihood;
        for (int column = 0; column < known.Length; column++)
        {
            if (T.IsNaN(known[column]))
                row[column] = T.CreateTruncating(means[column] + shifts[column]);
        }
    }

    /// <summary>Writes each gap's expected shift from its mean, and returns log det Σ + vᵀΣ⁻¹v over the observed columns' offsets v.</summary>
    private static double RegressByColumns<T>(
        Columns<T> centered, ReadOnlySpan<int> observed, Span<double> offsets, double ridge, Span<double> shifts, Arena arena
    )
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int size = observed.Length;
        Span<double> covariance = arena.RentPacked<double>(size, size).Flat;
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
                covariance[i * size + j] = Covariance(centered, observed[i], observed[j]) + (i == j ? ridge : 0);
        }
        Cholesky.Factor(covariance, size, ridge / 2);
        Cholesky.Whiten(covariance, offsets);
        double cost = Cholesky.LogDeterminant(covariance, size) + Cholesky.Dot(offsets, offsets);

        Cholesky.BackSubstitute(covariance, offsets);
        for (int column = 0, next = 0; column < shifts.Length; column++)
        {
            shifts[column] = 0;
            bool isObserved = next < size && observed[next] == column;
            next += isObserved ? 1 : 0;
            for (int i = 0; i < size && !isObserved; i++)
                shifts[column] += Covariance(centered, column, observed[i]) * offsets[i];
        }
        return cost;
    }

    /// <summary>
    /// The same, with no matrix of columns by columns. For n centred rows X, Σ = XᵀX / n + ridge I, and by Woodbury's identity all that
    /// is needed follows from K = XXᵀ + n ridge I, which is only n by n: with w = K⁻¹Xv, a gap shifts by its column's dot product with w.
    /// </summary>
    private static double RegressByRows<T>(
        Columns<T> centered, ReadOnlySpan<int> observed, Span<double> offsets, double ridge, Span<double> shifts, Arena arena
    )
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int rows = centered.Rows;
        Span<double> kernel = arena.RentPacked<double>(rows, rows).Flat, weights = arena.Rent(rows, 0.0), values = arena.Rent<double>(rows);
        kernel.Clear();
        for (int i = 0; i < observed.Length; i++)
        {
            TensorPrimitives.ConvertTruncating<T, double>(centered[observed[i]], values);
            TensorPrimitives.MultiplyAdd(values, offsets[i], weights, weights);
            for (int row = 0; row < rows; row++)
                TensorPrimitives.MultiplyAdd(values[..(row + 1)], values[row], kernel.Slice(row * rows, row + 1), kernel.Slice(row * rows, row + 1));
        }
        for (int row = 0; row < rows; row++)
            kernel[row * rows + row] += rows * ridge;

        Cholesky.Factor(kernel, rows, rows * ridge / 2);
        Cholesky.Whiten(kernel, weights);
        double logDeterminant = Cholesky.LogDeterminant(kernel, rows) - rows * Math.Log(rows) + (observed.Length - rows) * Math.Log(ridge);
        double cost = logDeterminant + (Cholesky.Dot(offsets, offsets) - Cholesky.Dot(weights, weights)) / ridge;

        Cholesky.BackSubstitute(kernel, weights);
        for (int column = 0; column < shifts.Length; column++)
        {
            TensorPrimitives.ConvertTruncating<T, double>(centered[column], values);
            shifts[column] = Cholesky.Dot(values, weights);
        }
        return cost;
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
