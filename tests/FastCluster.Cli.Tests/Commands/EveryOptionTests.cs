using System.CommandLine;
using System.Text.RegularExpressions;
using FastCluster.Cli.Tests.Support;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Commands;

/// <summary>Passes every option of every command, and sees it change something. A new option fails here until it has a use below.</summary>
public class EveryOptionTests : CliTest
{
    private const string Camera = "--intrinsics 20,20,6,5", FourFields = "--fields x,y,z,intensity";

    /// <summary>Under an option's name, or under a command and the name where that command needs a use of its own.</summary>
    private static readonly Dictionary<string, Use> Uses = new()
    {
        ["--columns"] = new("x,y"),
        ["--ignore"] = new("y"),
        ["--categorical"] = new("class"),
        ["--numeric"] = new("x,y"),
        ["--truth"] = new("class"),
        ["--weights"] = new("red", "--columns x,y", "colors.csv"),
        ["--metric"] = new("cosine"),
        ["--na"] = new("0"),
        ["--delimiter"] = new(":", File: "colons.csv"),
        ["--decimal"] = new("comma", File: "commas.tsv"),
        ["--header"] = new("no", File: "years.csv"),
        ["--skip-lines"] = new("1", File: "titled.csv"),
        ["--skip-last"] = new("9"),
        ["--sheet"] = new("Second", File: "book.xlsx"),
        ["--dates"] = new("day-first", "--columns x,y,day", "dates.csv"),
        ["inspect --dates"] = new("day-first", File: "dates.csv"),
        ["predict --dates"] = new("month-first", File: "dates.csv", Fit: "kmeans dates.csv -k 3 --columns x,y,day --dates day-first"),
        ["predict --header"] = new("yes", File: "years.csv", Fit: "kmeans years.csv -k 3 --header no"),
        ["predict --skip-lines"] = new("5", File: "years.csv", Fit: "kmeans years.csv -k 3 --header no"),
        ["predict --na"] = new("0", Fit: "kmeans rows.csv -k 3"),
        ["--intrinsics"] = new("20,20,6,5", File: "frame.pgm"),
        ["--depth-scale"] = new("100", Camera, "frame.pgm"),
        ["--color-weight"] = new("50", File: "colors.csv"),
        ["predict --color-weight"] = new("0.01", File: "colors.csv", Fit: "kmeans colors.csv -k 3 --columns x,y --color-weight 500"),
        ["inspect --color-weight"] = new("50", File: "colors.csv", Changes: false),
        ["--where"] = new("x<5"),
        ["--fields"] = new("x,y,z,first,second,third,fourth,fifth", File: "sweep.bin"),
        ["--keep-invalid"] = new("", FourFields, "sweep.bin"),
        ["predict --fields"] = new("x,y,z,first,second,third,fourth,fifth", File: "sweep.bin", Fit: "kmeans sweep.bin -k 3"),
        ["predict --keep-invalid"] = new("", FourFields, "sweep.bin", Fit: $"kmeans sweep.bin -k 3 {FourFields}"),
        ["inspect --keep-invalid"] = new("", Camera, "saturated.pgm"),
        ["--split"] = new("out/part{cluster}.csv"),
        ["--together"] = new("twin.csv", "--labels out/{name}.txt"),
        ["--track"] = new(""),
        ["--row-id"] = new("class", "--track"),
        ["--max-missed"] = new("0", "--track", Changes: null),
        ["--max-step"] = new("1", "--track", Changes: null),
        ["--resume"] = new("model.fcm", "--columns x,y"),
        ["--window"] = new("20"),
        ["--every"] = new("7"),
        ["--time"] = new("class", "--duration 1"),
        ["--duration"] = new("1", "--time class"),
        ["--with-labels"] = new(""),
        ["stream --dates"] = new("day-first", "--time day --duration 9000000", "dates.csv"),
        ["stream --seed"] = new("5", Changes: null),
        ["--max-memory"] = new("1GB", Changes: false),
        ["--threads"] = new("1", Changes: false),
        ["--repeat"] = new("2", Changes: false),
        ["--json"] = new(""),
        ["--output"] = new("out/rows.csv"),
        ["--labels"] = new("out/labels.txt"),
        ["--imputed"] = new("out/filled.csv"),
        ["--centers"] = new("out/centers.csv"),
        ["--memberships"] = new("out/memberships.csv", Fit: "fuzzy rows.csv -k 3 --columns x,y"),
        ["--log-densities"] = new("out/densities.csv", Fit: "mixture rows.csv -k 3 --columns x,y"),
        ["--covariance"] = new("tied"),
        ["--impute"] = new("draw", "--imputed out/filled.csv"),
        ["--added-variance"] = new("2"),
        ["--save-model"] = new("out/model.fcm"),
        ["--report"] = new("out/report.html"),
        ["--scale"] = new("range"),
        ["--seed"] = new("5", "-k 9 --restarts 1 --max-iterations 1"),
        ["dbscan --seed"] = new("5", Changes: null),
        ["hdbscan --seed"] = new("5", Changes: null),
        ["auto --seed"] = new("5", Changes: null),
        ["auto --tree"] = new("out/tree.csv", Changes: null),
        ["auto --scores"] = new("out/scores.csv", Changes: null),
        ["auto --memberships"] = new("out/memberships.csv", Changes: null),
        ["auto --log-densities"] = new("out/densities.csv", Changes: null),
        ["meanshift --seed"] = new("5", Changes: null),
        ["generate --seed"] = new("5"),
        ["--missing"] = new("drop"),
        ["--eps"] = new("0.9"),
        ["--min-points"] = new("9"),
        ["--sequential"] = new("", "--missing li"),
        ["--min-cluster-size"] = new("100"),
        ["--max-cluster-size"] = new("5"),
        ["hdbscan --max-cluster-size"] = new("12"),
        ["--selection"] = new("leaf"),
        ["--selection-eps"] = new("2"),
        ["--allow-single-cluster"] = new("", "--min-cluster-size 60"),
        ["--tree"] = new("out/tree.csv"),
        ["--scores"] = new("out/scores.csv"),
        ["--cut-eps"] = new("1,2"),
        ["--cut-labels"] = new("out/cuts.csv", "--cut-eps 1"),
        ["--remove-plane"] = new("0.5", Camera, "frame.pgm"),
        ["--planes"] = new("2", "--remove-plane 0.1"),
        ["--plane-normal"] = new("1,0,0", "--remove-plane 0.1"),
        ["--remove-ground"] = new(""),
        ["--range"] = new("1,8"),
        ["--eps-growth"] = new("0.9"),
        ["--voxel"] = new("0.3", Camera, "frame.pgm"),
        ["--fill-depth"] = new("", Camera, "frame.pgm"),
        ["-k"] = new("4"),
        ["--init"] = new("start.csv", "--columns x,y --max-iterations 1"),
        ["--bins"] = new("2", "--missing hist-mde"),
        ["--restarts"] = new("1", "-k 15 --seed 7"),
        ["--max-iterations"] = new("1", "--tolerance 0"),
        ["--tolerance"] = new("1000"),
        ["--gap-means"] = new("50,50", "--columns x,y"),
        ["--gap-variances"] = new("9,9", "--columns x,y --gap-means 3,3"),
        // A variance adds the same to the distance from every centre.
        ["kmeans --gap-variances"] = new("9,9", "--columns x,y --gap-means 3,3", Changes: false),
        ["--bandwidth"] = new("2"),
        ["--kernel"] = new("gaussian"),
        ["--seeding"] = new("bins"),
        ["--assign"] = new("climb"),
        ["--model"] = new("gk", "--columns x,y"),
        ["--fuzzifier"] = new("1.5"),
        ["--method"] = new("kprototypes"),
        ["--donor"] = new("sample", "--categorical class,cluster -k 2 --imputed out/filled.csv"),
        ["--categorical-weight"] = new("7", "--categorical class"),
        ["--rate"] = new("0.4"),
        ["--mechanism"] = new("value", "--rate 0.3"),
        ["--trials"] = new("2", "--rate 0.4"),
        ["--predicted"] = new("class"),
        ["--rows"] = new("20"),
        ["--dimensions"] = new("5"),
    };

