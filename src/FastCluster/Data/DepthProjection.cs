using System.Runtime.InteropServices;

namespace FastCluster.Data;

internal static class DepthProjection
{
    /// <summary>Writes the x, y and z of the image's row <paramref name="v"/>, rounded to floats, with NaN for invalid pixels.</summary>
    public static void Project<TDepth, T>(this DepthCamera camera, ReadOnlySpan<TDepth> depth, int v, Columns<T> points)
        where TDepth : unmanaged, INumber<TDepth>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double perUnit = 1 / camera.DepthScale, perFx = 1 / camera.Fx, rayY = (v - camera.Cy) / camera.Fy, cx = camera.Cx;
        double farthest = typeof(TDepth) == typeof(ushort) && !camera.KeepSaturated ? ushort.MaxValue * perUnit : 1e20;
        Span<T> xs = points[0], ys = points[1], zs = points[2];
        int u = 0;

        // Both loops do the same arithmetic in the same order, so a pixel's point does not depend on the width of a vector.
        bool fitsSingles = typeof(TDepth) == typeof(ushort) || typeof(TDepth) == typeof(float);
        for (; fitsSingles && u <= xs.Length - Vector<TDepth>.Count; u += Vector<float>.Count)
        {
            Vector.Widen(LoadSingles(depth[u..]), out var low, out var high);
            (low, high) = (Valid(low * perUnit, farthest), Valid(high * perUnit, farthest));
            Vector<double> lowU = Vector<double>.Indices + new Vector<double>(u), highU = lowU + new Vector<double>(Vector<double>.Count);
            Store(Vector.Narrow((lowU - new Vector<double>(cx)) * perFx * low, (highU - new Vector<double>(cx)) * perFx * high), xs[u..]);
            Store(Vector.Narrow(rayY * low, rayY * high), ys[u..]);
            Store(Vector.Narrow(low, high), zs[u..]);
        }
        for (; u < xs.Length; u++)
        {
            double z = double.CreateTruncating(depth[u]) * perUnit;
            z = z > 0 && z < farthest ? z : double.NaN;
            xs[u] = T.CreateTruncating((float)((u - cx) * perFx * z));
            ys[u] = T.CreateTruncating((float)(rayY * z));
            zs[u] = T.CreateTruncating((float)z);
        }
    }

    private static Vector<float> LoadSingles<TDepth>(ReadOnlySpan<TDepth> depth)
        where TDepth : unmanaged =>
        typeof(TDepth) == typeof(float)
            ? new(MemoryMarshal.Cast<TDepth, float>(depth))
            : Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenLower(new Vector<ushort>(MemoryMarshal.Cast<TDepth, ushort>(depth)))));

    private static Vector<double> Valid(Vector<double> z, double farthest) =>
        Vector.ConditionalSelect(
            Vector.GreaterThan(z, Vector<double>.Zero) & Vector.LessThan(z, new Vector<double>(farthest)),
            z,
            new Vector<double>(double.NaN)
        );

    private static void Store<T>(Vector<float> values, Span<T> target)
        where T : unmanaged
    {
        if (typeof(T) == typeof(float))
        {
            values.CopyTo(MemoryMarshal.Cast<T, float>(target));
            return;
        }
        var doubles = MemoryMarshal.Cast<T, double>(target);
        Vector.WidenLower(values).CopyTo(doubles);
        Vector.WidenUpper(values).CopyTo(doubles[Vector<double>.Count..]);
    }
}
