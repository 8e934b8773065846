using System.Runtime.InteropServices;
using FastCluster.Data;

namespace FastCluster.Threading;

/// <summary>
/// Native memory handed out like a stack, so that one phase reuses what the last gave back. What outgrows the main block comes from
/// blocks of its own, and once all is given back the main block grows to hold as much. It serves one thread at a time.
/// </summary>
internal sealed unsafe class ScratchArena : Arena, IDisposable
{
    /// <summary>The main block is given back after this many fits in a row have each used under a quarter of it.</summary>
    private const int SmallFitsToShrink = 16;

    /// <summary>A block this small is always kept.</summary>
    private const long KeptBytes = 1 << 20;

    private byte* block;
    private long used;
    private long peakOfFit;
    private int smallFits;
    private Overflow* overflow;

    // Workers' arenas are allocated side by side and written constantly, so this keeps them off each other's cache lines.
#pragma warning disable CS0169, IDE0051
    private readonly InlineArray16<long> padding;
#pragma warning restore CS0169, IDE0051

    ~ScratchArena() => Free();

    /// <summary>The most bytes that were ever in use at once.</summary>
    public long PeakBytes { get => Math.Max(field, peakOfFit); private set; }

    /// <summary>The size of the main block.</summary>
    public long HeldBytes { get; private set; }

    /// <summary>Whether memory was refused during this fit.</summary>
    public bool RanOut { get; private set; }

    /// <summary>Asking for more than the machine has may succeed, and then kill the process when it is touched.</summary>
    public long LimitBytes { get; set; } = MachineBytes;

    /// <summary>Whatever is rented from now on is given back when the scope is disposed.</summary>
    public Scope Open() => new(this, used);

    /// <summary>Takes one block of this size, and never more. Only the pages that are used count, but none is held twice.</summary>
    public void Confine(long bytes)
    {
        Debug.Assert(used == 0, "Nothing is rented yet.");
        Free();
        LimitBytes = Math.Min(LimitBytes, bytes);
        block = TryAllocateNative(LimitBytes);
        HeldBytes = block == null ? 0 : LimitBytes;
    }

    public void EndFit(bool freeAll)
    {
        Debug.Assert(used == 0, "A fit's scopes have all ended.");
        smallFits = HeldBytes > KeptBytes && peakOfFit < HeldBytes / 4 ? smallFits + 1 : 0;
        if (freeAll || smallFits == SmallFitsToShrink)
            Free();
        (PeakBytes, peakOfFit, RanOut) = (PeakBytes, 0, false);
    }

    public void Dispose()
    {
        Free();
        GC.SuppressFinalize(this);
    }

    protected override byte* Allocate(long bytes)
    {
        byte* memory = block + used;
        if (used + bytes > HeldBytes)
        {
            var extra = (Overflow*)(used + bytes > LimitBytes || !MachineHolds(used + bytes) ? null : TryAllocateNative(bytes + Alignment));
            RanOut |= extra == null;
            if (extra == null)
                throw TooLarge(used + bytes);
            *extra = new Overflow { Below = overflow, Offset = used };
            overflow = extra;
            memory = (byte*)extra + Alignment;
        }
        used += bytes;
        peakOfFit = Math.Max(peakOfFit, used);
        return memory;
    }

    private static byte* TryAllocateNative(long bytes)
    {
        try
        {
            return (byte*)NativeMemory.AlignedAlloc((nuint)bytes, Alignment);
        }
        catch (OutOfMemoryException)
        {
            return null;
        }
    }

    private void Release(long mark)
    {
        Debug.Assert(mark <= used, "Scopes end in the reverse order of their opening, and before the arena is freed.");
        FreeOverflow(mark);
        if (mark > 0 || peakOfFit <= HeldBytes || RanOut)
            return;

        // The slack spares a stream of similar frames from growing again; pages that are never touched cost nothing.
        Free();
        long size = peakOfFit + peakOfFit / 8;
        block = TryAllocateNative(size);
        HeldBytes = block == null ? 0 : size;
    }

    private void FreeOverflow(long mark)
    {
        while (overflow != null && overflow->Offset >= mark)
        {
            var top = overflow;
            overflow = top->Below;
            NativeMemory.AlignedFree(top);
        }
        used = mark;
    }

    private void Free()
    {
        FreeOverflow(0);
        NativeMemory.AlignedFree(block);
        block = null;
        (HeldBytes, smallFits) = (0, 0);
    }

    public readonly struct Scope(ScratchArena arena, long mark) : IDisposable
    {
        public void Dispose() => arena.Release(mark);
    }

    private struct Overflow
    {
        public Overflow* Below;
        public long Offset;
    }
}