    public static TheoryData<string> CommandNames => [.. Leaves().Select(leaf => leaf.Name)];

    [Theory]
    [MemberData(nameof(CommandNames))]
    public void Each_option_is_taken_and_has_its_effect(string command)
    {
        WriteInputs();
        string algorithm = command.Split(' ')[^1];
        var ofAlgorithm = Leaves().First(leaf => leaf.Name == algorithm).Options.Select(option => option.Name).ToHashSet();
        Assert.All(Leaves().First(leaf => leaf.Name == command).Options.Select(option => option.Name), option =>
        {
            var use = Uses.GetValueOrDefault($"{algorithm} {option}") ?? Uses.GetValueOrDefault(option);
            Assert.True(use is not null, $"{command} {option} has no use in this test.");
            var (without, with) = (Observe(command, use, option, isGiven: false), Observe(command, use, option, isGiven: true));
            Assert.True(with.Succeeded, $"{option}: {with.Seen}");

            // A ranking need not move with an option whose effect on the clusters is shown under the algorithm's own command.
            if (use.Changes is { } changes && (command == algorithm || !ofAlgorithm.Contains(option)))
                Assert.True(changes == (with.Seen != without.Seen), $"{option} {(changes ? "changed nothing" : "changed the result")}.");
        });
    }

    [Fact]
    public void Every_use_belongs_to_an_option() =>
        Assert.Empty(Uses.Keys.Except(Leaves().SelectMany(leaf =>
            leaf.Options.SelectMany(option => new[] { option.Name, $"{leaf.Name} {option.Name}" }))));

    private static IEnumerable<(string Name, IList<Option> Options)> Leaves() =>
        Application.Commands(new(TextWriter.Null, TextWriter.Null, () => Stream.Null), default).Subcommands
            .Where(command => command.Name != "completion")
            .SelectMany(command =>
            command.Subcommands.Count == 0
                ? [(command.Name, command.Options)]
                : command.Subcommands.Select(inner => ($"{command.Name} {inner.Name}", inner.Options)));

