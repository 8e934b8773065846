using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;

namespace FastCluster.Cli.Tests.Support;

/// <summary>Builds files by hand, independently of the writers under test.</summary>
internal static class Bytes
{
    public static byte[] Text(string text) => Encoding.UTF8.GetBytes(text);

    public static byte[] Little<T>(params T[] values)
        where T : unmanaged => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    public static byte[] Big<T>(params T[] values)
        where T : unmanaged => [.. values.SelectMany(value => Enumerable.Reverse(Little(value)))];

    public static byte[] Npy(string type, string shape, byte[] values, bool fortran = false)
    {
        string described = type.StartsWith('[') ? type : $"'{type}'";
        byte[] header = Text($"{{'descr': {described}, 'fortran_order': {(fortran ? "True" : "False")}, 'shape': ({shape}), }}\n");
        return [0x93, .. Text("NUMPY"), 1, 0, .. Little((ushort)header.Length), .. header, .. values];
    }

    public static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var stream = new GZipStream(packed, CompressionMode.Compress))
            stream.Write(bytes);
        return packed.ToArray();
    }
}
