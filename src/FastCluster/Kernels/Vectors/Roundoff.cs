namespace FastCluster.Kernels;

/// <summary>The unit roundoff u, which every bound in docs/exactness.md is made of.</summary>
internal static class Roundoff
{
    /// <summary>2⁻²⁴ rounded up, so that n times it covers γₙ for n up to 100,000.</summary>
    public const double OfFloat = 6e-8;

    /// <summary>2⁻⁵³ rounded up.</summary>
    public const double OfDouble = 1.2e-16;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Of<T>() => typeof(T) == typeof(float) ? OfFloat : OfDouble;

    /// <summary>The step from 1 to the next number, which is 2u.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Ulp<T>()
        where T : IFloatingPointIeee754<T> => double.CreateTruncating(T.BitIncrement(T.One) - T.One);
}
