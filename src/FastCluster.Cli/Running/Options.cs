using System.CommandLine;
using System.Globalization;
using FastCluster.Data;

namespace FastCluster.Cli.Running;

/// <summary>Options that check their own values, and name the rule when one is refused.</summary>
internal static class Options
{
    public static Option<string?> Text(string name, string valueName, string description, params string[] aliases) =>
        new(name, aliases) { Description = description, HelpName = valueName };

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<bool> Json() => Flag("--json", "Print one JSON object in place of the summary.");

    public static Option<int?> Seed() => Count("--seed", "The seed of every random choice. [default: 0]", least: 0);

    public static Option<double?> Positive(string name, string description) => Number(name, description, Rule.Positive);

    public static Option<double?> Number(string name, string description, string words, Func<double, bool> allows) =>
        Number(name, description, new(ValueKind.Number, words, allows));

    public static Option<double?> Number(string name, string description, Rule rule) =>
        Parsed<double?>(name, "number", description, rule.ForText, text =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) && rule.Allows(value)
                ? value
                : null
        );

    public static Option<int?> Count(string name, string description, int least = 1, int most = int.MaxValue)
    {
        var rule = most == int.MaxValue ? Rule.AtLeast(least) : Rule.Between(least, most);
        return Parsed(name, "n", description, rule.ForText, text => ParseWhole(text, rule));
    }

    /// <summary>Numbers with commas between them. The parser gives one that was left out as an empty list.</summary>
    public static Option<double[]?> List(string name, string description, string words, Func<double, bool> allows) =>
        Parsed<double[]?>(name, "list", description, $"a list of {words}", text =>
            ParseNumbers(text) is var values && Array.TrueForAll(values, value => allows(value)) ? values : null
        );

    /// <summary>The items of a list, with NaN for one that is not a number.</summary>
    public static double[] ParseNumbers(string list) =>
        Array.ConvertAll(list.Split(','), word =>
            double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN
        );

    public static int? ParseWhole(string text, Rule rule) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int value) && rule.Allows(value) ? value : null;

    /// <summary>An enum's members, spelled as <see cref="Spelling(Enum)"/> has them.</summary>
    public static Option<TEnum?> Choice<TEnum>(string name, string description)
        where TEnum : struct, Enum
    {
        var members = Enum.GetValues<TEnum>().ToDictionary(member => Spelling(member), StringComparer.OrdinalIgnoreCase);
        return Parsed<TEnum?>(name, string.Join('|', members.Keys), description, $"one of {string.Join(", ", members.Keys)}", text =>
            members.TryGetValue(text, out var member) ? member : null
        );
    }

    public static string Spelling(Enum member) => Spelling(member.ToString());

    public static string Spelling(string member) => Rule.Spelling(member);

    /// <summary>
    /// An option whose <paramref name="parse"/> gives null for a value that breaks the <paramref name="rule"/>. A
    /// <paramref name="valueName"/> with bars in it lists the choices.
    /// </summary>
    public static Option<T> Parsed<T>(string name, string valueName, string description, string rule, Func<string, T> parse)
    {
        var option = new Option<T>(name)
        {
            Description = description,
            HelpName = valueName,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                var value = parse(result.Tokens[0].Value);
                if (value is null)
                    result.AddError($"{name} must be {rule}, not '{result.Tokens[0].Value}'.");
                return value;
            },
        };
        option.CompletionSources.Clear();
        option.CompletionSources.Add(valueName.Contains('|') ? valueName.Split('|') : []);
        return option;
    }

    public static void AddAll(this Command command, IEnumerable<Option> options)
    {
        foreach (var option in options)
            command.Add(option);
    }
}
