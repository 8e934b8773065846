namespace FastCluster.Cli.Tests.Support;

/// <summary>LAS files, built from the specification's offsets. Coordinates are in quarters, and x has an offset of 1000.</summary>
internal static class LasFiles
{
    /// <summary>Each point's record is its coordinates, then <paramref name="rest"/>.</summary>
    public static byte[] Of(double[][] points, byte minor, byte format, byte[] rest, byte[][]? before = null, byte[]? after = null)
    {
        byte[] header = new byte[minor == 4 ? 375 : 227], records = [.. (before ?? []).SelectMany(record => record)];
        byte[] body =
        [
            .. points.SelectMany(point => Bytes.Little((int)(4 * point[0] - 4000), (int)(4 * point[1]), (int)(4 * point[2])).Concat(rest)),
        ];
        void Put(int offset, params byte[] bytes) => bytes.CopyTo(header, offset);
        Put(0, Bytes.Text("LASF"));
        Put(24, 1, minor);
        Put(94, [.. Bytes.Little((ushort)header.Length), .. Bytes.Little(header.Length + records.Length, before?.Length ?? 0)]);
        Put(104, [format, .. Bytes.Little((ushort)(12 + rest.Length))]);
        Put(minor == 4 ? 247 : 107, Bytes.Little(points.Length));
        Put(131, Bytes.Little(0.25, 0.25, 0.25, 1000, 0, 0));
        if (after is not null)
            Put(235, [.. Bytes.Little((long)header.Length + records.Length + body.Length), 1]);
        return [.. header, .. records, .. body, .. after ?? []];
    }

    public static byte[] Record(string user, ushort id, byte[] contents, bool extended = false) =>
        [
            0, 0, .. Padded(user, 16), .. Bytes.Little(id),
            .. extended ? Bytes.Little((long)contents.Length) : Bytes.Little((ushort)contents.Length),
            .. new byte[32], .. contents,
        ];

    /// <summary>Describes two extra bytes: a signed <c>height</c> in tenths, for which −1 is missing.</summary>
    public static byte[] Height()
    {
        byte[] descriptor = [0, 0, 4, 1 | 8, .. Padded("height", 188)];
        Bytes.Little(-1L).CopyTo(descriptor, 40);
        Bytes.Little(0.1).CopyTo(descriptor, 112);
        return Record("LASF_Spec", 4, descriptor);
    }

    private static byte[] Padded(string text, int length) => Bytes.Text(text.PadRight(length, '\0'));
}
