namespace FastCluster.Data;

/// <summary>A source of memory that never moves, aligned to a cache line. What it hands out is not cleared.</summary>
internal abstract unsafe class Arena
{
    protected const int Alignment = 64;

    /// <summary>Readable bytes after every allocation, so that a kernel may load two whole vectors at the end and mask the excess.</summary>
    public const int Overrun = 128;

    private const int SmallBytes = 1 << 26;

    /// <summary>
    /// Nearly all the memory of the machine or its container. What the collector calls available is only its heap's limit, where one
    /// is set; its threshold of high load is always a share of the whole.
    /// </summary>
    protected static long MachineBytes { get; } =
        Math.Max(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, GC.GetGCMemoryInfo().HighMemoryLoadThresholdBytes);

    public Buffer<T> Rent<T>(int length)
        where T : unmanaged => new((T*)Take((long)length * sizeof(T)), length);

    public Buffer<T> Rent<T>(int length, T fill)
        where T : unmanaged
    {
        var buffer = Rent<T>(length);
        buffer.Span.Fill(fill);
        return buffer;
    }

    public Buffer<T> Copy<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        var buffer = Rent<T>(values.Length);
        values.CopyTo(buffer);
        return buffer;
    }

    public Columns<T> RentColumns<T>(int rows, int columns)
        where T : unmanaged
    {
        // An odd number of cache lines a column keeps the values of one row out of each other's cache sets.
        long strideBytes = (((long)rows * sizeof(T) + Alignment - 1) / Alignment | 1) * Alignment;
        return new((T*)Take(strideBytes * columns), (nint)(strideBytes / sizeof(T)), rows, columns);
    }

    /// <summary>Short columns with no padding between them: a matrix.</summary>
    public Columns<T> RentPacked<T>(int rows, int columns)
        where T : unmanaged => new((T*)Take((long)rows * columns * sizeof(T)), rows, rows, columns);

    protected abstract byte* Allocate(long bytes);

    /// <summary>Whether there is room for so much beside all that the process holds already, such as the input.</summary>
    protected static bool MachineHolds(long bytes) =>
        bytes < SmallBytes || bytes + GC.GetTotalMemory(false) <= MachineBytes || bytes + GC.GetTotalMemory(true) <= MachineBytes;

    protected static InsufficientMemoryException TooLarge(long bytes, Exception? cause = null) =>
        new($"Not enough memory: this needs at least {bytes:N0} bytes ({bytes / (double)(1 << 30):F1} GiB).", cause);

    private byte* Take(long bytes)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(bytes);
        byte* memory = Allocate((bytes + Overrun + Alignment - 1) & -Alignment);
        Debug.Assert(memory != null && (nint)memory % Alignment == 0, "An allocation starts a cache line, which no other shares.");
        return memory;
    }
}

/// <summary>
/// Memory that the garbage collector frees with the arena. Views do not keep it alive, so a method that
/// works through them ends with <see cref="GC.KeepAlive"/> on their owner.
/// </summary>
internal sealed unsafe class PinnedArena : Arena
{
    private readonly List<CacheLine[]> blocks = [];

    /// <summary>Other memory that must last as long as this.</summary>
    public Arena? Companion { get; init; }

    protected override byte* Allocate(long bytes)
    {
        if (bytes / Alignment >= Array.MaxLength || !MachineHolds(bytes))
            throw TooLarge(bytes);
        try
        {
            var block = GC.AllocateUninitializedArray<CacheLine>((int)(bytes / Alignment) + 1, pinned: true);
            blocks.Add(block);
            return (byte*)(((nint)Unsafe.AsPointer(ref block[0]) + Alignment - 1) & -Alignment);
        }
        catch (OutOfMemoryException failure)
        {
            throw TooLarge(bytes, failure);
        }
    }

    [InlineArray(Alignment)]
    private struct CacheLine
    {
        private byte first;
    }
}
