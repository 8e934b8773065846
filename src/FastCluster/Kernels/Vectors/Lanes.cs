using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastCluster.Kernels;

// The runtime's own interface over the vector widths is not public, so each width needs this thin adapter.

internal readonly unsafe struct Lanes512<T>(Vector512<T> value) : ILanes<Lanes512<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Vector512<T> lanes = value;

    public static int Count => Vector512<T>.Count;

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Load(T* source) => new(Vector512.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Of(T value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> operator +(Lanes512<T> left, Lanes512<T> right) => new(left.lanes + right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> operator -(Lanes512<T> left, Lanes512<T> right) => new(left.lanes - right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> operator *(Lanes512<T> left, Lanes512<T> right) => new(left.lanes * right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> operator /(Lanes512<T> left, Lanes512<T> right) => new(left.lanes / right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> operator &(Lanes512<T> left, Lanes512<T> right) => new(left.lanes & right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> MultiplyAdd(Lanes512<T> left, Lanes512<T> right, Lanes512<T> addend) =>
        new(
            typeof(T) == typeof(float)
                ? Vector512.MultiplyAddEstimate(left.lanes.AsSingle(), right.lanes.AsSingle(), addend.lanes.AsSingle()).As<float, T>()
                : Vector512.MultiplyAddEstimate(left.lanes.AsDouble(), right.lanes.AsDouble(), addend.lanes.AsDouble()).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static void AddProduct(ref Lanes512<T> sum, Lanes512<T> left, Lanes512<T> right) =>
        Unsafe.AsRef(in sum.lanes) =
            typeof(T) == typeof(float)
                ? Vector512.MultiplyAddEstimate(left.lanes.AsSingle(), right.lanes.AsSingle(), sum.lanes.AsSingle()).As<float, T>()
                : Vector512.MultiplyAddEstimate(left.lanes.AsDouble(), right.lanes.AsDouble(), sum.lanes.AsDouble()).As<double, T>();

    [MethodImpl(AggressiveInlining)]
    public static void AddSquare(ref Lanes512<T> sum, Lanes512<T> value) => AddProduct(ref sum, value, value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Min(Lanes512<T> left, Lanes512<T> right) => new(Vector512.MinNative(left.lanes, right.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Max(Lanes512<T> left, Lanes512<T> right) => new(Vector512.MaxNative(left.lanes, right.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Sqrt(Lanes512<T> value) => new(Vector512.Sqrt(value.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Abs(Lanes512<T> value) => new(Vector512.Abs(value.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Less(Lanes512<T> left, Lanes512<T> right) => new(Vector512.LessThan(left.lanes, right.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Known(Lanes512<T> value) => new(Vector512.Equals(value.lanes, value.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Select(Lanes512<T> condition, Lanes512<T> whenSet, Lanes512<T> whenClear) =>
        new(Vector512.ConditionalSelect(condition.lanes, whenSet.lanes, whenClear.lanes));

    [MethodImpl(AggressiveInlining)]
    public static uint AtMost(Lanes512<T> left, Lanes512<T> right) =>
        (uint)Vector512.LessThanOrEqual(left.lanes, right.lanes).ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Pick(Lanes512<T> table, Lanes512<T> index) =>
        new(
            typeof(T) == typeof(float)
                ? Vector512.ShuffleNative(table.lanes.AsInt32(), index.lanes.AsInt32() & Vector512.Create(Count - 1)).As<int, T>()
                : Vector512.ShuffleNative(table.lanes.AsInt64(), index.lanes.AsInt64() & Vector512.Create(Count - 1L)).As<long, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> IfLess(Lanes512<T> left, Lanes512<T> right, Lanes512<T> then, Lanes512<T> otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(left.lanes, right.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> IfEqual(Lanes512<T> left, Lanes512<T> right, Lanes512<T> then, Lanes512<T> otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.Equals(left.lanes, right.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> OfBits(uint bits) =>
        new(~Vector512.Equals(Vector512.Create(bits) & Vector512.Create(Tile.BitOfLane<T>()), Vector512<uint>.Zero).As<uint, T>());

    [MethodImpl(AggressiveInlining)]
    public static T Sum(Lanes512<T> value) => Vector512.Sum(value.lanes);

    [MethodImpl(AggressiveInlining)]
    public static T Least(Lanes512<T> value) =>
        Lanes256<T>.Least(new(Vector256.MinNative(value.lanes.GetLower(), value.lanes.GetUpper())));

    [MethodImpl(AggressiveInlining)]
    public void Store(T* target) => lanes.Store(target);
}

internal readonly unsafe struct Lanes256<T>(Vector256<T> value) : ILanes<Lanes256<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Vector256<T> lanes = value;

    public static int Count => Vector256<T>.Count;

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Load(T* source) => new(Vector256.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Of(T value) => new(Vector256.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> operator +(Lanes256<T> left, Lanes256<T> right) => new(left.lanes + right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> operator -(Lanes256<T> left, Lanes256<T> right) => new(left.lanes - right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> operator *(Lanes256<T> left, Lanes256<T> right) => new(left.lanes * right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> operator /(Lanes256<T> left, Lanes256<T> right) => new(left.lanes / right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> operator &(Lanes256<T> left, Lanes256<T> right) => new(left.lanes & right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> MultiplyAdd(Lanes256<T> left, Lanes256<T> right, Lanes256<T> addend) =>
        new(
            typeof(T) == typeof(float)
                ? Vector256.MultiplyAddEstimate(left.lanes.AsSingle(), right.lanes.AsSingle(), addend.lanes.AsSingle()).As<float, T>()
                : Vector256.MultiplyAddEstimate(left.lanes.AsDouble(), right.lanes.AsDouble(), addend.lanes.AsDouble()).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static void AddProduct(ref Lanes256<T> sum, Lanes256<T> left, Lanes256<T> right) =>
        Unsafe.AsRef(in sum.lanes) =
            typeof(T) == typeof(float)
                ? Vector256.MultiplyAddEstimate(left.lanes.AsSingle(), right.lanes.AsSingle(), sum.lanes.AsSingle()).As<float, T>()
                : Vector256.MultiplyAddEstimate(left.lanes.AsDouble(), right.lanes.AsDouble(), sum.lanes.AsDouble()).As<double, T>();

    [MethodImpl(AggressiveInlining)]
    public static void AddSquare(ref Lanes256<T> sum, Lanes256<T> value) => AddProduct(ref sum, value, value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Min(Lanes256<T> left, Lanes256<T> right) => new(Vector256.MinNative(left.lanes, right.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Max(Lanes256<T> left, Lanes256<T> right) => new(Vector256.MaxNative(left.lanes, right.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Sqrt(Lanes256<T> value) => new(Vector256.Sqrt(value.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Abs(Lanes256<T> value) => new(Vector256.Abs(value.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Less(Lanes256<T> left, Lanes256<T> right) => new(Vector256.LessThan(left.lanes, right.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Known(Lanes256<T> value) => new(Vector256.Equals(value.lanes, value.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Select(Lanes256<T> condition, Lanes256<T> whenSet, Lanes256<T> whenClear) =>
        new(Vector256.ConditionalSelect(condition.lanes, whenSet.lanes, whenClear.lanes));

    [MethodImpl(AggressiveInlining)]
    public static uint AtMost(Lanes256<T> left, Lanes256<T> right) =>
        (uint)Vector256.LessThanOrEqual(left.lanes, right.lanes).ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Pick(Lanes256<T> table, Lanes256<T> index) =>
        new(
            typeof(T) == typeof(float)
                ? Vector256.ShuffleNative(table.lanes.AsInt32(), index.lanes.AsInt32() & Vector256.Create(Count - 1)).As<int, T>()
                : Vector256.ShuffleNative(table.lanes.AsInt64(), index.lanes.AsInt64() & Vector256.Create(Count - 1L)).As<long, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> IfLess(Lanes256<T> left, Lanes256<T> right, Lanes256<T> then, Lanes256<T> otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(left.lanes, right.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> IfEqual(Lanes256<T> left, Lanes256<T> right, Lanes256<T> then, Lanes256<T> otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.Equals(left.lanes, right.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> OfBits(uint bits) =>
        new(~Vector256.Equals(Vector256.Create(bits) & Vector256.Create(Tile.BitOfLane<T>()), Vector256<uint>.Zero).As<uint, T>());

    [MethodImpl(AggressiveInlining)]
    public static T Sum(Lanes256<T> value) => Vector256.Sum(value.lanes);

    [MethodImpl(AggressiveInlining)]
    public static T Least(Lanes256<T> value) =>
        Lanes128<T>.Least(new(Vector128.MinNative(value.lanes.GetLower(), value.lanes.GetUpper())));

    [MethodImpl(AggressiveInlining)]
    public void Store(T* target) => lanes.Store(target);
}

internal readonly unsafe struct Lanes128<T>(Vector128<T> value) : ILanes<Lanes128<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Vector128<T> lanes = value;

    public static int Count => Vector128<T>.Count;

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Load(T* source) => new(Vector128.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Of(T value) => new(Vector128.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> operator +(Lanes128<T> left, Lanes128<T> right) => new(left.lanes + right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> operator -(Lanes128<T> left, Lanes128<T> right) => new(left.lanes - right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> operator *(Lanes128<T> left, Lanes128<T> right) => new(left.lanes * right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> operator /(Lanes128<T> left, Lanes128<T> right) => new(left.lanes / right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> operator &(Lanes128<T> left, Lanes128<T> right) => new(left.lanes & right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> MultiplyAdd(Lanes128<T> left, Lanes128<T> right, Lanes128<T> addend) =>
        new(
            typeof(T) == typeof(float)
                ? Vector128.MultiplyAddEstimate(left.lanes.AsSingle(), right.lanes.AsSingle(), addend.lanes.AsSingle()).As<float, T>()
                : Vector128.MultiplyAddEstimate(left.lanes.AsDouble(), right.lanes.AsDouble(), addend.lanes.AsDouble()).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static void AddProduct(ref Lanes128<T> sum, Lanes128<T> left, Lanes128<T> right) =>
        Unsafe.AsRef(in sum.lanes) =
            typeof(T) == typeof(float)
                ? Vector128.MultiplyAddEstimate(left.lanes.AsSingle(), right.lanes.AsSingle(), sum.lanes.AsSingle()).As<float, T>()
                : Vector128.MultiplyAddEstimate(left.lanes.AsDouble(), right.lanes.AsDouble(), sum.lanes.AsDouble()).As<double, T>();

    [MethodImpl(AggressiveInlining)]
    public static void AddSquare(ref Lanes128<T> sum, Lanes128<T> value) => AddProduct(ref sum, value, value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Min(Lanes128<T> left, Lanes128<T> right) => new(Vector128.MinNative(left.lanes, right.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Max(Lanes128<T> left, Lanes128<T> right) => new(Vector128.MaxNative(left.lanes, right.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Sqrt(Lanes128<T> value) => new(Vector128.Sqrt(value.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Abs(Lanes128<T> value) => new(Vector128.Abs(value.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Less(Lanes128<T> left, Lanes128<T> right) => new(Vector128.LessThan(left.lanes, right.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Known(Lanes128<T> value) => new(Vector128.Equals(value.lanes, value.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Select(Lanes128<T> condition, Lanes128<T> whenSet, Lanes128<T> whenClear) =>
        new(Vector128.ConditionalSelect(condition.lanes, whenSet.lanes, whenClear.lanes));

    [MethodImpl(AggressiveInlining)]
    public static uint AtMost(Lanes128<T> left, Lanes128<T> right) =>
        (uint)Vector128.LessThanOrEqual(left.lanes, right.lanes).ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Pick(Lanes128<T> table, Lanes128<T> index) =>
        new(
            typeof(T) == typeof(float)
                ? Vector128.ShuffleNative(table.lanes.AsInt32(), index.lanes.AsInt32() & Vector128.Create(Count - 1)).As<int, T>()
                : Vector128.ShuffleNative(table.lanes.AsInt64(), index.lanes.AsInt64() & Vector128.Create(Count - 1L)).As<long, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> IfLess(Lanes128<T> left, Lanes128<T> right, Lanes128<T> then, Lanes128<T> otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(left.lanes, right.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> IfEqual(Lanes128<T> left, Lanes128<T> right, Lanes128<T> then, Lanes128<T> otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.Equals(left.lanes, right.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> OfBits(uint bits) =>
        new(~Vector128.Equals(Vector128.Create(bits) & Vector128.Create(Tile.BitOfLane<T>()), Vector128<uint>.Zero).As<uint, T>());

    [MethodImpl(AggressiveInlining)]
    public static T Sum(Lanes128<T> value) => Vector128.Sum(value.lanes);

    [MethodImpl(AggressiveInlining)]
    public static T Least(Lanes128<T> value)
    {
        var least = Vector128.MinNative(value.lanes, Vector128.Shuffle(value.lanes.AsInt32(), Vector128.Create(2, 3, 0, 1)).As<int, T>());
        var swapped = Vector128.Shuffle(least.AsInt32(), Vector128.Create(1, 0, 3, 2)).As<int, T>();
        return (Count > 2 ? Vector128.MinNative(least, swapped) : least).ToScalar();
    }

    [MethodImpl(AggressiveInlining)]
    public void Store(T* target) => lanes.Store(target);
}
