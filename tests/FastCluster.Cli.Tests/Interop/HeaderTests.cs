using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using FastCluster.Cli.Running;
using FastCluster.Cli.Tests.Support;
using FastCluster.Data;
using FastCluster.Native;

namespace FastCluster.Cli.Tests.Interop;

/// <summary>Holds fastcluster.h to the engine's settings. The Python package reads its structs, defaults and choices from that header.</summary>
public class HeaderTests
{
    private static readonly string Header = Regex.Replace(
        File.ReadAllText(Path.Join(CliTest.Repository, "native-compat/include/fastcluster.h")),
        @"/\*.*?\*/|\\\n",
        "",
        RegexOptions.Singleline
    );

    private static readonly string[][] Enums =
    [
        .. Regex.Matches(Header, @"enum \{(.*?)\}", RegexOptions.Singleline).Select(found => Items(found.Groups[1].Value)),
    ];

    private static readonly OptionLayout[] All = [.. typeof(Layouts).GetFields().Select(field => (OptionLayout)field.GetValue(null)!)];

    public static TheoryData<string> Structs => [.. Regex.Matches(Header, @"\} (fc_\w+_options);").Select(found => found.Groups[1].Value)];

    private static string[] Items(string list) => list.Split(',', StringSplitOptions.TrimEntries);

    private static IEnumerable<(string Name, FieldType Type)> FieldsOf(string name) =>
        from declaration in Regex
            .Match(Header, $@"struct {name} \{{(.*?)\}}", RegexOptions.Singleline)
            .Groups[1]
            .Value.Replace("FC_PARTITION_FIELDS", Regex.Match(Header, "#define FC_PARTITION_FIELDS(.*)").Groups[1].Value)
            .Replace("const ", "")
            .Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
        let parts = declaration.Split(' ', 2)
        from field in Items(parts[1])
        select (
            field.TrimStart('*'),
            field.StartsWith('*') ? FieldType.Pointer
            : parts[0] == "double" ? FieldType.Double
            : parts[0] == "int64_t" ? FieldType.Int64
            : FieldType.Int32
        );

    private static double NumberOf(string word) =>
        word switch
        {
            "NULL" => 0,
            "INT32_MAX" => int.MaxValue,
            ['F', 'C', ..] => Enums.Max(members => Array.IndexOf(members, word)),
            _ => double.Parse(word, CultureInfo.InvariantCulture),
        };

    [Theory]
    [MemberData(nameof(Structs))]
    public void A_struct_has_a_field_for_every_setting_with_its_default_and_its_choices(string name)
    {
        var layout = All.Single(layout => layout.Name == name);
        Assert.Equal(FieldsOf(name).Skip(1), layout.Fields.Select(field => (field.Name, field.Type)));
        Assert.Equal(
            layout.Usual.Settings.Select(setting => setting.Name).Order(),
            layout.Fields.Select(field => field.Setting?.Name).OfType<string>().Order()
        );

        string[] initial = Items(Regex.Match(Header, $@"#define {name.ToUpperInvariant()}_INIT\s+\{{(.*)\}}").Groups[1].Value)[1..];
        Assert.Equal(layout.Fields.Length, initial.Length);
        foreach (var (field, word) in layout.Fields.Zip(initial))
        {
            var setting = layout.Usual.Settings.SingleOrDefault(setting =>
                (setting.Name, setting.Part) == (field.Setting?.Name, field.Setting?.Part)
            );
            Assert.Equal(field.Unset ?? setting?.DefaultNumber ?? 0, NumberOf(word));
            if (setting?.Rule.Kind == ValueKind.Choice)
            {
                // k-means takes only the first of the metrics.
                var spelled = Enums
                    .Single(members => members.Contains(word))
                    .Select(member => member.Split('_', 3)[2].Replace('_', '-').ToLowerInvariant());
                Assert.Equal(setting.Rule.Choices.Select(Options.Spelling), setting == KMeans.Own.Metric ? spelled.Take(2) : spelled);
            }
        }

        // Padding at the end would be counted in the size, and so be taken for a later field. Later fields start as zero.
        Assert.Equal(0, layout.Bytes % sizeof(long));
        Assert.All(
            Enumerable.Range(0, initial.Length).Where(at => new OptionLayout(name, layout.Usual, 0, layout.Fields[..at]).Bytes >= layout.FirstBytes),
            at => Assert.Equal(0, NumberOf(initial[at]))
        );
    }

    [Fact]
    public void An_older_struct_is_read_with_zeros_and_written_only_as_far_as_it_goes()
    {
        byte[] memory = GC.AllocateArray<byte>(24, pinned: true);
        ((byte[])[8, 0, 0, 0, 5, 0, 0, 0, .. Enumerable.Repeat((byte)9, 16)]).CopyTo(memory, 0);
        nint pointer = Marshal.UnsafeAddrOfPinnedArrayElement(memory, 0);

        Assert.Equal(new Grown(8, 5, 0), Boundary.Read<Grown>(pointer, "it"));
        Boundary.Write(new Grown(8, 6, -1), pointer, "it");
        Assert.Equal([8, 0, 0, 0, 6, 0, 0, 0, 9], memory[..9]);

        memory[0] = 24;
        Assert.Contains("does not have", Assert.Throws<ArgumentException>(() => Boundary.Read<Grown>(pointer, "it")).Message);
        memory[0] = 4;
        Assert.Contains("at least 8", Assert.Throws<ArgumentException>(() => Boundary.Read<Grown>(pointer, "it")).Message);
    }

    private readonly record struct Grown(uint Size, int First, long Later) : ISized
    {
        public static int FirstBytes => 8;
    }
}
