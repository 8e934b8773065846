using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>Wide rows as a search sees them: as they are, or as their <see cref="UnitVectors"/>, which are never all held at once.</summary>
internal readonly record struct WideSource<T>(Columns<T> Points, bool AreDirections = false)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Writes some rows, one to a column. One that lacks a value or a direction gets a NaN.</summary>
    public void WriteRows(int start, Centering centering, Columns<float> target, ScratchArena arena)
    {
        var rows = Points.Slice(start, target.Count);
        if (!AreDirections)
        {
            centering.WriteRows(rows, target, arena);
            return;
        }
        using var scope = arena.Open();
        var directions = arena.RentColumns<double>(rows.Rows, rows.Count);
        UnitVectors.Write(Metric.Cosine, rows, directions, arena);
        centering.WriteRows(directions, target, arena);
    }

    public void Read(int row, Span<double> values)
    {
        Points.ReadDoubles(row, values);
        if (AreDirections)
            UnitVectors.Normalize(values);
    }

    /// <summary>The reduced distance that <see cref="ExactDistance"/> defines. <paramref name="work"/> is room for two rows.</summary>
    public double ReducedDistance(int first, int second, Columns<double> work)
    {
        Read(first, work[0]);
        Read(second, work[1]);
        return ExactDistance.Squared<double>(work[0], work[1]);
    }
}