    private (bool Succeeded, string Seen) Observe(string command, Use use, string option, bool isGiven)
    {
        string needed = command switch
        {
            "predict" or "inspect" or "auto" or "dbscan" or "hdbscan" or "meanshift" => "",
            "generate" => "--output out/made.csv",
            "stream" => "--eps 1.5 --window 60 --every 30",
            "score" => use.File switch { "frame.pgm" => "--predicted z", "sweep.bin" => "--predicted 4", "years.csv" => "--predicted 4", _ => "" },
            "evaluate dbscan" or "evaluate hdbscan" or "evaluate meanshift" => "--trials 1",
            _ => command.StartsWith("evaluate", StringComparison.Ordinal) ? "-k 3 --trials 1" : "-k 3",
        };
        var options = new Dictionary<string, string>();
        foreach (Match given in Regex.Matches($"{needed} {(command == "generate" ? "" : "--json")} {use.Context}", @"(-\S+)( [^- ]\S*)?"))
            options[given.Groups[1].Value] = given.Value;
        var known = Leaves().First(leaf => leaf.Name == command).Options.Select(own => own.Name).Where(name => name != option).ToHashSet();
        options = options.Where(given => known.Contains(given.Key)).ToDictionary();
        if (isGiven)
            options[option] = $"{option} {use.Value}";
        if (command == "predict" || option == "--resume")
            Succeed(Words($"{use.Fit} --save-model model.fcm"));

        var outputs = Directory.CreateDirectory(At("out"));
        string operands = command switch { "predict" => $"model.fcm {use.File}", "generate" => "blobs", _ => use.File };
        var run = Run(Words($"{command} {operands} {string.Join(' ', options.Values)}"));
        string files = string.Concat(outputs.GetFiles().OrderBy(file => file.Name).Select(file => file.Name + File.ReadAllText(file.FullName)));
        outputs.Delete(recursive: true);

        // Times vary, and a suggestion only repeats the options.
        string shown = Regex.Replace(run.Output, @"""(seconds|suggestion|auto|command)"":(\{.*?\}|"".*?""|[\d.E-]+)", "");
        return (run.ExitCode == 0, run.ExitCode == 0 ? shown + files : run.Messages);
    }

    private object[] Words(string line) =>
        [.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => Regex.IsMatch(word, @"\.[a-z]+$") ? At(word) : word)];

    private void WriteInputs()
    {
        var random = new Random(1);
        double[][] whole = [.. Enumerable.Range(0, 90).Select(row => new[]
        {
            Math.Round(4 * (row % 3) + random.Normal(), 3), Math.Round(6 * (row % 3 % 2) + random.Normal(), 3), row % 3, random.Next(3),
        })];
        double[][] rows = whole.WithHoles(0.08, random);
        const string Header = "x,y,class,cluster";
        string text = Csv(rows, Header);
        string Extended(string names, Func<int, string> cells) =>
            $"{Header},{names}\n" + string.Concat(Csv(rows).Split('\n')[..^1].Select((line, row) => $"{line},{cells(row)}\n"));

        Write("rows.csv", text);
        Write("twin.csv", text);
        Write("colons.csv", text.Replace(',', ':'));
        Write("commas.tsv", $"{Header}\n".Replace(',', '\t')
            + string.Concat(whole.Select((row, at) => $"{1 + at % 9},{100 + at}\t{row[2]}\t{row[2]}\t{row[3]}\n")));
        Write("years.csv", Csv(rows, "2019,2020,2021,2022"));
        Write("titled.csv", "made,by,our,lab\n" + text);
        Write("dates.csv", Extended("day", row => $"{1 + row % 12}/{1 + row % 5}/2020"));
        Write("colors.csv", Extended("red,green,blue", _ => $"{random.Next(256)},{random.Next(256)},0"));
        Write("sweep.bin", Bytes.Little([.. whole.SelectMany((row, at) => row.Select((value, column) => at < 4 && column < 3 ? 0 : (float)value))]));
        Write("saturated.pgm", "P2 2 1 65535 1000 65535");
        Write("start.csv", "x,y\n0,0\n0,1\n1,0\n");
        Write("book.xlsx", WorkbookFiles.Of(("First", ["a", "b"]), ("Second", Csv(whole, Header).Replace(',', '|').Split('\n'))));
        Write("frame.pgm", "P2\n12 10\n9000\n"
            + string.Join(' ', Enumerable.Range(0, 120).Select(pixel => pixel == 40 ? 0 : 1000 + 500 * (pixel / 60))));
    }

    /// <param name="Value">What follows the option.</param>
    /// <param name="Context">Other options that it needs.</param>
    /// <param name="File">The input.</param>
    /// <param name="Fit">For predict, the command that makes the model.</param>
    /// <param name="Changes">Whether the result must change or must not; null where chance decides.</param>
    private sealed record Use(
        string Value, string Context = "", string File = "rows.csv", string Fit = "kmeans rows.csv -k 3 --columns x,y", bool? Changes = true);
}
