using System.Numerics;

namespace FastCluster.Tests.Support;

/// <summary>
/// Objects that cross a square at their own speeds, turn a little, pass close by each other and are hidden for three frames at a time. The
/// benchmarks use it too.
/// </summary>
internal sealed class Traffic
{
    public const double Epsilon = 0.9, Side = 70;

    private const double Spread = 0.35, HidingChance = 0.02, MissingRate = 0.1;

    private readonly Random random;
    private readonly double passing;
    private readonly Mover[] movers;

    /// <summary>Objects come as close as <paramref name="passing"/>, and then slide past each other; at 0 they go through.</summary>
    public Traffic(int seed, int objects, double passing)
    {
        (random, this.passing) = (new(seed), passing);
        movers = new Mover[objects];
        for (int at = 0; at < objects; at++)
        {
            var place = new Complex(at % 8 + 0.3 + 0.4 * random.NextDouble(), at / 8 + 0.3 + 0.4 * random.NextDouble()) * (Side / 8);
            movers[at] = new()
            {
                Place = place,
                Velocity = Complex.FromPolarCoordinates(0.3 + 0.7 * random.NextDouble(), Math.Tau * random.NextDouble()),
                Points = random.Next(40, 90),
            };
        }
    }

    /// <summary>The next frame's 3-D points, shuffled and with a tenth of their values missing, and the object of each.</summary>
    public (double[] Values, int[] Objects) Next()
    {
        Array.ForEach(movers, Move);
        int[] objects = [.. movers.SelectMany((mover, at) => Enumerable.Repeat(at, mover.Hidden > 0 ? 0 : mover.Points + random.Next(-5, 6)))];
        random.Shuffle(objects);
        double[] values = [.. objects.SelectMany(at => new[] { movers[at].Place.Real, movers[at].Place.Imaginary, 0 })];
        foreach (ref double value in values.AsSpan())
            value = random.NextDouble() < MissingRate ? double.NaN : value + Spread * Normal();
        return (values, objects);
    }

    private double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());

    private void Move(Mover mover)
    {
        // Near the edge it turns back in a curve.
        var inwards = new Complex(Side / 2, Side / 2) - mover.Place;
        bool isLeaving = Math.Max(Math.Abs(inwards.Real), Math.Abs(inwards.Imaginary)) > Side / 2;
        double turn = isLeaving ? Math.Clamp((inwards / mover.Velocity).Phase, -0.2, 0.2) : 0.05 * Normal();
        mover.Velocity *= Complex.FromPolarCoordinates(1, turn);
        mover.Place += mover.Velocity;
        foreach (var other in movers)
        {
            if (mover.Place - other.Place is var apart && other != mover && apart.Magnitude < passing)
                mover.Place = other.Place + apart * (passing / apart.Magnitude);
        }
        mover.Hidden = mover.Hidden switch { 1 => -1, > 1 => mover.Hidden - 1, 0 when random.NextDouble() < HidingChance => 3, _ => 0 };
    }

    private sealed class Mover
    {
        public Complex Place, Velocity;
        public int Points, Hidden;
    }
}
