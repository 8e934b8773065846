using System.CommandLine;
using FastCluster.Data;
using FastCluster.Fitting;

namespace FastCluster.Cli.Running;

/// <summary>The command-line options of some of the engine's settings. Names, defaults and checks are the settings' own.</summary>
internal sealed class SettingOptions(IEnumerable<Setting> settings)
{
    private readonly List<(Setting Setting, Option Option)> options =
    [
        .. from setting in settings
           group setting by setting.Name into parts
           let option = parts.Count() == 1 ? Create(parts.Single()) : CreateList([.. parts])
           from part in parts
           select (part, option),
    ];

    public IEnumerable<Option> All => options.Select(entry => entry.Option).Distinct();

    /// <summary>Null if it was not given.</summary>
    public double? ValueOf(Setting setting, ParseResult parsed) =>
        options.Find(entry => ReferenceEquals(entry.Setting, setting)).Option switch
        {
            Option<bool> flag => parsed.GetValue(flag) ? 1 : null,
            Option<double[]?> list => parsed.GetValue(list) is [_, ..] values
                ? values[options.FindAll(entry => entry.Option == list).FindIndex(entry => ReferenceEquals(entry.Setting, setting))]
                : null,
            var valued => parsed.GetValue((Option<double?>)valued),
        };

    /// <summary>A copy of the clusterer with every option that was given.</summary>
    public Clusterer Apply(Clusterer clusterer, ParseResult parsed) =>
        options.Aggregate(clusterer, (so, entry) => ValueOf(entry.Setting, parsed) is { } value ? entry.Setting.Apply(so, value) : so);

    /// <summary>One option for several settings of one name, which are not all zero.</summary>
    private static Option<double[]?> CreateList(Setting[] parts)
    {
        string items = string.Join(',', parts.Select(part => part.Part));
        return Options.Parsed<double[]?>(
            $"--{parts[0].Name}",
            items,
            parts[0].Help,
            $"{parts.Length} numbers, {items}, each {parts[0].Rule.Words} and not all 0",
            text =>
                Options.ParseNumbers(text) is var values
                && values.Length == parts.Length
                && values.Any(value => value != 0)
                && parts.Zip(values).All(part => part.First.Rule.Allows(part.Second))
                    ? values
                    : null
        );
    }

    private static Option Create(Setting setting)
    {
        var (name, rule) = ($"--{setting.Name}", setting.Rule);
        if (rule.Kind == ValueKind.Flag)
            return Options.Flag(name, setting.Help);

        string[] choices = [.. rule.Choices.Select(Options.Spelling)];
        string? usual =
            setting.Otherwise ?? (setting.DefaultNumber is not { } number ? null : choices is [] ? $"{number}" : choices[(int)number]);
        string help = usual is null ? setting.Help : $"{setting.Help} [default: {usual}]";
        return rule.Kind switch
        {
            ValueKind.Number => Options.Number(name, help, rule),
            ValueKind.Whole => Options.Parsed<double?>(name, "n", help, rule.ForText, text => Options.ParseWhole(text, rule)),
            _ => Options.Parsed<double?>(name, string.Join('|', choices), help, $"one of {string.Join(", ", choices)}", text =>
                Array.FindIndex(choices, choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase)) is >= 0 and var place ? place : null
            ),
        };
    }
}
