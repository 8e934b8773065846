using FastCluster.Kernels;

namespace FastCluster.Spatial;

/// <summary>
/// Turns the reduced distances of <see cref="CenterStrips{T}"/> into bounds on the true distance, and keeps bounds true as drift is added to
/// them. See docs/exactness.md, "Why Yinyang stays exact".
/// </summary>
internal readonly struct DistanceBounds<T>(in CenterStrips<T> strips)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T more = Up / T.CreateTruncating(1 - strips.ErrorOfDistance), less = Down * T.CreateTruncating(1 - strips.ErrorOfDistance);
    private readonly T ofSquare = T.CreateTruncating(strips.ErrorOfSquare);

    /// <summary>1 if a reduced distance leaves out the row's squared length, as the form of products does; otherwise 0.</summary>
    private readonly T omitted = strips.Form == DistanceForm.Products ? T.One : T.Zero;

    /// <summary>1 + 8u or more. With <see cref="Down"/> it rounds outwards, since no update of a bound has over four roundings.</summary>
    public static T Up
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Either(1 + 5e-7f, 1 + 1e-15);
    }

    public static T Down
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Either(1 - 5e-7f, 1 - 1e-15);
    }

    /// <summary>More than squares can lose by underflow, and not subnormal, which would be slow.</summary>
    public static T Tiny
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Either(2e-38f, 1e-307);
    }

    /// <summary>Whether no reduced distance from a point of this squared length can overflow.</summary>
    public static bool CanHold(double squaredNorm) => T.IsFinite(T.CreateTruncating(16 * squaredNorm));

    /// <summary>At least the sum.</summary>
    public static T Add(T total, T more) => more == T.Zero ? total : (total + more) * Up;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T UpperBound(T reduced, T squaredNorm) =>
        T.Sqrt(T.MaxNative(reduced + omitted * squaredNorm, T.Zero) * more + ofSquare * squaredNorm + Tiny);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T LowerBound(T reduced, T squaredNorm) =>
        T.Sqrt(T.MaxNative((reduced + omitted * squaredNorm) * less - ofSquare * squaredNorm - Tiny, T.Zero));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Either(float single, double precise) =>
        typeof(T) == typeof(float) ? Unsafe.BitCast<float, T>(single) : Unsafe.BitCast<double, T>(precise);
}
