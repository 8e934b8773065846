using FastCluster.IO.Tables;

namespace FastCluster.IO.Las;

/// <summary>What a LAS header says of its points, gathered from any number of tables.</summary>
internal sealed class PointTotals
{
    public const int MostReturns = 15;

    private readonly (double Min, double Max)[] bounds = [.. CloudShape.Axes.Select(_ => (double.PositiveInfinity, double.NegativeInfinity))];

    public long Count { get; private set; }

    /// <summary>The points of each return number, from 0.</summary>
    public long[] ByReturn { get; } = new long[MostReturns + 1];

    public (double Min, double Max) BoundsOf(int axis) => Count == 0 ? default : bounds[axis];

    /// <summary>Without return numbers, every point is a first return.</summary>
    public PointTotals Add(int rows, IReadOnlyList<NumericColumn> axes, NumericColumn? returns)
    {
        Count += rows;
        for (int row = 0; row < rows; row++)
            ByReturn[returns is null ? 1 : (int)returns[row]]++;
        for (int axis = 0; axis < bounds.Length; axis++)
        {
            for (int row = 0; row < rows; row++)
                bounds[axis] = (Math.Min(bounds[axis].Min, axes[axis][row]), Math.Max(bounds[axis].Max, axes[axis][row]));
        }
        return this;
    }

    public void CountAllAsFirstReturns()
    {
        Array.Clear(ByReturn);
        ByReturn[1] = Count;
    }
}
