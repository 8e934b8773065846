using System.Text.RegularExpressions;
using FastCluster.Cli.Tests.Support;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Commands;

/// <summary>Whatever the numbers, a command gives a whole result or one clear error.</summary>
public class DegenerateInputTests : CliTest
{
    [Theory]
    [InlineData("dbscan")]
    [InlineData("hdbscan")]
    [InlineData("auto")]
    [InlineData("mixture -k 2")]
    [InlineData("dbscan --eps 1 --min-points 1 --remove-plane 0.1 --voxel 0.5")]
    [InlineData("dbscan --eps 1 --min-points 1 --eps-growth 0.5 --range 1e-200,1e200")]
    [InlineData("dbscan --eps 1e-200 --missing ci")]
    [InlineData("dbscan --eps 1e200 --missing li --sequential")]
    [InlineData("kmeans -k 2-3")]
    [InlineData("kmeans -k 2 --missing hist-mde")]
    [InlineData("meanshift")]
    [InlineData("meanshift --bandwidth 1e-200 --kernel gaussian --seeding bins")]
    [InlineData("meanshift --bandwidth 1e200 --missing drop")]
    [InlineData("fuzzy -k 2 --model gk --missing weighted-centers")]
    [InlineData("fuzzy -k 2 --model fmle --missing class-specific")]
    [InlineData("mixed -k 2 --categorical 1")]
    public void Extreme_and_tiny_tables_never_crash_or_give_NaN(string command) => Sample.ForSeeds(120, random =>
        {
            double unit = random.Pick(1, 1, 1e-320, 1e-160, 1e-100, 1e19, 1e100, 1e160, 5e307),
                rate = random.Pick(0, 0.3, 0.8);
            double[][] rows = Sample.Rows(random.Pick(0, 1, 2, 5, 40), random.Pick(1, 3, 6), (_, _) =>
                random.NextDouble() < rate ? double.NaN : random.Next(-3, 4) * unit
            );
            string path = Write("data.csv", Csv(rows, string.Join(',', "abcdef".Take(rows.FirstOrDefault()?.Length ?? 2))));
            string[] scaling = command == "auto" ? [] : ["--scale", random.Pick("none", "zscore")];
            var run = Run([
                .. command.Split(' '),
                path,
                .. scaling,
                "--threads",
                1,
                "--report",
                At("report.html"),
                "--save-model",
                At("model.fcm"),
                "--json",
            ]);
            Assert.InRange(run.ExitCode, 0, 1);
            Assert.DoesNotMatch(new Regex("NaN|Infinity"), run.Output + (run.ExitCode == 0 ? run.Messages : ""));
            if (run.ExitCode == 0)
                Succeed("predict", At("model.fcm"), path, "--threads", 1);
            Assert.InRange(Run("inspect", path, "--json").ExitCode, 0, 1);
        });
}
