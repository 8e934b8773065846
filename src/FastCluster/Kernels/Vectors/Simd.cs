using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FastCluster.Kernels;

/// <summary>A computation over <typeparamref name="T"/>, with its arguments, that can run at any vector width.</summary>
internal interface IKernel<T, out TResult>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    TResult Run<TLanes>()
        where TLanes : struct, ILanes<TLanes, T>;
}

/// <summary>The same under any norm.</summary>
internal interface INormKernel<T, out TResult>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    TResult Run<TLanes, TNorm>()
        where TLanes : struct, ILanes<TLanes, T>
        where TNorm : struct, INorm;
}

/// <summary>
/// Chooses the vector width for every kernel, and a norm's type. The runtime advises against 512 bits on processors that slow their clock
/// for them, but these kernels are quicker with them even there.
/// </summary>
internal static class Simd
{
    public static int Bits =>
        Avx512F.IsSupported ? 512
        : Vector256.IsHardwareAccelerated ? 256
        : 128;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TResult Run<T, TResult, TKernel>(TKernel kernel)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TKernel : struct, IKernel<T, TResult>, allows ref struct
    {
        if (Avx512F.IsSupported)
            return kernel.Run<Lanes512<T>>();
        return Vector256.IsHardwareAccelerated ? kernel.Run<Lanes256<T>>() : kernel.Run<Lanes128<T>>();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TResult Run<T, TResult, TKernel>(Norm norm, TKernel kernel)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TKernel : struct, INormKernel<T, TResult>, allows ref struct =>
        norm == Norm.Euclidean ? RunUnder<T, TResult, TKernel, EuclideanNorm>(kernel) : RunUnderOther<T, TResult, TKernel>(norm, kernel);

    /// <summary>Whether these are vectors of 512 bits, which come with 32 registers and not 16.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Has512Bits<TLanes>()
        where TLanes : struct => Unsafe.SizeOf<TLanes>() == 64;

    /// <summary>One bit a lane for four vectors in a row, set where it is at most the limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong AtMost<T, TLanes>(TLanes a, TLanes b, TLanes c, TLanes d, TLanes limit)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TLanes : struct, ILanes<TLanes, T> =>
        TLanes.AtMost(a, limit)
        | (ulong)TLanes.AtMost(b, limit) << TLanes.Count
        | (ulong)TLanes.AtMost(c, limit) << 2 * TLanes.Count
        | (ulong)TLanes.AtMost(d, limit) << 3 * TLanes.Count;

    /// <summary>Kept out of line, so that Euclidean loops neither grow nor wait for the other norms to be compiled.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static TResult RunUnderOther<T, TResult, TKernel>(Norm norm, TKernel kernel)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TKernel : struct, INormKernel<T, TResult>, allows ref struct =>
        norm == Norm.Manhattan ? RunUnder<T, TResult, TKernel, ManhattanNorm>(kernel) : RunUnder<T, TResult, TKernel, ChebyshevNorm>(kernel);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TResult RunUnder<T, TResult, TKernel, TNorm>(TKernel kernel)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TKernel : struct, INormKernel<T, TResult>, allows ref struct
        where TNorm : struct, INorm
    {
        if (Avx512F.IsSupported)
            return kernel.Run<Lanes512<T>, TNorm>();
        return Vector256.IsHardwareAccelerated ? kernel.Run<Lanes256<T>, TNorm>() : kernel.Run<Lanes128<T>, TNorm>();
    }
}
