namespace FastCluster.Cli.Tests.Support;

/// <summary>The same three points, written by hand in each cloud format.</summary>
internal static class CloudFiles
{
    public static readonly double[][] Points =
    [
        [1.5, -2, 3],
        [4, 5.25, 6],
        [7, 8, -9.75],
    ];

    public static Dictionary<string, byte[]> All { get; } =
        new()
        {
            ["ascii.ply"] = Bytes.Text(
                "ply\r\nformat ascii 1.0\r\ncomment made by hand\r\nelement face 1\r\nproperty list uchar int corners\r\nelement vertex 3\r\nproperty float z\r\n"
                    + "property list uchar float extra\r\nproperty float x\r\nproperty double y\r\nend_header\r\n3 0 1 2\r\n3 0 1.5 -2\r\n6 2 9 9 4 5.25\r\n-9.75 1 9 7 8\r\n"
            ),
            ["little.ply"] = Ply("little", Bytes.Little<float>, Bytes.Little<ushort>),
            ["big.ply"] = Ply("big", Bytes.Big<float>, Bytes.Big<ushort>),
            ["scan.bin"] = [.. Points.SelectMany(point => Bytes.Little([.. point.Select(value => (float)value), 0.5f]))],
            ["scan.xyz"] = Bytes.Text("1.5 -2 3 255\n4 5.25 6 0\n7 8 -9.75 12\n"),
            ["five.pcd.bin"] = [.. Points.SelectMany(point => Bytes.Little([.. point.Select(value => (float)value), 9, 31]))],
            ["scans.pts"] = Bytes.Text("2\r\n1.5 -2 3 -900 1 2 3\r\n4 5.25 6 7 1 2 3\r\n1\r\n7 8 -9.75 12 100 200 255\r\n"),
            ["colored.xyzrgb"] = Bytes.Text("1.5 -2 3 0 0 1\n4 5.25 6 0 1 0\n7 8 -9.75 0.25 0.25 0.25\n"),
            ["compared.asc"] = Bytes.Text("//X,Y,Z,R,G,B\n3\n1.5,-2,3,1,2,3\n4,5.25,6,1,2,3\n7,8,-9.75,100,200,255\n"),
            ["image.npy"] = Bytes.Npy("<f8", "1, 3, 3", [.. Points.SelectMany(Bytes.Little)]),
            ["structured.npy"] = Bytes.Npy(
                "[('ring', '|u1'), ('', '|V3'), ('x', '<f8'), ('y', '<f8'), ('z', '<f8')]",
                "3,",
                [.. Points.SelectMany(point => Bytes.Little(7).Concat(Bytes.Little(point)))]
            ),
            ["old.las"] = LasFiles.Of(Points, minor: 2, format: 3, new byte[22]),
            ["new.las"] = LasFiles.Of(Points, minor: 4, format: 6, new byte[20]),
            ["extra.las"] = LasFiles.Of(Points, minor: 4, format: 6, new byte[20], [LasFiles.Height()]),
            ["no-count.pcd"] =
            [
                .. Bytes.Text("FIELDS x y z unused\nSIZE 8 8 8 4\nTYPE F F F F\nCOUNT 1 1 1 0\nWIDTH 3\nDATA binary\n"),
                .. Points.SelectMany(Bytes.Little),
            ],
            ["binary.pcd"] =
            [
                .. Bytes.Text("VERSION .7\nFIELDS x y z\nSIZE 8 8 8\nTYPE F F F\nWIDTH 3\nHEIGHT 1\nPOINTS 3\nDATA binary\n"),
                .. Points.SelectMany(Bytes.Little),
            ],
        };

    private static byte[] Ply(string order, Func<float[], byte[]> floats, Func<ushort[], byte[]> shorts) =>
        [
            .. Bytes.Text(
                $"ply\nformat binary_{order}_endian 1.0\nelement edge 1\nproperty list ushort ushort ends\nelement vertex 3\nproperty float x\nproperty float y\nproperty float32 z\n"
                    + "property uchar red\nelement face 9\nproperty list uchar int corners\nend_header\n"
            ),
            .. shorts([2, 0, 1]),
            .. Points.SelectMany(point => floats([.. point.Select(value => (float)value)]).Append((byte)7)),
        ];
}
