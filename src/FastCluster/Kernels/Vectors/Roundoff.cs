using System.Numerics;
using System.Runtime.CompilerServices;

namespace FastCluster.Kernels;

/// <summary>The sizes that bounds on rounding errors are made of.</summary>
internal static class Roundoff
{
    /// <summary>A little over the most that one operation on floats rounds by, as a share of its result.</summary>
    public const double OfFloat = 6e-8;

    private const double OfDouble = 1.2e-16;

    /// <summary>The same in either precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Of<T>() => typeof(T) == typeof(float) ? OfFloat : OfDouble;

    /// <summary>The step from 1 to the next number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Ulp<T>()
        where T : IFloatingPointIeee754<T> => double.CreateTruncating(T.BitIncrement(T.One) - T.One);
}
