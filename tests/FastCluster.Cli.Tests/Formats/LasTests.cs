using System.Runtime.InteropServices;
using FastCluster.Cli.Tests.Support;
using FastCluster.IO;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Formats;

public class LasTests : CliTest
{
    private static readonly byte[] Projection = Bytes.Text("PROJCS[\"made up\"]");

    private double[] FirstRow(byte[] file, string columns) => ReadRows("in.las", file, new() { Columns = columns })[0];

    [Fact]
    public void The_older_formats_share_a_byte_between_the_class_and_its_flags()
    {
        byte[] rest =
        [
            1,
            1,
            0b10_011_010,
            0b101_00010,
            0xF6,
            7,
            .. Bytes.Little<ushort>(300),
            .. Bytes.Little(1.5),
            .. Bytes.Little<ushort>(4, 5, 6),
        ];
        Assert.Equal(
            [257, 2, 3, 0, 1, 2, 1, 0, 1, -10, 7, 300, 1.5, 6],
            FirstRow(
                LasFiles.Of(CloudFiles.Points, minor: 2, format: 3, rest),
                "intensity,return_number,number_of_returns,scan_direction,edge_of_flight_line,classification,synthetic,key_point,withheld,"
                    + "scan_angle,user_data,point_source,gps_time,blue"
            )
        );
    }

    [Fact]
    public void The_newer_formats_and_extra_bytes_are_decoded()
    {
        byte[] Rest(short height) =>
            [0, 0, 0xC9, 0b01_10_1010, 200, 7, .. Bytes.Little<short>(-500, 300), .. Bytes.Little(1.5), .. Bytes.Little(height)];
        byte[] With(short height) => LasFiles.Of(CloudFiles.Points, minor: 4, format: 6, Rest(height), [LasFiles.Height()]);
        Assert.Equal(
            [9, 12, 0, 1, 1, 2, 1, 200, -3, 300, 1.5, -2.5],
            FirstRow(
                With(height: -25),
                "return_number,number_of_returns,synthetic,key_point,overlap,scanner_channel,scan_direction,classification,scan_angle,point_source,gps_time,height"
            )
        );
        Assert.True(ReadTable(Write("none.las", With(height: -1))).Find("height")!.IsMissing(0));
    }

    [Theory]
    [InlineData(2, 0, false)]
    [InlineData(2, 3, false)]
    [InlineData(4, 2, true)]
    [InlineData(4, 5, true)]
    public void Written_again_it_keeps_every_byte_and_gains_the_cluster(byte minor, int extraBytes, bool describesHeight)
    {
        byte[] rest = new byte[8 + extraBytes], projection = LasFiles.Record("LASF_Projection", 2112, Projection, extended: minor == 4);
        new Random(1).NextBytes(rest);
        byte[][] before = describesHeight ? [LasFiles.Height()] : [projection];
        AssertKept(Write("in.las", LasFiles.Of(CloudFiles.Points, minor, format: 0, rest, before, minor == 4 ? projection : null)), epsilon: 9);

        byte[] written = File.ReadAllBytes(At("out.las"));
        int place = minor == 4 ? (int)MemoryMarshal.Read<long>(written.AsSpan(235)) : 227;
        Assert.Equal(projection, written[place..(place + projection.Length)]);
    }

    [PublicDataTheory]
    [InlineData("simple.las")]
    [InlineData("extrabytes.las")]
    [InlineData("1_4_w_evlr.las")]
    public void So_do_public_files(string name) => AssertKept(PublicData.At($"lidar/{name}"), epsilon: 100);

    [Fact]
    public void Another_format_becomes_LAS_with_its_fields_and_colours()
    {
        string input = Write(
            "in.csv",
            "x,y,z,classification,red,green,blue,heat\n512000.125,5403000.5,3,2,255,0,1,-0.5\n1,,2,3,0,0,0,0\n512001,5403001,4,6,0,9,0,7\n"
        );
        Assert.Contains(
            "1 of those",
            Succeed("dbscan", input, "--columns", "x,y,z", "--missing", "drop", "--eps", 2, "--min-points", 1, "-o", At("out.las")).Messages
        );
        Sample.AssertClose(
            [[512000.125, 5403000.5, 3, 2, 65535, -0.5, 0], [512001, 5403001, 4, 6, 0, 7, 0]],
            DataFile.Read(At("out.las"), new() { Columns = "x,y,z,classification,red,heat,cluster" }).ToRows(),
            1e-6
        );
    }

    [Fact]
    public void It_reads_from_a_pipe_and_splits_by_cluster()
    {
        StandardInput = CloudFiles.All["extra.las"];
        Succeed("dbscan", "-", "--eps", 9, "--min-points", 1, "--split", At("part-{cluster}.las"));
        Assert.Equal(CloudFiles.Points[..2], DataFile.Read(At("part-0.las")).ToRows());
        Assert.Equal([[7, 0, 1]], DataFile.Read(At("part-1.las"), new() { Columns = "x,height,cluster" }).ToRows());
        Assert.Equal([7.0, 7, 8, 8], MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(At("part-1.las")).AsSpan(179..211)).ToArray());
    }

    private static byte[][] RecordsOf(string path)
    {
        byte[] file = File.ReadAllBytes(path);
        (int start, int stride) = (MemoryMarshal.Read<int>(file.AsSpan(96)), MemoryMarshal.Read<ushort>(file.AsSpan(105)));
        return [.. file[start..].Chunk(stride).Take(MemoryMarshal.Read<int>(file.AsSpan(file[25] == 4 ? 247 : 107)))];
    }

    private void AssertKept(string path, double epsilon)
    {
        int[] labels = Labels("dbscan", path, "--eps", epsilon, "--min-points", 2, "-o", At("out.las"));
        Assert.Equal(RecordsOf(path).Zip(labels, (record, label) => record.Concat(Bytes.Little(label)).ToArray()), RecordsOf(At("out.las")));
        Assert.Equal(File.ReadAllBytes(path)[107..227], File.ReadAllBytes(At("out.las"))[107..227]);
        Assert.Equal(labels, DataFile.Read(At("out.las"), new() { Columns = "cluster" }).ToRows().Select(row => (int)row[0]));
    }
}
