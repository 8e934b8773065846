using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>A horizontal grid of square cells. It finds each point's cell and height, in double precision.</summary>
/// <param name="Corner">The outer corner of the first cell, and the level that heights are above.</param>
/// <param name="Side">The length of a cell's side.</param>
/// <param name="Width">The cells along x.</param>
/// <param name="Height">The cells along y.</param>
internal readonly unsafe record struct GridFrame(Point3 Corner, double Side, int Width, int Height)
{
    private const double MaxHeight = 1e9;

    /// <summary>Added to a whole number, this leaves it in the low bits.</summary>
    private const double Shift = 1L << 52;

    private readonly double cellsPerUnit = 1 / Side;

    /// <summary>Writes a point's place in cells from the corner, and its height. Returns false if it is outside, or lacks a value.</summary>
    public bool TryLocate(Point3 point, out Point3 place)
    {
        place = new((point.X - Corner.X) * cellsPerUnit, (point.Y - Corner.Y) * cellsPerUnit, point.Z - Corner.Z);
        return place.X >= 0 & place.X < Width & place.Y >= 0 & place.Y < Height & Math.Abs(place.Z) < MaxHeight;
    }

    /// <summary>
    /// The same for many. Cells are numbered from <paramref name="first"/>, with <paramref name="stride"/> to a row; a point that has none
    /// gets 0 and an infinite height. It writes whole vectors, so only a table's last piece may be short of one.
    /// </summary>
    public void Locate<T>(Columns<T> points, int first, int stride, Buffer<int> cells, Buffer<float> heights)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var grid = this;
        for (int row = 0; row < points.Rows; row += Vector<float>.Count)
        {
            T* values = points.Pointer + row;
            var (x, y, z) = (Load(values), Load(values + points.Stride), Load(values + 2 * points.Stride));
            var (low, high) = (grid.Locate(x.Low, y.Low, z.Low, first, stride), grid.Locate(x.High, y.High, z.High, first, stride));
            Vector.Narrow(low.Cells, high.Cells).Store(cells.Pointer + row);
            Vector.Narrow(low.Heights, high.Heights).Store(heights.Pointer + row);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<double> Low, Vector<double> High) Load<T>(T* values)
        where T : unmanaged =>
        typeof(T) == typeof(float)
            ? (Vector.WidenLower(Vector.Load((float*)values)), Vector.WidenUpper(Vector.Load((float*)values)))
            : (Vector.Load((double*)values), Vector.Load((double*)values + Vector<double>.Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector<long> Cells, Vector<double> Heights) Locate(Vector<double> x, Vector<double> y, Vector<double> z, int first, int stride)
    {
        (x, y, z) = ((x - Vector.Create(Corner.X)) * cellsPerUnit, (y - Vector.Create(Corner.Y)) * cellsPerUnit, z - Vector.Create(Corner.Z));
        var inside = Vector.GreaterThanOrEqual(x, default) & Vector.LessThan(x, Vector.Create((double)Width))
            & Vector.GreaterThanOrEqual(y, default) & Vector.LessThan(y, Vector.Create((double)Height))
            & Vector.LessThan(Vector.Abs(z), Vector.Create(MaxHeight));
        var cells = Vector.Floor(y) * (double)stride + Vector.Floor(x) + Vector.Create(Shift + first);
        return (Vector.AsVectorInt64(cells) & inside, Vector.ConditionalSelect(inside, z, Vector.Create(double.PositiveInfinity)));
    }
}
