using FastCluster.Cli.Tests.Support;
using FastCluster.IO.Images;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Formats;

/// <summary>A damaged file gives a result or one clear error. An exception of any other kind escapes, and fails the test.</summary>
public class CorruptionTests : CliTest
{
    private static readonly string[] Intruders =
        ["\"", "\n", ",", "-1", "99999999999", "1e999", "nan", "\0", " ", "'", "0", "{", "\r", "#", ";", "\\\"", "%", "(", "/"];

    private static readonly Dictionary<string, byte[]> Files = new(CloudFiles.All)
    {
        ["plain.csv"] = Bytes.Text("title\na,b,c\n1.5,2,\"x,y\"\n3,,z\n4,5,z\n"),
        ["european.csv"] = Bytes.Text("sep=;\r\na;b\r\n1,5;2\r\n1.003,25;NA\r\n"),
        ["shown.csv"] =
            Bytes.Text("land,2019,2020,day,ok\n#1,\"$1,200\",5%,14/03/2020 1:00,TRUE\n# note\nB,(3),-,2020-03-15,FALSE\nTotal,1197,5%,,\n"),
        ["r.tsv"] = Bytes.Text("\"a\"\t\"f\"\n\"1\"\t1.5\t\"q\\\"r\"\n\"2\"\t2\t\"x\"\n"),
        ["sparse.arff"] =
            Bytes.Text("@relation r\n@attribute a real\n@attribute c {x,'y z'}\n@attribute d date\n@data\n{0 1}\n{1 'y z',2 2020-01-01}\n"),
        ["points.xyz"] = Bytes.Text("//X Y Z I\n1 2 3 4\n5 6 7 8\n"),
        ["table.parquet"] = ArrowFiles.In("parquet"),
        ["table.feather"] = ArrowFiles.In("feather"),
        ["book.xlsx"] = WorkbookFiles.Of(("One", ["a|b", "1|0.5%", "3|4"])),
        ["packed.csv.gz"] = Bytes.Gzip(Bytes.Text("a b\n1 2\n3 4\n")),
        ["table.arff"] = Bytes.Text("@relation r\n@attribute 'a b' real\n@attribute c {x,'y z'}\n@data\n1,x\n?,'y z'\n2,x\n"),
        ["array.npy"] = Bytes.Npy("<f4", "2, 2", Bytes.Little(1f, 2, 3, 4)),
        ["ascii.pcd"] = Bytes.Text(
            "VERSION 0.7\nFIELDS x y z rgb\nSIZE 4 4 4 4\nTYPE F F F F\nCOUNT 1 1 1 1\nWIDTH 1\nHEIGHT 2\nPOINTS 2\nDATA ascii\n1 2 3 4.2e-39\nnan nan nan 0\n"
        ),
        ["packed.pcd"] =
        [
            .. Bytes.Text("FIELDS x y z\nWIDTH 2\nDATA binary_compressed\n"),
            .. Bytes.Little(8, 24),
            3,
            .. Bytes.Little(1f),
            0xE0,
            11,
            3,
        ],
        ["binary.pgm"] = [.. Bytes.Text("P5 2 2 4000\n"), .. Bytes.Big<ushort>(1000, 0, 1001, 1002)],
        ["text.pgm"] = Bytes.Text("P2\n2 2\n4000\n1000 0\n1001 1002\n"),
        ["frame.png"] = Image(),
    };

    public static TheoryData<string> Names => [.. Files.Keys];

    public static byte[] Damage(byte[] bytes, Random random)
    {
        int at = random.Next(bytes.Length),
            end = Math.Min(bytes.Length, at + random.Next(1, 9));
        return random.Next(5) switch
        {
            0 => bytes[..at],
            1 => [.. bytes[..at], .. bytes[end..]],
            2 => [.. bytes[..at], (byte)(bytes[at] ^ random.Next(1, 256)), .. bytes[(at + 1)..]],
            3 => [.. bytes[..at], .. Bytes.Text(random.Pick(Intruders)), .. bytes[random.Pick(at, end)..]],
            _ => [.. bytes[..end], .. bytes[at..]],
        };
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Damage_never_crashes_a_reader(string name)
    {
        object[] command =
        [
            "dbscan",
            At(name),
            "--eps",
            1,
            "--threads",
            1,
            .. name.EndsWith(".pgm", StringComparison.Ordinal) || name.EndsWith(".png", StringComparison.Ordinal)
                ? ["--intrinsics", "9,9,1,1"]
                : Array.Empty<object>(),
        ];
        Write(name, Files[name]);
        Succeed(command);
        Sample.ForSeeds(300, random =>
        {
            Write(name, Damage(Files[name], random));
            var run = Run(command);
            Assert.True(
                run.ExitCode == 0 || run.ExitCode == 1 && run.Messages.Contains($"error: {At(name)}: ", StringComparison.Ordinal),
                run.Messages
            );
        });
    }

    /// <summary>Tables made of awkward cells, which damage to a tidy file seldom reaches, through every use that is made of a table.</summary>
    [Fact]
    public void Any_jumble_of_cells_gives_a_result_or_a_clear_error()
    {
        string[] cells =
        [
            .. Intruders, "", "", "1", "2", "3", "2.5", "1,234", "1.234", "-", "x", "y", "NA", "$5", "(5%)",
            "TRUE", "Total", "2020", "2021", "# a", "sep=;",
            "01/02/2020", "13/02/2020", "2020-02-30", "999:00", "9999-12-31T23:59:60Z", "\"a,b\"", "inf", "1e308", "€",
        ];
        Sample.ForSeeds(600, random =>
        {
            string delimiter = random.Pick(",", ",", ";", "\t", " ");
            string[][] columns = [.. Enumerable.Range(0, random.Next(1, 5)).Select(_ => random.GetItems(cells, random.Next(1, 4)))];
            var lines = Enumerable.Range(0, random.Next(1, 8)).Select(_ => string.Join(delimiter, columns.Select(column => random.Pick(column))));
            string path = Write("data.csv", string.Join('\n', lines));
            object[][] commands =
            [
                ["inspect", path],
                ["kmeans", path, "-k", 1, "--threads", 1, "--columns", $"1-{columns.Length}", "-o", At("out.parquet")],
                ["mixed", path, "-k", 1, "--threads", 1, "--imputed", At("out.csv"), "--report", At("out.html")],
            ];
            Assert.All(commands.Select(Run), run => Assert.True(run.ExitCode == 0 || run.Messages.Contains("error: ", StringComparison.Ordinal)));
        });
    }

    private static byte[] Image()
    {
        using var png = new MemoryStream();
        Png.WriteGray16(3, 2, pixel => 1000 + pixel, png);
        return png.ToArray();
    }
}
