namespace FastCluster.Kernels;

/// <summary>
/// How the columns' differences add up. Searches compare *reduced distances*, which order pairs as their distances do: the squared
/// distance under <see cref="Euclidean"/>, and otherwise the distance itself.
/// </summary>
internal enum Norm
{
    Euclidean,
    Manhattan,
    Chebyshev,
}

/// <summary>A <see cref="Norm"/> one number at a time.</summary>
internal static class Norms
{
    /// <summary>The reduced distance with one more column's difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Add(this Norm norm, double reduced, double difference) =>
        norm == Norm.Euclidean ? reduced + difference * difference
        : norm == Norm.Manhattan ? reduced + Math.Abs(difference)
        : Math.Max(reduced, Math.Abs(difference));

    public static double Reduce(this Norm norm, double distance) => norm.Add(0, distance);

    public static double DistanceOf(this Norm norm, double reduced) => norm == Norm.Euclidean ? Math.Sqrt(reduced) : reduced;

    /// <summary>The distance, rounded so that it is within a radius just when the reduced distance is within that radius's.</summary>
    public static double RadiusFor(this Norm norm, double reduced)
    {
        double distance = norm.DistanceOf(reduced);
        return norm.Reduce(distance) < reduced ? Math.BitIncrement(distance) : distance;
    }
}

/// <summary>A <see cref="Norm"/> a vector at a time, as a type, so that a kernel is compiled for each with no branch in its loop.</summary>
internal interface INorm
{
    /// <summary>Whether the reduced distance is a sum over the columns, so that one over some of them can be scaled up to all.</summary>
    static abstract bool IsSum { get; }

    static abstract Norm Kind { get; }

    static abstract void Add<T, TLanes>(ref TLanes reduced, TLanes difference)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TLanes : struct, ILanes<TLanes, T>;
}

internal readonly struct EuclideanNorm : INorm
{
    public static bool IsSum => true;

    public static Norm Kind => Norm.Euclidean;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add<T, TLanes>(ref TLanes reduced, TLanes difference)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TLanes : struct, ILanes<TLanes, T> => TLanes.AddSquare(ref reduced, difference);
}

internal readonly struct ManhattanNorm : INorm
{
    public static bool IsSum => true;

    public static Norm Kind => Norm.Manhattan;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add<T, TLanes>(ref TLanes reduced, TLanes difference)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TLanes : struct, ILanes<TLanes, T> => reduced += TLanes.Abs(difference);
}

internal readonly struct ChebyshevNorm : INorm
{
    public static bool IsSum => false;

    public static Norm Kind => Norm.Chebyshev;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add<T, TLanes>(ref TLanes reduced, TLanes difference)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TLanes : struct, ILanes<TLanes, T> => reduced = TLanes.Max(reduced, TLanes.Abs(difference));
}
