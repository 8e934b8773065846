using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text.Unicode;

namespace FastCluster.Native;

internal enum Status
{
    Ok,
    InvalidArgument,
    InvalidInput,
    OutOfMemory,
    Cancelled,
    Unsupported,
    InternalError,
}

/// <summary>A struct of fastcluster.h that starts with its own size, and may gain fields at its end.</summary>
internal interface ISized
{
    /// <summary>Its size in the first release that had it.</summary>
    static abstract int FirstBytes { get; }
}

/// <summary>What every call from C needs: no exception escapes, structs may be of another release, and objects travel as handles.</summary>
internal static unsafe class Boundary
{
    private const int MessageBytes = 2048,
        MaxStructBytes = 4096;

    /// <summary>
    /// A handle is a number that starts from the process's own, so one that was freed, or came through a fork, is refused and not followed.
    /// </summary>
    private static readonly ConcurrentDictionary<nint, object> Handles = [];

    private static long lastHandle = (long)Environment.ProcessId << 40;

    [ThreadStatic]
    private static byte[]? message;

    [UnmanagedCallersOnly(EntryPoint = "fc_last_error")]
    public static byte* LastError() => (byte*)Marshal.UnsafeAddrOfPinnedArrayElement(Message(), 0);

    [UnmanagedCallersOnly(EntryPoint = "fc_vector_bits")]
    public static Status VectorBits(int* bits) => Guard((nint)bits, static bits => *NotNull((int*)bits, "bits") = Kernels.Simd.Bits);

    public static Status Guard<TArguments>(TArguments arguments, Action<TArguments> call)
    {
        try
        {
            Say("");
            call(arguments);
            return Status.Ok;
        }
        catch (Exception failure)
        {
            Say(
                failure is ArgumentException { ParamName: { } name }
                    ? failure.Message.Replace($" (Parameter '{name}')", "", StringComparison.Ordinal)
                    : failure.Message
            );
            return failure switch
            {
                InvalidInputException => Status.InvalidInput,
                ArgumentException or InvalidOperationException => Status.InvalidArgument,
                OutOfMemoryException => Status.OutOfMemory,
                OperationCanceledException => Status.Cancelled,
                _ => Status.InternalError,
            };
        }
    }

    public static void Say(string text)
    {
        byte[] bytes = Message();
        Utf8.FromUtf16(text, bytes.AsSpan(..^1), out _, out int written);
        bytes[written] = 0;
    }

    public static T* NotNull<T>(T* pointer, string name)
        where T : unmanaged => pointer != null ? pointer : throw new ArgumentException($"{name} is NULL.");

    /// <summary>
    /// The bytes of a struct that this release knows. One from an older header is shorter, but never shorter than it first was. One
    /// from a later header is longer, which is fine while its new fields are zero: they all start so.
    /// </summary>
    public static Span<byte> SizedBytes(nint pointer, int firstBytes, int knownBytes, string name)
    {
        uint size = *NotNull((uint*)pointer, name);
        if (size < firstBytes || size > MaxStructBytes)
            throw new ArgumentException($"The size of {name} is {size}, and must be at least {firstBytes}. Start from its FC_..._INIT.");
        var bytes = new Span<byte>((byte*)pointer, (int)size);
        if (bytes.Length > knownBytes && bytes[knownBytes..].ContainsAnyExcept((byte)0))
            throw new ArgumentException($"{name} sets fields that this release of FastCluster does not have.");
        return bytes[..Math.Min(bytes.Length, knownBytes)];
    }

    /// <summary>A copy of the caller's struct, with zeros in the fields that it is too old to have.</summary>
    public static T Read<T>(nint pointer, string name)
        where T : unmanaged, ISized
    {
        T copy = default;
        SizedBytes(pointer, T.FirstBytes, sizeof(T), name).CopyTo(new Span<byte>(&copy, sizeof(T)));
        return copy;
    }

    /// <summary>Writes back as much of a copy as the caller's struct has room for.</summary>
    public static void Write<T>(T copy, nint pointer, string name)
        where T : unmanaged, ISized
    {
        var target = SizedBytes(pointer, T.FirstBytes, sizeof(T), name);
        new ReadOnlySpan<byte>(&copy, target.Length).CopyTo(target);
    }

    public static nint ToHandle(object target)
    {
        nint handle = (nint)Interlocked.Increment(ref lastHandle);
        Handles[handle] = target;
        return handle;
    }

    public static T FromHandle<T>(nint handle, string name)
        where T : class =>
        Handles.GetValueOrDefault(handle) as T ?? throw new ArgumentException($"{name} is NULL, or not a live {name} of this process.");

    public static void Release<T>(nint handle, string name)
        where T : class
    {
        if (handle == 0)
            return;
        (FromHandle<T>(handle, name) as IDisposable)?.Dispose();
        Handles.TryRemove(handle, out _);
    }

    private static byte[] Message() => message ??= GC.AllocateArray<byte>(MessageBytes, pinned: true);
}
