namespace FastCluster.Data;

/// <summary>What needs a table's values to be numbers.</summary>
internal static class ColumnsExtensions
{
    public static void ReadDoubles<T>(this in Columns<T> points, int row, Span<double> values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int column = 0; column < points.Count; column++)
            values[column] = double.CreateTruncating(points[row, column]);
    }

    /// <summary>As <see cref="Columns{T}.CopyTo"/>, into a table of any type of number.</summary>
    public static void CopyAs<T, TTarget>(this in Columns<T> points, Columns<TTarget> target)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TTarget : unmanaged, IFloatingPointIeee754<TTarget>
    {
        for (int column = 0; column < points.Count; column++)
            TensorPrimitives.ConvertTruncating<T, TTarget>(points[column], target[column]);
    }

    /// <summary>As <see cref="Columns{T}.Gather"/>, into a table of any type of number.</summary>
    public static void GatherAs<T, TTarget>(this in Columns<T> points, ReadOnlySpan<int> rows, Columns<TTarget> target)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TTarget : unmanaged, IFloatingPointIeee754<TTarget>
    {
        for (int column = 0; column < points.Count; column++)
        {
            Span<T> from = points[column];
            Span<TTarget> to = target[column][..rows.Length];
            for (int i = 0; i < rows.Length; i++)
                to[i] = TTarget.CreateTruncating(from[rows[i]]);
        }
    }

    /// <summary>For a table of up to 31 columns, a bit for each value that each row has.</summary>
    public static Buffer<int> KnownBits<T>(this in Columns<T> points, Arena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var bits = arena.Rent(points.Rows, 0);
        for (int column = 0; column < points.Count; column++)
        {
            Span<T> values = points[column];
            for (int row = 0; row < values.Length; row++)
                bits[row] |= (T.IsNaN(values[row]) ? 0 : 1) << column;
        }
        return bits;
    }

    /// <summary>A row's weight, which is 1 if the list is empty.</summary>
    public static double WeightOf(this in Buffer<double> weights, int row) => weights.IsEmpty ? 1 : weights[row];

    /// <summary>Adds every column to the first, in order, and returns it. This is how the chunks of a loop combine their sums.</summary>
    public static Span<double> SumColumns(this Columns<double> parts)
    {
        for (int part = 1; part < parts.Count; part++)
            TensorPrimitives.Add(parts[0], parts[part], parts[0]);
        return parts[0];
    }
}
