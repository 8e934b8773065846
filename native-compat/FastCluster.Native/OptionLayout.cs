using System.Runtime.InteropServices;
using FastCluster.Fitting;

namespace FastCluster.Native;

internal enum FieldType
{
    Int32,
    Int64,
    Double,
    Pointer,
}

/// <summary>A field of an options struct in fastcluster.h.</summary>
/// <param name="Name">Its name there.</param>
/// <param name="Type">Its type there.</param>
/// <param name="Setting">What it sets. One that has none, such as a pointer, is read by the function that takes the struct.</param>
/// <param name="Unset">The value that stands for leaving the setting alone, if there is one.</param>
internal sealed record Field(string Name, FieldType Type, Setting? Setting = null, double? Unset = null)
{
    public int Bytes => Type == FieldType.Int32 ? sizeof(int) : sizeof(long);
}

/// <summary>Reads an options struct of any release: a field that the caller's struct is too old to have keeps its default.</summary>
internal sealed unsafe class OptionLayout
{
    [ThreadStatic]
    private static (OptionLayout Layout, byte[] Bytes, Clusterer Clusterer) last;

    private readonly int[] offsets;

    /// <param name="name">The struct's name.</param>
    /// <param name="usual">The clusterer with its defaults.</param>
    /// <param name="firstBytes">The struct's size in the first release that had it.</param>
    /// <param name="fields">The fields after its size, in order.</param>
    public OptionLayout(string name, Clusterer usual, int firstBytes, params Field[] fields)
    {
        (Name, Usual, FirstBytes, Fields) = (name, usual, firstBytes, fields);
        offsets = new int[fields.Length];
        Bytes = sizeof(uint);
        foreach (var (at, field) in fields.Index())
        {
            offsets[at] = (Bytes + field.Bytes - 1) / field.Bytes * field.Bytes;
            Bytes = offsets[at] + field.Bytes;
        }
    }

    public string Name { get; }

    public Clusterer Usual { get; }

    public int FirstBytes { get; }

    public int Bytes { get; }

    public Field[] Fields { get; }

    public Clusterer Read(nint options)
    {
        var bytes = Boundary.SizedBytes(options, FirstBytes, Bytes, "options");

        // A stream of frames has one set of options, and so need not allocate a clusterer for each.
        if (last.Layout == this && bytes.SequenceEqual(last.Bytes))
            return last.Clusterer;

        var clusterer = Usual;
        for (int at = 0; at < Fields.Length && offsets[at] + Fields[at].Bytes <= bytes.Length; at++)
        {
            if (Fields[at].Setting is { } setting && NumberAt(bytes[offsets[at]..], Fields[at].Type) is var value && value != Fields[at].Unset)
                clusterer = setting.Apply(clusterer, value);
        }
        last = (this, bytes.ToArray(), clusterer);
        return clusterer;
    }

    /// <summary>Null too if the struct is too old to have the field.</summary>
    public double* PointerTo(string field, nint options) =>
        BytesOf(field, options, out _) is [_, ..] bytes ? (double*)MemoryMarshal.Read<nint>(bytes) : null;

    /// <summary>0 too if the struct is too old to have the field.</summary>
    public double NumberIn(string field, nint options) => BytesOf(field, options, out var type) is [_, ..] bytes ? NumberAt(bytes, type) : 0;

    private ReadOnlySpan<byte> BytesOf(string field, nint options, out FieldType type)
    {
        int at = Array.FindIndex(Fields, candidate => candidate.Name == field);
        type = Fields[at].Type;
        return offsets[at] + Fields[at].Bytes <= *(uint*)options ? new((void*)(options + offsets[at]), Fields[at].Bytes) : default;
    }

    private static double NumberAt(ReadOnlySpan<byte> bytes, FieldType type) =>
        type switch
        {
            FieldType.Int32 => MemoryMarshal.Read<int>(bytes),
            FieldType.Int64 => MemoryMarshal.Read<long>(bytes),
            _ => MemoryMarshal.Read<double>(bytes),
        };
}
