namespace FastCluster;

/// <summary>How far apart two rows are. Each is defined as in scikit-learn.</summary>
public enum Metric
{
    /// <summary>The root of the sum of the squared differences.</summary>
    Euclidean,

    /// <summary>One less the cosine of the angle between the rows, from 0 to 2. A row of zeros has no direction, and so is noise.</summary>
    Cosine,

    /// <summary>The sum of the absolute differences.</summary>
    Manhattan,

    /// <summary>The largest absolute difference.</summary>
    Chebyshev,

    /// <summary>Metres along a sphere of radius 6,371,008.8 m, between rows of a latitude and a longitude in degrees.</summary>
    Haversine,

    /// <summary>The angle between rows of a latitude and a longitude, with all three in radians.</summary>
    HaversineRadians,
}
