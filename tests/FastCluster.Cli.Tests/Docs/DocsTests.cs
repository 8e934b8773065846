using System.Diagnostics;
using System.Text.RegularExpressions;
using FastCluster.Cli.Tests.Support;

namespace FastCluster.Cli.Tests.Docs;

public class DocsTests : CliTest
{
    private static readonly string[] Pages =
    [
        "README.md",
        .. Directory.GetFiles(Path.Join(Repository, "docs"), "*.md").Select(path => Path.GetRelativePath(Repository, path)),
    ];

    public static TheoryData<string> PageNames => [.. Pages];

    private static string[] Blocks(string page, string language) =>
        [
            .. Regex
                .Matches(File.ReadAllText(Path.Join(Repository, page)), $"```{language}\n(.*?)```", RegexOptions.Singleline)
                .Select(block => block.Groups[1].Value),
        ];

    private static string Squeezed(string code) => Regex.Replace(code, @"//.*|using FastCluster;|\s", "");

    [Fact]
    public void Every_CSharp_example_is_among_those_that_are_run()
    {
        string compiled = Squeezed(File.ReadAllText(Path.Join(Repository, "tests/FastCluster.Cli.Tests/Docs/Examples.cs")));
        string[] shown = [.. Pages.SelectMany(page => Blocks(page, "csharp"))];
        Assert.NotEmpty(shown);
        Assert.All(shown, example => Assert.Contains(Squeezed(example), compiled));
    }

    [Fact]
    public void Each_headline_figure_stands_in_the_report_that_its_row_links_to()
    {
        string readme = File.ReadAllText(Path.Join(Repository, "README.md"));
        string[] rows = Regex.Match(readme, @"## Headline figures.*?\| --- \|\n(.*?)\n\n", RegexOptions.Singleline).Groups[1].Value.Split('\n');
        Assert.All(rows, row =>
        {
            string report = File.ReadAllText(Path.Join(Repository, Regex.Match(row, @"\((perf-reports/.*?)\)").Groups[1].Value));
            string[] figures = [.. Regex.Matches(string.Concat(row.Split('|')[2..]), @"\b\d[\d.,]* \w+").Select(figure => figure.Value)];

            // They are one measurement, so they share a row there too.
            Assert.NotEmpty(figures);
            Assert.Contains(report.Split('\n'), line => figures.All(figure => line.Contains($"| {figure} |", StringComparison.Ordinal)));
        });
    }

    [Theory]
    [MemberData(nameof(PageNames))]
    [Trait("Category", "Process")]
    public void Its_commands_print_what_it_shows_and_its_links_lead_somewhere(string page)
    {
        var printed = new List<string>();
        Directory.CreateDirectory(At("samples"));
        foreach (string sample in Directory.GetFiles(Path.Join(Repository, "samples")))
            File.Copy(sample, At($"samples/{Path.GetFileName(sample)}"));
        foreach (string line in Blocks(page, "sh").SelectMany(block => block.TrimEnd().Split('\n')))
        {
            string arguments = Regex.Match(line, "^(?:fastcluster|dotnet run --project src/FastCluster.Cli --) (.*)").Groups[1].Value;
            var start = ToolProcess.With(Regex.Matches(arguments, "\"[^\"]*\"|\\S+").Select(word => word.Value.Trim('"')));
            start.WorkingDirectory = Folder;
            var run = start.Run();
            Assert.True(run.ExitCode == 0, $"{line}\n{run.Messages}");
            printed.AddRange(run.Output.ReplaceLineEndings("\n").Split('\n'));
        }
        Assert.All(Blocks(page, "text").SelectMany(block => block.TrimEnd().Split('\n')), shown => Assert.Contains(shown, printed));

        var links = Regex.Matches(File.ReadAllText(Path.Join(Repository, page)), @"\]\((?!https:)([^)#]+)").Select(link => link.Groups[1].Value);
        Assert.All(links, link => Assert.True(Path.Exists(Path.Join(Repository, Path.GetDirectoryName(page), link)), link));
    }
}
