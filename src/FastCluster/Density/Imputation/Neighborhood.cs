using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Spatial;

namespace FastCluster.Density;

/// <summary>The filled rows within eps of an incomplete row, by partial distance, copied side by side. One serves a thread for many rows.</summary>
internal struct Neighborhood<T> : IPointCollector<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Columns<T> values;
    private readonly Buffer<T> distances;
    private readonly Buffer<int> rows;
    private readonly bool needsKnownColumns;
    private readonly int most;
    private readonly T squaredRadius;

    public Neighborhood(int most, int columns, double epsilon, bool needsKnownColumns, Arena arena)
    {
        int capacity = (this.most = most) + PartialDistance.RunLength;
        // Compaction writes whole vectors, which must not run on into the next column.
        values = arena.RentColumns<T>(capacity + Tile.Size, columns);
        distances = arena.Rent<T>(capacity);
        rows = arena.Rent<int>(capacity);
        Row = arena.Rent<T>(columns);
        squaredRadius = T.Min(T.CreateTruncating(epsilon * epsilon), T.BitDecrement(T.PositiveInfinity));
        this.needsKnownColumns = needsKnownColumns;
    }

    /// <summary>The row being imputed.</summary>
    public Buffer<T> Row { get; }

    /// <summary>eps², until it is overfull, which ends the search.</summary>
    public readonly T Limit => IsOverfull ? T.NegativeOne : squaredRadius;

    public readonly bool IsOverfull => Count > most;

    public int Count { get; set; }

    public readonly Span<T> SquaredDistances => distances.Slice(0, Count);

    /// <summary>The neighbours' numbers in the index; collected only together with the known columns.</summary>
    public readonly Span<int> Rows => rows.Slice(0, Count);

    /// <summary>The neighbours' values. Columns that <see cref="Row"/> has are collected only if they were asked for.</summary>
    public readonly Columns<T> Values => values.Slice(0, Count);

    public void Take(scoped in Blocks<T> blocks, int start, ulong found, scoped in RunValues<T> distances)
    {
        for (int column = 0; column < values.Count; column++)
        {
            if (needsKnownColumns || T.IsNaN(Row[column]))
                Compaction.Append(blocks.Points[column][start..], found, values.Column(column), Count);
        }
        if (needsKnownColumns)
            Compaction.Append(blocks.Rows.Span[start..], found, rows, Count);
        else
            Compaction.Append(distances, found, this.distances, Count);
        Count += BitOperations.PopCount(found);
    }
}
