using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Gaps;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>What is particular to spherical k-means (Dhillon and Modha 2001). Its rows and centres have unit length.</summary>
internal static class Spherical
{
    /// <summary>
    /// The centre at the least angle over the columns that the row has, since how long the whole row is cannot be known. Here the centres
    /// are rows. Unless they are empty, <paramref name="distances"/> get the cosine distance from each.
    /// </summary>
    public static int NearestCenter(ReadOnlySpan<double> row, Columns<double> centerRows, Span<double> distances)
    {
        using var room = new RowBuffer<double>(stackalloc double[RowBuffer.StackLength], 2 * centerRows.Rows);
        Span<double> products = room.Span[..centerRows.Rows], lengths = room.Span[centerRows.Rows..];
        room.Span.Clear();
        double own = 0;
        for (int column = 0; column < row.Length; column++)
        {
            if (double.IsNaN(row[column]))
                continue;
            TensorPrimitives.MultiplyAdd(centerRows[column], row[column], products, products);
            TensorPrimitives.MultiplyAdd(centerRows[column], centerRows[column], lengths, lengths);
            own += row[column] * row[column];
        }

        // Of centres at the same angle, the addend prefers the one with the most of its length in those columns.
        TensorPrimitives.Sqrt(lengths, lengths);
        TensorPrimitives.Add(lengths, 1e-12, lengths);
        TensorPrimitives.Divide(products, lengths, products);
        for (int center = 0; center < distances.Length; center++)
            distances[center] = Math.Max(1 - products[center] / Math.Sqrt(own), 0);
        return TensorPrimitives.IndexOfMax(products);
    }

    /// <summary>Lloyd's iteration takes a guess at an incomplete row's length. This gives it the label that needs none.</summary>
    public static void LabelIncompleteRows<T>(Columns<T> points, Columns<double> centers, Buffer<int> labels, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var scope = scheduler.Scratch.Open();
        var centerRows = scheduler.Scratch.RentColumns<double>(centers.Count, centers.Rows);
        centers.TransposeTo(centerRows);
        scheduler.For(points.Rows, 256, (Points: points, Centers: centerRows, Labels: labels), static (ref job, chunk) =>
        {
            Span<double> row = chunk.Scratch.Rent<double>(job.Points.Count);
            for (int index = chunk.Start; index < chunk.End; index++)
            {
                job.Points.ReadDoubles(index, row);
                if (row.Contains(double.NaN))
                    job.Labels[index] = NearestCenter(row, job.Centers, distances: default);
            }
        });
    }

    /// <summary>The source with each labelled row filled along its centre's direction.</summary>
    public static Dataset ToImputed<T>(in FitInput<T> input, int[] labels, Columns<double> centers, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (input.Mask.IncompleteRows == 0)
            return input.Source;
        var filled = FitInput<T>.Scale(input.Source.Values, input.Scales, scheduler);
        RowByRow.Fill(filled, filled, (Labels: labels, Centers: centers), scheduler, static (in fit, row, values, _) =>
        {
            if (fit.Labels[row] >= 0)
                UnitVectors.FillAlong(fit.Centers[fit.Labels[row]], values);
        });
        return input.ToImputed(filled);
    }

    /// <summary>Takes the centres one after another.</summary>
    public static void NormalizeEach(Span<double> centers, int columns)
    {
        for (int at = 0; at < centers.Length; at += columns)
            TryNormalize(centers.Slice(at, columns));
    }

    /// <summary>A centre whose rows cancel out has no direction, and stays as it is.</summary>
    public static bool TryNormalize(Span<double> center)
    {
        double length = 0;
        foreach (double value in center)
            length = double.Hypot(length, value);
        if (length > 0)
            TensorPrimitives.Divide(center, length, center);
        return length > 0;
    }
}
