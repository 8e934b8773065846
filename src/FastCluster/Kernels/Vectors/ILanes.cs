namespace FastCluster.Kernels;

/// <summary>
/// A vector of <typeparamref name="T"/> of one width, so that a kernel is written once for all widths.
/// Comparisons give a vector of all-ones or all-zeros lanes.
/// </summary>
internal unsafe interface ILanes<TSelf, T>
    where TSelf : struct, ILanes<TSelf, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    static abstract int Count { get; }

    static abstract TSelf Load(T* source);

    static abstract TSelf Of(T value);

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    static abstract TSelf operator /(TSelf left, TSelf right);

    static abstract TSelf operator &(TSelf left, TSelf right);

    /// <summary>left × right + addend, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf left, TSelf right, TSelf addend);

    /// <summary>In place, which spares the copy that the compiler makes after a <see cref="MultiplyAdd"/> into a running sum.</summary>
    static abstract void AddProduct(ref TSelf sum, TSelf left, TSelf right);

    static abstract void AddSquare(ref TSelf sum, TSelf value);

    /// <summary>The smaller of two numbers; undefined for NaN.</summary>
    static abstract TSelf Min(TSelf left, TSelf right);

    /// <summary>The larger of two numbers; undefined for NaN.</summary>
    static abstract TSelf Max(TSelf left, TSelf right);

    static abstract TSelf Sqrt(TSelf value);

    static abstract TSelf Abs(TSelf value);

    static abstract TSelf Less(TSelf left, TSelf right);

    /// <summary>Set in the lanes that are not NaN.</summary>
    static abstract TSelf Known(TSelf value);

    static abstract TSelf Select(TSelf condition, TSelf whenSet, TSelf whenClear);

    static abstract TSelf IfLess(TSelf left, TSelf right, TSelf then, TSelf otherwise);
    static abstract TSelf IfEqual(TSelf left, TSelf right, TSelf then, TSelf otherwise);

    /// <summary>Set in the lanes whose bits are.</summary>
    static abstract TSelf OfBits(uint bits);

    /// <summary>In each lane, the lane of <paramref name="table"/> that the lowest bits of <paramref name="index"/> name.</summary>
    static abstract TSelf Pick(TSelf table, TSelf index);

    /// <summary>One bit a lane, set where left ≤ right.</summary>
    static abstract uint AtMost(TSelf left, TSelf right);

    static abstract T Sum(TSelf value);

    /// <summary>The least lane; undefined for NaN.</summary>
    static abstract T Least(TSelf value);

    void Store(T* target);
}
