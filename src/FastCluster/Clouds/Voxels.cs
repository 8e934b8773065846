using FastCluster.Data;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Clouds;

/// <summary>Replaces the points in each cube by their centroid. The grid starts at the cloud's lowest corner, so it moves with the cloud.</summary>
internal readonly struct Voxels<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<int> cubes;
    private readonly Buffer<double> corner;
    private readonly double side;

    public Voxels(Columns<T> points, double side, Scheduler scheduler)
    {
        var axes = points.SliceColumns(0, Math.Min(3, points.Count));
        var summaries = ColumnSummaries.Of(axes, scheduler);
        (this.side, corner) = (side, scheduler.Scratch.Rent<double>(axes.Count));
        for (int axis = 0; axis < axes.Count; axis++)
        {
            corner[axis] = summaries[axis].Min - side / 2;
            if (!double.IsFinite((summaries[axis].Max - corner[axis]) / side))
                throw new InvalidInputException($"Column {axis + 1} spans more voxels than a double can count.");
        }
        cubes = scheduler.Scratch.Rent<int>(points.Rows);
        Centroids = scheduler.Gather(points, Binning.Group(axes, side, corner, cubes, scheduler));
        scheduler.For(points.Count, 1, (Points: points, Cubes: cubes, Centroids), static (ref job, chunk) =>
        {
            Span<T> values = job.Points[chunk.Index],
                centroids = job.Centroids[chunk.Index];
            var offsets = chunk.Scratch.Rent(centroids.Length, (Sum: 0.0, Count: 0));
            for (int row = 0; row < values.Length; row++)
            {
                if (job.Cubes[row] is >= 0 and var cube)
                    offsets[cube] = (offsets[cube].Sum + double.CreateTruncating(values[row] - centroids[cube]), offsets[cube].Count + 1);
            }
            for (int cube = 0; cube < centroids.Length; cube++)
                centroids[cube] += T.CreateTruncating(offsets[cube].Sum / offsets[cube].Count);
        });
    }

    public Columns<T> Centroids { get; }

    /// <summary>Each point's cube, or a negative number if it has none.</summary>
    public Buffer<int> Cubes => cubes;

    public VoxelGrid ToGrid() => new(side, corner.Span.ToArray());

    /// <summary>Gives each point its cube's value.</summary>
    public void CarryBack<TValue>(ReadOnlySpan<TValue> byCube, Span<TValue> byPoint, TValue outside)
    {
        for (int row = 0; row < byPoint.Length; row++)
            byPoint[row] = cubes[row] < 0 ? outside : byCube[cubes[row]];
    }
}
