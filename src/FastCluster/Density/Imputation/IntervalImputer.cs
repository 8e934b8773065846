using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>LI (Xue and Wang 2021, §4): each missing value in turn goes where the row would have the most neighbours.</summary>
internal readonly struct IntervalImputer : IRowImputer
{
    public static bool UsesClusters => false;

    public static void Impute<T, TDonors>(ref Neighborhood<T> neighbors, in TDonors donors, ScratchArena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TDonors : IDonors<T>
    {
        Span<T> row = neighbors.Row;
        for (int column = NextMissing<T>(row, 0), next; column < row.Length; column = next)
        {
            using var scope = arena.Open();
            Span<T> values = neighbors.Values[column], lows = arena.Rent<T>(values.Length), highs = arena.Rent<T>(values.Length);
            // Measured from one neighbour, the ends keep their precision far from the origin.
            T origin = values[0];
            TensorPrimitives.Subtract(values, origin, values);
            TensorPrimitives.Subtract(neighbors.Limit, neighbors.SquaredDistances, highs);
            TensorPrimitives.Sqrt(highs, highs);
            TensorPrimitives.Subtract<T>(values, highs, lows);
            TensorPrimitives.Add<T>(values, highs, highs);

            T chosen = IntervalOverlap.Deepest<T>(lows, highs, arena);
            row[column] = origin + chosen;
            next = NextMissing<T>(row, column + 1);
            if (next < row.Length)
                KeepThoseStillNear(ref neighbors, column, chosen, lows, highs);
        }
    }

    private static void KeepThoseStillNear<T>(ref Neighborhood<T> neighbors, int fixedColumn, T chosen, Span<T> lows, Span<T> highs)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var values = neighbors.Values;
        var distances = neighbors.SquaredDistances;
        int kept = 0;
        for (int i = 0; i < distances.Length; i++)
        {
            if (chosen < lows[i] | chosen > highs[i])
                continue;
            T step = values[i, fixedColumn] - chosen;
            distances[kept] = T.MinNative(distances[i] + step * step, neighbors.Limit);
            for (int column = fixedColumn + 1; column < values.Count; column++)
                values[kept, column] = values[i, column];
            kept++;
        }
        neighbors.Count = kept;
    }

    private static int NextMissing<T>(ReadOnlySpan<T> row, int column)
        where T : IFloatingPointIeee754<T>
    {
        while (column < row.Length && !T.IsNaN(row[column]))
            column++;
        return column;
    }
}
