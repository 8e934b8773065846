namespace FastCluster.Tracking;

/// <summary>A cluster's size, place and motion, side by side in one run of doubles.</summary>
internal readonly ref struct Shape(Span<double> values)
{
    public Span<double> Values { get; } = values;

    public ref double Count => ref Values[0];

    public Span<double> Centroid => Values.Slice(CentroidAt, Columns);

    public Span<double> Min => Values.Slice(MinAt, Columns);

    public Span<double> Max => Values.Slice(MaxAt, Columns);

    public Span<double> Velocity => Values.Slice(VelocityAt, Columns);

    public int Columns => ColumnsIn(Values.Length);

    public static int CentroidAt => 1;

    public int MinAt => 1 + Columns;

    public int MaxAt => 1 + 2 * Columns;

    public int VelocityAt => 1 + 3 * Columns;

    public static int Length(int columns) => 1 + 4 * columns;

    public static int ColumnsIn(int length) => length / 4;

    public double Side(int column) => Values[MaxAt + column] - Values[MinAt + column];

    /// <summary>Moves it to where it is expected one frame later.</summary>
    public void Advance()
    {
        for (int column = 0; column < Columns; column++)
            Shift(column, Velocity[column]);
    }

    public void Shift(int column, double by)
    {
        Centroid[column] += by;
        Min[column] += by;
        Max[column] += by;
    }

    /// <summary>The lesser count over the greater.</summary>
    public double CountRatio(Shape other) => Math.Min(Count, other.Count) / Math.Max(Count, other.Count);
}
