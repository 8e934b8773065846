namespace FastCluster.Kernels;

/// <summary>For loops that work in double precision on values of either type.</summary>
internal static unsafe class DoubleVectors
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Load<T>(T* values)
        where T : unmanaged => typeof(T) == typeof(float) ? Vector.WidenLower(Vector.Load((float*)values)) : Vector.Load((double*)values);

    /// <summary>Set in those of the first <paramref name="count"/> lanes that are not NaN, so that a loop needs no tail.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Known(Vector<double> values, int count) =>
        Vector.Equals<double>(values, values) & Vector.LessThan<double>(Vector<double>.Indices, Vector.Create((double)count));
}
