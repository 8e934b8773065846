using System.Numerics;

namespace FastCluster.Tests.Support;

/// <summary>A scan in metres of rolling ground, with a house and two cars on it. The ground's points come first.</summary>
internal static class Street
{
    public const int GroundPoints = 8000;

    /// <summary>Each object's middle, length, width, height and yaw.</summary>
    public static readonly (double X, double Y, double Length, double Width, double Height, double Yaw)[] Objects =
        [(12, 8, 14, 9, 6, 0.3), (-10, -6, 4.4, 1.8, 1.8, -0.9), (-14, 12, 4.4, 1.8, 1.8, 0)];

    public static double Level(double x, double y) => 0.06 * x + 0.8 * Math.Sin(y / 9);

    public static double[][] Scan(Random random)
    {
        double Within(double length) => (random.NextDouble() - 0.5) * length;
        var points = new List<double[]>();
        while (points.Count < GroundPoints)
        {
            (double x, double y) = (Within(60), Within(50));
            if (!Objects.Any(thing => Covers(thing, x, y)))
                points.Add([x, y, Level(x, y) + 0.02 * random.Normal()]);
        }
        foreach (var (x, y, length, width, height, yaw) in Objects)
        {
            // The roof, and the upper half of the walls.
            for (int point = 0; point < 30 * length * width; point++)
            {
                (double along, double across, double below) = (point % 3) switch
                {
                    0 => (Within(length), Within(width), 0),
                    1 => (Within(length), random.Pick(-0.5, 0.5) * width, random.NextDouble() * Math.Min(height / 2, 1)),
                    _ => (random.Pick(-0.5, 0.5) * length, Within(width), random.NextDouble() * Math.Min(height / 2, 1)),
                };
                var turned = new Complex(along, across) * Complex.FromPolarCoordinates(1, yaw);
                points.Add([x + turned.Real, y + turned.Imaginary, Level(x, y) + height - below]);
            }
        }
        return [.. points];
    }

    private static bool Covers((double X, double Y, double Length, double Width, double Height, double Yaw) thing, double x, double y) =>
        new Complex(x - thing.X, y - thing.Y) * Complex.FromPolarCoordinates(1, -thing.Yaw) is var own
        && Math.Abs(own.Real) < thing.Length / 2
        && Math.Abs(own.Imaginary) < thing.Width / 2;
}
