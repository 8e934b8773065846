using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>
/// A <see cref="CellGrid{T}"/> over places on a sphere. Its grid columns are bands of latitude, and its points are unit vectors. Meridians
/// close in towards the poles, so there a search covers more cells; and one that passes an end of its band, which may be the
/// 180th meridian, covers all of it.
/// </summary>
internal readonly struct SphereGrid : IBlockIndex<double>
{
    /// <summary>In radians. Below this, a band has no room for the rounding of unit vectors. See docs/exactness.md, "The grid on a sphere".</summary>
    private const double MinAngle = 1e-8;

    /// <summary>In radians. Past this, a band's neighbours are too unlike a plane's for a grid to pay.</summary>
    private const double MaxAngle = 0.1;

    private readonly CellGrid<double> cells;
    private readonly CellOrder order;

    /// <summary>In radians: the radius, which is a band's height too, and the latitude at which the first band starts.</summary>
    private readonly double angle, south;

    private SphereGrid(Blocks<double> blocks, CellOrder order, double angle, double south) =>
        (cells, this.order, this.angle, this.south) = (new(blocks, order), order, angle, south);

    public Blocks<double> Blocks => cells.Blocks;

    /// <summary>Fails, leaving the caller to free the scratch memory, if the places are too sparse, or not given in one turn.</summary>
    public static bool TryBuild<T>(Columns<T> places, Metric metric, double radius, CoreCriterion criterion, Scheduler scheduler, out SphereGrid grid)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        grid = default;
        double toRadians = Math.PI / metric.HalfTurn(), angle = metric.FromSearched(metric.SearchedRadius(radius)) * metric.AngleOf(1);
        var ((south, north), (west, east)) = (Extent(places[0]), Extent(places[1]));
        bool suits = angle is > MinAngle and < MaxAngle && Math.Max(-south, north) <= metric.HalfTurn() / 2 && east - west <= 2 * metric.HalfTurn();
        if (!suits || !CellGridBuilder<T>.TryBuild(places, new(angle / toRadians, IsGeographic: true), criterion, scheduler, out var order))
            return false;

        grid = new(new(order.Rows, order.Starts, 3, Norm.Euclidean, scheduler.Scratch), order, angle, south * toRadians);
        scheduler.For(grid.Blocks.Count, grid.Blocks.LightGrain, (grid.Blocks, Places: places, Metric: metric), static (ref job, chunk) =>
        {
            int start = job.Blocks.Starts[chunk.Start], count = job.Blocks.Starts[chunk.End] - start;
            var ordered = chunk.Scratch.RentColumns<T>(count, 2);
            job.Places.Gather(job.Blocks.Rows.Slice(start, count), ordered);
            UnitVectors.Write(job.Metric, ordered, job.Blocks.Points.Slice(start, count), chunk.Scratch);
            job.Blocks.Enclose(chunk.Start, chunk.End);
        });
        return true;

        static (double Min, double Max) Extent(ReadOnlySpan<T> values)
        {
            var (min, max) = RowSurvey.Extent(values);
            return (double.CreateTruncating(min), double.CreateTruncating(max));
        }
    }

    public int FindNear(int block, bool earlierOnly, double limit, ref BlockSearch<double> search)
    {
        long indexMask = (1L << order.CellIndexBits) - 1;
        var (first, last) = (order.FirstCells[block], order.LastCells[block]);
        double window = WindowOf(first >> order.CellIndexBits);
        if ((first & indexMask) - window >= CellGrid.Window && (last & indexMask) + window <= order.LastCellIndex)
            return cells.FindNear(block, first - (long)window, last + (long)window, earlierOnly, limit, ref search);

        // The whole band starts behind the cursors.
        search.Cursors.Span.Clear();
        return cells.FindNear(block, first & ~indexMask, last | indexMask, earlierOnly, limit, ref search);
    }

    /// <summary>
    /// The most that the cell indexes of a place in a band and its neighbours differ by. At latitude φ their longitudes differ by at most
    /// asin(sin angle / cos φ), and an angle is less than its tangent. Bands are numbered from 1, and are a little higher than the radius.
    /// </summary>
    private double WindowOf(long band)
    {
        double height = angle * CellGrid.SideFactor, polemost = Math.Abs(south + (band - 0.5) * height) + height;
        double sine = angle / Math.Cos(Math.Min(polemost, Math.PI / 2));
        return sine < 0.9 ? Math.Ceiling(sine / Math.Sqrt(1 - sine * sine) / (angle / 2)) : double.PositiveInfinity;
    }
}
