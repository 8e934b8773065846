using System.Diagnostics;
using System.IO.Compression;
using System.Text.RegularExpressions;
using FastCluster.Cli.Tests.Support;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Formats;

/// <summary>Small files that unpack to a great deal, given to the tool in a process of its own with little memory.</summary>
public class LimitTests : CliTest
{
    private const string Arff = "@relation r\n@attribute a numeric\n@attribute b numeric\n@data\n";

    [Theory]
    [InlineData("line.arff.gz", Arff, "1", "Line 5 is over 16 million characters")]
    [InlineData("empty.arff.gz", Arff, "\n", "empty lines")]
    [InlineData("empty.pcd.gz", "FIELDS x y z\nWIDTH 2\nDATA ascii\n", "\n", "empty lines")]
    [InlineData("line.csv.gz", "", "1,", "Line 1 is over 16 million characters")]
    [InlineData("late.csv.gz", "a,b\n1,2\n", "1", "Line 3 is over 16 million characters")]
    [InlineData("empty.csv.gz", "a,b\n1,2\n", "\n", "empty lines")]
    [InlineData("comments.csv.gz", "a,b\n1,2\n3,4\n", "#\n", "empty lines or comments")]
    [InlineData("rows.csv.gz", "a,b,c,d,e,f,g,h\n", "1,2,3,4,5,6,7,8\n", "does not fit in memory")]
    [Trait("Category", "Process")]
    public void A_bomb_is_refused_by_name_within_the_memory_that_there_is(string name, string head, string repeated, string cause)
    {
        using (var packed = new GZipStream(File.Create(At(name)), CompressionLevel.Fastest))
        {
            packed.Write(Bytes.Text(head));
            byte[] block = Bytes.Text(string.Concat(Enumerable.Repeat(repeated, (1 << 20) / repeated.Length)));
            for (int megabytes = 0; megabytes < 400; megabytes++)
                packed.Write(block);
        }

        var start = ToolProcess.With("inspect", At(name));
        start.Environment["DOTNET_GCHeapHardLimit"] = $"{512 << 20:x}";
        var run = start.Run();
        Assert.Matches($"error: {Regex.Escape(At(name))}: .*{cause}", run.Messages);
        Assert.Equal(1, run.ExitCode);
    }

    [Theory]
    [InlineData(9)]
    [InlineData(2000)]
    public void A_gzip_stream_that_is_cut_short_is_refused(int cut)
    {
        byte[] packed = Bytes.Gzip(Bytes.Text(Csv(new Random(1).Blobs(20_000, 2, 3, 5), "a,b")));
        Assert.Contains("truncated", Refusal("data.csv.gz", packed[..^cut]));
    }
}
