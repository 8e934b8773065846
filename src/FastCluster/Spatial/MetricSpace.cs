using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Spatial;

/// <summary>
/// How a <see cref="Metric"/> is searched. Three are norms. The others are angles, which order pairs as the straight line between
/// their <see cref="UnitVectors"/> does; so a search needs no special case at a pole or across 180°.
/// </summary>
internal static class MetricSpace
{
    /// <summary>The Earth's mean radius in metres.</summary>
    private const double EarthRadius = 6_371_008.8;

    /// <summary>Keeps a pair whose angle is exactly eps through the rounding of few columns. See docs/exactness.md, "Angles".</summary>
    private const double ChordTolerance = 2e-15;

    public static Norm Norm(this Metric metric) =>
        metric switch
        {
            Metric.Manhattan => Kernels.Norm.Manhattan,
            Metric.Chebyshev => Kernels.Norm.Chebyshev,
            _ => Kernels.Norm.Euclidean,
        };

    /// <summary>The metric that is this norm and nothing more.</summary>
    public static Metric AsMetric(this Norm norm) =>
        norm == Kernels.Norm.Manhattan ? Metric.Manhattan : norm == Kernels.Norm.Chebyshev ? Metric.Chebyshev : Metric.Euclidean;

    public static bool IsAngular(this Metric metric) => metric == Metric.Cosine || metric.IsGeographic();

    public static bool IsGeographic(this Metric metric) => metric is Metric.Haversine or Metric.HaversineRadians;

    /// <summary>Half a turn, in the unit of a geographic metric's coordinates.</summary>
    public static double HalfTurn(this Metric metric) => metric == Metric.Haversine ? 180 : Math.PI;

    /// <summary>The angle, in radians, that a distance under a geographic metric spans.</summary>
    public static double AngleOf(this Metric metric, double distance) => metric == Metric.Haversine ? distance / EarthRadius : distance;

    public static int SearchedColumns(this Metric metric, int columns) => metric.IsGeographic() ? 3 : columns;

    /// <summary>The radius to search within, for the pairs that are at most <paramref name="distance"/> apart.</summary>
    public static double SearchedRadius(this Metric metric, double distance) =>
        metric == Metric.Cosine ? Math.Sqrt(2 * Math.Min(distance, 4)) + ChordTolerance
        : metric.IsGeographic() ? 2 * Math.Sin(Math.Min(metric.AngleOf(distance), Math.PI) / 2) + ChordTolerance
        : distance;

    /// <summary>The metric's own distance, from one that a search found.</summary>
    public static double FromSearched(this Metric metric, double searched) =>
        metric == Metric.Cosine ? searched * searched / 2
        : metric.IsGeographic() ? 2 * Math.Asin(Math.Min(searched / 2, 1)) / metric.AngleOf(1)
        : searched;

    public static RadiusPredicate<T> PredicateOf<T>(this Metric metric, double distance, int columns, bool isPartial = false)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new(metric.SearchedRadius(distance), metric.SearchedColumns(columns), isPartial, metric.Norm());

    /// <summary>Refuses data that cannot be places on the Earth.</summary>
    public static void CheckAgainst<T>(this Metric metric, Dataset<T> data, Scaling scaling)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!metric.IsGeographic())
            return;
        if (data.ColumnCount != 2)
            throw new InvalidInputException($"Haversine distance needs two columns, a latitude and then a longitude, not {data.ColumnCount}.");
        if (scaling != Scaling.None)
            throw new InvalidInputException("Haversine distance needs latitudes and longitudes as they are, and cannot be scaled.");
        var (south, north) = RowSurvey.Extent<T>(data.Values[0]);
        T farthest = -south > north ? south : north;
        if (south <= north && !metric.AllowsLatitude(double.CreateTruncating(farthest)))
        {
            throw new InvalidInputException(
                $"{data.Describe(0)} has {farthest} in row {data.Values[0].IndexOf(farthest) + 1}, which is not a latitude from -90 to 90. "
                    + "The latitude must come first."
            );
        }
    }

    /// <summary>In radians any angle is taken, as scikit-learn takes it.</summary>
    public static bool AllowsLatitude(this Metric metric, double latitude) => metric != Metric.Haversine || Math.Abs(latitude) is not > 90;
}
