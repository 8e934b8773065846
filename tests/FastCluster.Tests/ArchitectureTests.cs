using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace FastCluster.Tests;

/// <summary>The rules of docs/architecture.md, checked on the engine's source.</summary>
public class ArchitectureTests
{
    /// <summary>A folder may use only those before it.</summary>
    private static readonly string[] Layers =
    [
        "Data",
        "Kernels",
        "Threading",
        "Collections",
        "Spatial",
        "Normals",
        "Fitting",
        "Metrics",
        "Clouds",
        "Gaps",
        "Density",
        "Centroid",
        "Fuzzy",
        "Mixed",
        "Mixtures",
        "Choosing",
        "Pieces",
        "Tracking",
    ];

    private static readonly (string Layer, string Name, string Code)[] Files =
    [
        .. Layers.SelectMany(layer =>
            Directory
                .EnumerateFiles(Path.Join(Engine(), layer), "*.cs", SearchOption.AllDirectories)
                .Select(path => (layer, Path.GetFileName(path), Regex.Replace(File.ReadAllText(path), "//.*|\"[^\"\n]*\"", "")))
        ),
    ];

    internal static string Engine() => Beside();

    private static string Beside([CallerFilePath] string here = "") => Path.Join(Path.GetDirectoryName(here), "../../src/FastCluster");

    [Fact]
    public void Every_folder_is_a_layer() =>
        Assert.Equal(Layers.Order(), Directory.GetDirectories(Engine()).Select(Path.GetFileName).Except(["bin", "obj"]).Order());

    [Theory]
    [InlineData("architecture.md")]
    [InlineData("exactness.md")]
    public void Every_name_on_a_page_is_in_the_code(string page)
    {
        string root = Path.Join(Engine(), "../..");
        string[] folders = ["src", "tests", "native-compat"];
        var words = folders
            .SelectMany(folder => Directory.EnumerateFiles(Path.Join(root, folder), "*.cs", SearchOption.AllDirectories))
            .SelectMany(path => Regex.Matches(path + Regex.Replace(File.ReadAllText(path), "//.*", ""), @"[A-Z]\w+").Select(word => word.Value))
            .ToHashSet();
        var names = Regex.Matches(File.ReadAllText(Path.Join(root, "docs", page)), @"`(?:[./]?([A-Z][a-z]\w+|I[A-Z][a-z]\w+))+`");
        Assert.NotEmpty(names);
        Assert.Empty(names.SelectMany(name => name.Groups[1].Captures.Select(part => part.Value)).Except(words));
    }

    [Fact]
    public void Dependencies_point_down()
    {
        // Public types share one namespace, so they are found by name; internal ones by their folder's namespace.
        var upward = Files.SelectMany(file =>
            Layers
                .SkipWhile(layer => layer != file.Layer)
                .Skip(1)
                .SelectMany(above =>
                    Files
                        .Where(other => other.Layer == above)
                        .SelectMany(other =>
                            Regex.Matches(other.Code, @"^public [a-z ]+ (\w+)", RegexOptions.Multiline).Select(type => type.Groups[1].Value)
                        )
                        .Append($"FastCluster.{above}")
                )
                .Where(name => Regex.IsMatch(file.Code, $@"(?<![\w.]){Regex.Escape(name)}\b"))
                .Select(name => $"{file.Name} uses {name}")
        );
        Assert.Empty(upward);
    }

    [Fact]
    public void Only_the_lower_layers_hold_pointers_or_intrinsics() =>
        Assert.Empty(
            Files
                .Where(file => !Layers.Take(5).Contains(file.Layer) && Regex.IsMatch(file.Code, @"\bunsafe\b|Intrinsics|\bVector\d*<"))
                .Select(file => file.Name)
        );

    [Fact]
    public void The_engine_touches_no_file_and_no_console() =>
        Assert.Empty(Files.Where(file => Regex.IsMatch(file.Code, @"\b(File|Directory|Console)\.|GetEnvironmentVariable")).Select(file => file.Name));
}
