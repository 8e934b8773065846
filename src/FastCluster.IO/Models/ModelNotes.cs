using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastCluster.IO.Files;

namespace FastCluster.IO.Models;

/// <summary>
/// The named parts that version 2 adds to a model, each a list of bytes. A model has only those that it needs. A later release may add
/// names without a new version: one that is not known here is refused, since ignoring it could change the labels.
/// </summary>
internal sealed class ModelNotes
{
    private readonly Dictionary<string, byte[]> parts = [];

    public static ModelNotes Read(ModelReader reader)
    {
        var notes = new ModelNotes();
        for (int left = reader.Count(2 * sizeof(int)); left > 0; left--)
            ModelReader.Require(notes.parts.TryAdd(reader.Text(), reader.List<byte>()), "a part twice");
        return notes;
    }

    public void Write(ModelWriter writer)
    {
        writer.Value(parts.Count);
        foreach (var (name, bytes) in parts)
        {
            writer.Text(name);
            writer.List<byte>(bytes);
        }
    }

    public void AddFlag(string name, bool isSet)
    {
        if (isSet)
            parts.Add(name, []);
    }

    /// <summary>Adds nothing for an empty list.</summary>
    public void AddList<T>(string name, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        if (!values.IsEmpty)
            parts.Add(name, MemoryMarshal.AsBytes(values).ToArray());
    }

    public bool TakeFlag(string name) => parts.Remove(name);

    /// <summary>Empty if there is no such part.</summary>
    public T[] TakeList<T>(string name)
        where T : unmanaged
    {
        parts.Remove(name, out byte[]? bytes);
        ModelReader.Require((bytes ?? []).Length % Unsafe.SizeOf<T>() == 0, "a list of the wrong length");
        return MemoryMarshal.Cast<byte, T>(bytes.AsSpan()).ToArray();
    }

    /// <summary>Empty if there is no such part, and otherwise of this length and finite.</summary>
    public double[] TakeNumbers(string name, long length)
    {
        double[] values = TakeList<double>(name);
        ModelReader.Require(values is [] || values.Length == length && Array.TrueForAll(values, double.IsFinite), $"an unusable part '{name}'");
        return values;
    }

    public void RequireAllTaken()
    {
        if (parts.Keys.FirstOrDefault() is { } unknown)
            throw new InvalidInputException($"It has a part, {Quote.Of(unknown)}, that this release does not know. It needs a newer FastCluster.");
    }
}
