using System.Diagnostics;
using System.Reflection;
using System.Text.Json.Nodes;
using FastCluster.Cli.Tests.Support;

namespace FastCluster.Cli.Tests.Commands;

/// <summary>What differs between systems. <c>.ci/platforms</c> runs these on Windows too.</summary>
public class PlatformTests : CliTest
{
    private const string Rows = "größe,高さ\n0,0\n0,1\n9,9\n9,8\n";

    [Fact]
    public void A_pattern_that_the_shell_left_alone_names_its_files_in_order()
    {
        Directory.CreateDirectory(At("north"));
        Directory.CreateDirectory(At("south"));
        foreach (string name in new[] { "south/b.csv", "north/a2.csv", "north/a1.csv", "north/.hidden.csv", "north/a.csvx" })
            Write(name, Rows);
        string[] Read(string pattern) =>
        [
            .. Succeed("kmeans", At(pattern), "-k", 2, "--json").Output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => Path.GetFileName((string)JsonNode.Parse(line)!["file"]!)),
        ];

        Assert.Equal(["a1.csv", "a2.csv", "b.csv"], Read("*/*.csv"));
        Assert.Equal(["a1.csv", "a2.csv"], Read("north/a?.csv"));
        AssertFails(1, ["No file matches", "*.las"], "kmeans", At("west/*.las"), "-k", 2);
    }

    [Fact]
    public void An_input_is_never_overwritten_under_a_name_in_other_case()
    {
        var run = Run("kmeans", Write("data.csv", Rows), "-k", 2, "-o", At("DATA.csv"));
        Assert.Equal((OperatingSystem.IsLinux() ? 0 : 1, Rows), (run.ExitCode, File.ReadAllText(At("data.csv"))));
    }

    [Fact]
    public void An_output_that_another_program_has_open_is_replaced_or_named()
    {
        string[] arguments = ["kmeans", Write("data.csv", Rows), "-k", "2", "-o", Write("out.csv", "old")];
        using (File.Open(At("out.csv"), FileMode.Open, FileAccess.Read, FileShare.Read))
        {
            if (OperatingSystem.IsWindows())
                AssertFails(1, ["out.csv", "open in another program"], arguments);
            else
                Succeed(arguments);
        }
        Assert.StartsWith(OperatingSystem.IsWindows() ? "old" : "größe", File.ReadAllText(At("out.csv")));
        Assert.Equal(2, Directory.GetFiles(Folder).Length);
    }

    [Fact]
    public void An_output_may_be_the_null_device_and_lines_end_alike_everywhere()
    {
        string nowhere = OperatingSystem.IsWindows() ? "NUL" : "/dev/null";
        Succeed("kmeans", Write("data.csv", Rows), "-k", 2, "--labels", nowhere, "-o", At("out.csv"), "--centers", At("centers.tsv"));
        Assert.DoesNotContain('\r', File.ReadAllText(At("out.csv")) + File.ReadAllText(At("centers.tsv")));
    }

    [Fact]
    [Trait("Category", "Process")]
    public void Names_in_any_alphabet_reach_a_pipe_as_UTF8()
    {
        var run = ToolProcess.With("kmeans", Write("données.csv", Rows), "-k", "2", "--columns", "größe,高さ").Run();
        Assert.Contains("données.csv", run.Output);
        Assert.Contains("größe, 高さ", run.Output);
    }

    [Fact]
    public void The_tool_the_header_and_the_wheel_have_one_version()
    {
        string version = typeof(Application).Assembly.GetName().Version!.ToString(3);
        Assert.Contains($"#define FC_VERSION \"{version}\"", File.ReadAllText(Path.Join(Repository, "native-compat/include/fastcluster.h")));
        Assert.Contains($"version = \"{version}\"", File.ReadAllText(Path.Join(Repository, "native-compat/python/pyproject.toml")));
    }

    [Theory]
    [InlineData("fastcluster h", "hdbscan")]
    [InlineData("fastcluster evaluate m", "meanshift mixed mixture")]
    [InlineData("fastcluster dbscan rows.csv --min", "--min-cluster-size --min-points")]
    [InlineData("fastcluster  hdbscan --selection ", "eom leaf")]
    [InlineData("fastcluster kmeans --header ", "no yes")]
    [InlineData("fastcluster completion f", "fish")]
    [InlineData("fastcluster generate bl", "blobs")]
    [InlineData("fastcluster dbscan --json ", "")]
    [InlineData("fastcluster dbscan -o ", "")]
    public void A_line_is_completed_or_left_to_the_shells_files(string line, string words) =>
        Assert.Equal(words, Succeed("completion", "bash", "--line", line).Output.Replace('\n', ' ').TrimEnd());
}
