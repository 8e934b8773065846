using System.Globalization;
using System.Text.Json;

namespace FastCluster.Data;

internal enum ValueKind
{
    Number,
    Whole,
    Flag,
    Choice,
}

/// <summary>What an option or an argument may be. A flag is tested as 0 or 1, and a choice as its position among the choices.</summary>
/// <param name="Kind">The kind of value.</param>
/// <param name="Words">The rule as it ends the sentence "It must be …".</param>
/// <param name="Allows">The test.</param>
internal sealed record Rule(ValueKind Kind, string Words, Func<double, bool> Allows)
{
    public static readonly Rule Positive = new(ValueKind.Number, "positive and finite", value => value > 0 && double.IsFinite(value))
    {
        ForText = "a positive, finite number",
    };

    public static readonly Rule NotNegative = new(ValueKind.Number, "finite and at least 0", value => value >= 0 && double.IsFinite(value))
    {
        ForText = "a number of at least 0",
    };

    public static readonly Rule Count = AtLeast(1);
    public static readonly Rule AtLeast0 = AtLeast(0);

    public static readonly Rule AnyWhole = new(ValueKind.Whole, "a whole number", _ => true);

    public static readonly Rule Flag = new(ValueKind.Flag, "true or false", _ => true);

    /// <summary>The names of an enum's members, whose values run from 0.</summary>
    public string[] Choices { get; private init; } = [];

    /// <summary>The rule for a value that is typed, and so may not even be of the right kind.</summary>
    public string ForText { get; private init; } = Words;

    public static Rule AtLeast(int least) =>
        new(ValueKind.Whole, $"at least {least}", value => value >= least) { ForText = $"a whole number of at least {least}" };

    public static Rule Between(int least, int most) =>
        new(ValueKind.Whole, $"from {least} to {most}", value => value >= least && value <= most)
        {
            ForText = $"a whole number from {least} to {most}",
        };

    public static Rule OneOf<TEnum>()
        where TEnum : struct, Enum => OneOf(Enum.GetNames<TEnum>());

    /// <summary>The first few members of an enum.</summary>
    public static Rule OneOf(string[] names) =>
        new(ValueKind.Choice, $"one of {string.Join(", ", names)}", value => value >= 0 && value < names.Length) { Choices = names };

    /// <summary>How a member of an enum is written on the command line and in JSON.</summary>
    public static string Spelling(string member) =>
        member is "ZScore" or "KPrototypes" ? member.ToLowerInvariant() : JsonNamingPolicy.KebabCaseLower.ConvertName(member);

    public static ArgumentOutOfRangeException Refuse(string name, string words, object? value) =>
        new(name, string.Create(CultureInfo.InvariantCulture, $"{name} must be {words}, not {value}."));

    public double Check(double value, string name) => Allows(value) ? value : throw Refuse(name, Words, value);

    public int Check(int value, string name) => Allows(value) ? value : throw Refuse(name, Words, value);
}
