using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>
/// Moves points to their mean and scales them to about unit length, so that single precision holds them whatever their units. Each value
/// is rounded to a float just once.
/// </summary>
internal readonly unsafe struct Centering(Buffer<double> origin, double factor)
{
    /// <summary>Columns that are centred and then transposed together.</summary>
    private const int Band = 16;

    /// <summary>What distances are multiplied by.</summary>
    public double Factor => factor;

    public void Write(ReadOnlySpan<double> point, Span<float> values)
    {
        ReadOnlySpan<double> mean = origin;
        for (int column = 0; column < mean.Length; column++)
            values[column] = (float)((point[column] - mean[column]) * factor);
    }

    /// <summary>Writes each row of <paramref name="points"/> to a column of <paramref name="target"/>.</summary>
    public void WriteRows<T>(Columns<T> points, Columns<float> target, Arena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Debug.Assert(origin.Length == points.Count, "The origin has every column.");
        var band = arena.RentColumns<float>(points.Rows, Band);
        for (int first = 0; first < points.Count; first += Band)
        {
            int count = Math.Min(Band, points.Count - first);
            for (int column = first; column < first + count; column++)
            {
                Cache.Prefetch(points.Column(Math.Min(column + Band, points.Count - 1)).Pointer, points.Rows);
                Center(points.Column(column), origin[column], band.Column(column - first).Pointer);
            }
            band.SliceColumns(0, count).TransposeTo(target.Slice(first, count));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Center<T>(Buffer<T> values, double mean, float* target)
        where T : unmanaged
    {
        Vector<double> offset = Vector.Create(mean), scale = Vector.Create(factor);
        for (int at = 0; at < values.Length; at += Vector<float>.Count)
        {
            var low = (DoubleVectors.Load(values.Pointer + at) - offset) * scale;
            var high = (DoubleVectors.Load(values.Pointer + at + Vector<double>.Count) - offset) * scale;
            Vector.Narrow(low, high).Store(target + at);
        }
    }
}
