using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Metrics;

/// <summary>Euclidean distances between complete rows of many columns, from their products, which take half the work of differences.</summary>
internal readonly struct WideDistances
{
    /// <summary>Under this share of the row's squared length, a reduced distance is summed again. See docs/exactness.md, "Scores".</summary>
    private const double Cancelled = 1e-4;

    /// <summary>The rows, one to a column; and the same about their mean.</summary>
    private readonly Columns<double> given, centered;
    private readonly DotPanel<double> panel;

    public WideDistances(Columns<double> points, Arena arena)
    {
        (given, centered) = (arena.RentPacked<double>(points.Count, points.Rows), arena.RentPacked<double>(points.Count, points.Rows));
        points.TransposeTo(given);
        Span<double> mean = arena.Rent<double>(points.Count);
        for (int column = 0; column < mean.Length; column++)
            mean[column] = TensorPrimitives.Average(points[column]);
        for (int row = 0; row < points.Rows; row++)
            TensorPrimitives.Subtract(given[row], mean, centered[row]);
        panel = PanelProducts.PanelOf(centered, arena);
    }

    public static bool Suit(Columns<double> points)
    {
        const int MinColumns = 16;
        bool suits = points.Count >= MinColumns;
        for (int column = 0; suits && column < points.Count; column++)
            suits = Math.Abs(TensorPrimitives.MaxMagnitude(points[column])) < 1e140;
        return suits;
    }

    /// <summary>A column for each of the chunk's rows, of its squared distances to all.</summary>
    public Columns<double> SquaredFrom(Chunk chunk)
    {
        var reduced = panel.Of(centered.SliceColumns(chunk.Start, chunk.Length), chunk.Scratch);
        for (int row = chunk.Start; row < chunk.End; row++)
        {
            Span<double> own = reduced[row - chunk.Start];
            double square = TensorPrimitives.SumOfSquares(centered[row]);
            for (int other = 0; other < own.Length; other++)
            {
                if ((own[other] = square + 2 * own[other]) <= Cancelled * square)
                    own[other] = PartialDistance.Squared(given.Column(row), given.Column(other));
            }
        }
        return reduced;
    }
}
