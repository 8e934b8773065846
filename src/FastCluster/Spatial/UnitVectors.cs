using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>Rows as points on the unit sphere, for the angular metrics. A fit and its model get the same bits from a row.</summary>
internal static class UnitVectors
{
    private const int ValuesPerChunk = 1 << 14;

    /// <summary>Every row's vector, in scratch memory.</summary>
    public static Columns<TVector> Of<T, TVector>(Metric metric, Columns<T> rows, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TVector : unmanaged, IFloatingPointIeee754<TVector>
    {
        var vectors = scheduler.Scratch.RentColumns<TVector>(rows.Rows, metric.SearchedColumns(rows.Count));
        scheduler.For(rows.Rows, Math.Max(64, ValuesPerChunk / rows.Count), (Metric: metric, Rows: rows, Vectors: vectors), static (ref job, chunk) =>
        {
            var exact = chunk.Scratch.RentColumns<double>(chunk.Length, job.Vectors.Count);
            Write(job.Metric, job.Rows.Slice(chunk.Start, chunk.Length), exact, chunk.Scratch);
            for (int column = 0; column < exact.Count; column++)
                TensorPrimitives.ConvertTruncating<double, TVector>(exact[column], job.Vectors[column][chunk.Start..]);
        });
        return vectors;
    }

    public static void Write<T>(Metric metric, Columns<T> rows, Columns<double> vectors, Arena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (metric == Metric.Cosine)
        {
            WriteDirections(rows, vectors, arena);
            return;
        }
        Span<T> latitudes = rows[0], longitudes = rows[1];
        Span<double> xs = vectors[0], ys = vectors[1], zs = vectors[2];
        for (int row = 0; row < latitudes.Length; row++)
            (xs[row], ys[row], zs[row]) = OfPlace(metric, double.CreateTruncating(latitudes[row]), double.CreateTruncating(longitudes[row]));
    }

    /// <summary>The same for one row.</summary>
    public static void Write<T>(Metric metric, ReadOnlySpan<T> row, Span<double> vector)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (metric == Metric.Cosine)
        {
            TensorPrimitives.ConvertTruncating<T, double>(row, vector);
            Normalize(vector);
            return;
        }
        (vector[0], vector[1], vector[2]) = OfPlace(metric, double.CreateTruncating(row[0]), double.CreateTruncating(row[1]));
    }

    /// <summary>
    /// Scales a row to unit length, taking the values that it lacks to be as large as its others. One whose values are all zero has no
    /// direction, and becomes blank. Returns whether it had one.
    /// </summary>
    public static bool Normalize(Span<double> row)
    {
        double largest = 0, sum = 0;
        int known = 0;
        foreach (double value in row)
            (largest, known) = double.IsNaN(value) ? (largest, known) : (Math.Max(largest, Math.Abs(value)), known + 1);
        if (largest is > 0 and (< 1e-140 or > 1e140))
        {
            foreach (ref double value in row)
                value = Math.ScaleB(value, -Math.ILogB(largest));
        }
        foreach (double value in row)
            sum += double.IsNaN(value) ? 0 : value * value;
        TensorPrimitives.Divide(row, Math.Sqrt(known == row.Length ? sum : sum * row.Length / known), row);
        return largest > 0;
    }

    /// <summary>Fills a row's gaps from a direction, scaled so that the two are equally long in the columns that the row has.</summary>
    public static void FillAlong(ReadOnlySpan<double> direction, Span<double> row)
    {
        double own = 0, along = 0;
        for (int column = 0; column < row.Length; column++)
        {
            if (!double.IsNaN(row[column]))
                (own, along) = (double.Hypot(own, row[column]), along + direction[column] * direction[column]);
        }
        double scale = along == 0 ? own : own / Math.Sqrt(along);
        for (int column = 0; column < row.Length; column++)
            row[column] = double.IsNaN(row[column]) ? direction[column] * scale : row[column];
    }

    private static void WriteDirections<T>(Columns<T> rows, Columns<double> vectors, Arena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Span<double> lengths = arena.Rent(rows.Rows, 0.0), squares = arena.Rent<double>(rows.Rows), row = arena.Rent<double>(rows.Count);
        for (int column = 0; column < rows.Count; column++)
        {
            TensorPrimitives.ConvertTruncating<T, double>(rows[column], vectors[column]);
            TensorPrimitives.Multiply<double>(vectors[column], vectors[column], squares);
            TensorPrimitives.Add(lengths, squares, lengths);
        }
        TensorPrimitives.Sqrt(lengths, lengths);
        for (int column = 0; column < rows.Count; column++)
            TensorPrimitives.Divide<double>(vectors[column], lengths, vectors[column]);

        // Rows with gaps, and rows whose squares overflow or vanish, are done again one by one.
        for (int index = 0; index < lengths.Length; index++)
        {
            if (lengths[index] is > 1e-130 and < 1e130)
                continue;
            rows.ReadDoubles(index, row);
            Normalize(row);
            vectors.WriteRow(index, row);
        }
    }

    /// <summary>A place that lacks either coordinate gets none at all.</summary>
    private static (double X, double Y, double Z) OfPlace(Metric metric, double latitude, double longitude)
    {
        double toRadians = Math.PI / metric.HalfTurn();
        var (north, level) = Math.SinCos(latitude * toRadians);
        var (east, ahead) = Math.SinCos(longitude * toRadians);
        return (level * ahead, level * east, double.IsNaN(longitude) ? longitude : north);
    }
}
