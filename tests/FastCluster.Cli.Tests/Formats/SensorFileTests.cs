using System.Text;
using FastCluster.Cli.Tests.Support;
using FastCluster.IO;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Formats;

/// <summary>What sensors and their programs leave in a cloud besides its points.</summary>
public class SensorFileTests : CliTest
{
    private static byte[] Floats(IEnumerable<double[]> rows) => Bytes.Little([.. rows.SelectMany(row => row).Select(value => (float)value)]);

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(7)]
    public void The_width_of_bare_floats_is_found_from_their_values(int width)
    {
        var random = new Random(width);
        double[][] points = [.. Street.Scan(random).AsSingles().Take(840)];
        byte[] file = Floats(points.Select(point => point.Concat([random.NextDouble(), random.Next(32), 0, 3]).Take(width).ToArray()));
        Assert.Equal(points, ReadRows("sweep.bin", file));
        Assert.Equal(points[0][2], ReadRows("sweep.bin", file, new() { Fields = "z,y,x" })[0][0]);
    }

    [Fact]
    public void Bare_doubles_are_refused_with_the_option_to_give() =>
        Assert.Contains("--fields", Refusal("sweep.bin", [.. Street.Scan(new(1)).Take(200).SelectMany(Bytes.Little)]));

    [Fact]
    public void A_pile_at_the_origin_is_blank_unless_it_is_kept_and_is_written_as_it_was()
    {
        string input = Write("in.xyz", "0 0 0\n5 5 5\n0 0 0\n5 5 6\n0 0 0\n");
        Assert.Contains("--keep-invalid", Succeed("dbscan", input, "--eps", 1, "--min-points", 2, "-o", At("out.ply")).Messages);
        Assert.Equal(
            [
                [0, -1],
                [5, 0],
                [0, -1],
                [5, 0],
                [0, -1],
            ],
            DataFile.Read(At("out.ply"), new() { Columns = "x,cluster", KeepInvalid = true }).ToRows()
        );
        Assert.Equal([0, 1, 0, 1, 0], Labels("dbscan", input, "--eps", 1, "--min-points", 2, "--keep-invalid"));
    }

    [Fact]
    public void Saturated_depths_and_given_markers_are_invalid()
    {
        object[] command = ["dbscan", Write("frame.pgm", "P2 4 1 65535 1000 65535 7 1000"), "--intrinsics", "9,9,1,1", "--eps", 2, "--min-points", 1];
        Assert.Equal([0, -1, 0, 0], Labels(command));
        Assert.Equal([0, 1, 0, 0], Labels([.. command, "--keep-invalid"]));
        Assert.Equal([0, -1, -1, 0], Labels([.. command, "--na", 7]));
    }

    [Theory]
    [InlineData("P2\n2 x\n4000\n1 2\n3 4\n", "Line 2:")]
    [InlineData("P2\n2 2\n4000\n1 x\n3 4\n", "Line 4:")]
    [InlineData("P2\n# made by hand\n2 2\n4000\n1 2\n\nx 4\n", "Line 7:")]
    public void A_bad_word_in_a_text_image_is_placed_on_its_line(string image, string place) =>
        AssertFails(1, [place], "dbscan", Write("frame.pgm", image), "--intrinsics", "9,9,1,1", "--eps", 2);

    [Fact]
    public void A_marker_leaves_the_fields_that_are_written_alone()
    {
        string input = Write("in.pcd", "FIELDS x y z ring\nSIZE 4 4 4 2\nTYPE F F F I\nWIDTH 2\nDATA ascii\n1 2 -9 4\n1 2 3 -9\n");
        Assert.Equal([-1, 0], Labels("dbscan", input, "--na", -9, "--missing", "drop", "--eps", 1, "--min-points", 1, "-o", At("out.pcd")));
        Assert.Contains("SIZE 4 4 4 2 ", File.ReadAllText(At("out.pcd")));
        Assert.Equal([[4], [-9]], DataFile.Read(At("out.pcd"), new() { Columns = "ring" }).ToRows());
    }

    [Theory]
    [InlineData("in.xyz", "")]
    [InlineData("in.pcd", "FIELDS x y z\nWIDTH 2\nDATA ascii\n")]
    [InlineData("in.ply", "ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\nproperty float y\nproperty float z\nend_header\n")]
    public void Windows_spellings_of_NaN_are_missing(string name, string header) =>
        Assert.Equal([[1, 2, 3], [double.NaN, double.NaN, double.NaN]], ReadRows(name, Bytes.Text(header + "1 2 3\n-nan(ind) 1.#QNAN -1.#IND00\n")));

    [Theory]
    [InlineData("utf-8", "\r")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-16BE", "\n")]
    public void Count_lines_are_skipped_however_the_text_was_saved(string encodingName, string lineEnd)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        byte[] text = encoding.GetBytes(string.Join(lineEnd, "01", "1 2 3", "01", "4 5 6"));
        Assert.Equal([[1, 2, 3], [4, 5, 6]], ReadRows("scans.pts", [.. encoding.Preamble, .. text]));
    }

    [Fact]
    public void Organised_arrays_and_PLY_with_a_camera_keep_their_shape()
    {
        byte[] points = Floats(Sample.Rows(6, 3, (row, axis) => row + 10 * axis));
        string header = "ply\nformat binary_little_endian 1.0\nelement vertex 6\nproperty float x\nproperty float y\nproperty float z\n"
            + "element camera 1\nproperty int viewportx\nproperty int viewporty\nend_header\n";
        byte[] byColumns = Floats(Sample.Rows(3, 6, (axis, at) => at % 2 * 3 + at / 2 + 10 * axis));
        string[] files =
        [
            Write("in.ply", [.. Bytes.Text(header), .. points, .. Bytes.Little(3, 2)]),
            Write("rows.npy", Bytes.Npy("<f4", "2, 3, 3", points)),
            Write("columns.npy", Bytes.Npy("<f4", "2, 3, 3", byColumns, fortran: true)),
        ];
        Assert.All(files, file => Assert.Equal((3, 2), (ReadTable(file).Cloud!.Width, ReadTable(file).Cloud!.Height)));
        Assert.All(files, file => Assert.Equal(Sample.Rows(6, 3, (row, axis) => row + 10 * axis), DataFile.Read(file).ToRows()));
    }

    [Theory]
    [InlineData("1.25 2 3.1\n4 5 6\n", 4)]
    [InlineData("512000.01 5403000.01 3\n512001 5403001 4\n", 8)]
    public void Coordinates_are_written_as_floats_unless_that_would_move_them(string text, int size)
    {
        var run = Succeed("dbscan", Write("in.xyz", text), "--eps", 1, "-o", At("out.pcd"));
        Assert.Contains($"SIZE {size} {size} {size} ", File.ReadAllText(At("out.pcd")));
        Assert.Equal(size == 8, run.Messages.Contains("8 bytes", StringComparison.Ordinal));
    }

    [Fact]
    public void An_option_that_means_nothing_for_the_file_gets_a_note() =>
        Assert.Contains("--delimiter has no effect", Succeed("inspect", Write("in.las", CloudFiles.All["old.las"]), "--delimiter", ";").Messages);
}
