using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>What a grid is asked to be.</summary>
/// <param name="Radius">No two neighbours are farther apart than this along any axis.</param>
/// <param name="SplitsCells">Whether each cell is halved along every axis, since under the Manhattan norm its corners are too far apart.</param>
/// <param name="IsGeographic">Whether the columns are a latitude and a longitude, along which the grid columns must then run.</param>
internal readonly record struct GridShape(double Radius, bool SplitsCells = false, bool IsGeographic = false);

/// <summary>
/// Numbers the cells of a grid in one to three dimensions. A cell's side is half the radius, so all its points are neighbours.
/// Cells lie in grid columns, two cells across, that run along the longest axis. From the top, a key holds the grid column, the cell index
/// along it, which of the cells across it, and which part of a split cell; an item holds the key above a row number.
/// </summary>
internal readonly unsafe struct CellKeys<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Up to this many cells an axis, rounding in a cell's coordinate stays far below <see cref="CellGrid.SideFactor"/>.</summary>
    private const double MaxCells = 1 << 28;

    private readonly Columns<T> source;
    private readonly Axis along, across, above;
    private readonly double cellsPerUnit;

    private CellKeys(Columns<T> source, ReadOnlySpan<Axis> axes, double cellsPerUnit, int cellIndexBits, int keyBits, int rowBits)
    {
        this.source = source;
        this.cellsPerUnit = cellsPerUnit;
        (along, across, above) = (axes[0], axes[Math.Min(1, axes.Length - 1)], axes[^1]);
        (CellIndexBits, KeyBits, RowBits) = (cellIndexBits, keyBits, rowBits);
    }

    public int CellIndexBits { get; }

    public int KeyBits { get; }

    public int RowBits { get; }

    /// <summary>The bits of a key below its cell index.</summary>
    public int SubcellBits => AcrossBits + PartBits;

    /// <summary>The index of the last cell along a grid column.</summary>
    public long LastCellIndex => CellGrid.Window + along.Cells - 1;

    /// <summary>The lowest bits of a key, which tell the parts of a split cell.</summary>
    public int PartBits { get; private init; }

    private int AcrossBits => source.Count - 1;

    /// <summary>The difference in number between a grid column and the one above it.</summary>
    public long GridColumnsPerLayer => across.GridColumns;

    /// <summary>Lays a grid over the data. Fails if an item would not fit in a word.</summary>
    public static bool TryPlan(Columns<T> source, GridShape shape, ReadOnlySpan<T> minima, ReadOnlySpan<T> maxima, out CellKeys<T> keys)
    {
        keys = default;
        double cellsPerUnit = 2 / (shape.Radius * CellGrid.SideFactor), gridColumns = 1;
        Span<Axis> axes = stackalloc Axis[source.Count];
        for (int column = 0; column < axes.Length; column++)
        {
            double min = double.CreateTruncating(minima[column]),
                cells = (double.CreateTruncating(maxima[column]) - min) * cellsPerUnit + 1;
            if (cells is not < MaxCells)
                return false;
            axes[column] = new Axis(column, min, (long)cells);
            for (int at = column; at > 0 && (shape.IsGeographic || axes[at].Cells > axes[at - 1].Cells); at--)
                (axes[at], axes[at - 1]) = (axes[at - 1], axes[at]);
        }
        foreach (var axis in axes[1..])
            gridColumns *= axis.GridColumns;
        // A window of empty cells at each end keeps a search from running into the next grid column.
        int cellIndexBits = BitsFor(axes[0].Cells + 2 * CellGrid.Window),
            rowBits = BitsFor(source.Rows),
            partBits = shape.SplitsCells ? axes.Length : 0,
            keyBits = BitsFor((long)gridColumns) + cellIndexBits + axes.Length - 1 + partBits;
        keys = new CellKeys<T>(source, axes, cellsPerUnit, cellIndexBits, keyBits, rowBits) { PartBits = partBits };
        return keyBits + rowBits <= 64;
    }

    /// <summary>Writes an item for each complete row of the chunk; <paramref name="items"/> has exactly that length.</summary>
    public void Write(Chunk chunk, Span<ulong> items)
    {
        Debug.Assert(items.Length == RowSurvey.CountComplete(source.Slice(chunk.Start, chunk.Length)), "Only the count ends the loop.");
        var lanes = stackalloc ulong[Vector<ulong>.Count];
        for (int row = chunk.Start, written = 0; written < items.Length; row += Vector<ulong>.Count)
        {
            var known = Vector<double>.AllBitsSet;
            var part = Vector<long>.Zero;
            var key = (CellsAt(along, row, ref known, ref part) + Vector.Create((long)CellGrid.Window)) << AcrossBits;
            if (source.Count > 1)
            {
                var cells = CellsAt(across, row, ref known, ref part);
                var gridColumn = (cells >>> 1) + Vector<long>.One;
                key |= cells & Vector<long>.One;
                if (source.Count > 2)
                {
                    cells = CellsAt(above, row, ref known, ref part);
                    gridColumn += ((cells >>> 1) + Vector<long>.One) * across.GridColumns;
                    key |= (cells & Vector<long>.One) << 1;
                }
                key |= gridColumn << (CellIndexBits + AcrossBits);
            }
            key = PartBits == 0 ? key : key << PartBits | part;
            var item = Vector.AsVectorUInt64(key << RowBits | Vector<long>.Indices + Vector.Create((long)row));
            if (Vector.AllWhereAllBitsSet(known) && items.Length - written >= Vector<ulong>.Count)
            {
                item.CopyTo(items[written..]);
                written += Vector<ulong>.Count;
            }
            else if (Vector.AnyWhereAllBitsSet(known))
            {
                (item | ~Vector.AsVectorUInt64(known)).Store(lanes);
                for (int lane = 0; lane < Vector<ulong>.Count && written < items.Length; lane++)
                {
                    items[written] = lanes[lane];
                    written += lanes[lane] == ulong.MaxValue ? 0 : 1;
                }
            }
        }
    }

    private static int BitsFor(long count) => BitOperations.Log2((ulong)count) + 1;

    /// <summary>Also appends to <paramref name="part"/> which half of its cell each value is in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<long> CellsAt(in Axis axis, int row, ref Vector<double> known, ref Vector<long> part)
    {
        var values = DoubleVectors.Load(source.Pointer + axis.Column * source.Stride + row);
        known &= Vector.Equals<double>(values, values);
        // Adding 2^52 leaves a whole number in the low bits, where few processors have a conversion instruction.
        var shift = Vector.Create((double)(1L << 52));
        var coordinate = (values - Vector.Create(axis.Min)) * cellsPerUnit;
        var cell = Vector.Floor(coordinate);
        if (PartBits > 0)
            part = part + part - Vector.AsVectorInt64(Vector.GreaterThanOrEqual<double>(coordinate - cell, Vector.Create(0.5)));
        return Vector.AsVectorInt64(cell + shift) - Vector.AsVectorInt64(shift);
    }

    private readonly record struct Axis(int Column, double Min, long Cells)
    {
        /// <summary>With an empty one at each side, so that a neighbour's number never wraps.</summary>
        public long GridColumns => Cells / 2 + 3;
    }
}
