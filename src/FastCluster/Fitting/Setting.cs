using System.Globalization;
using FastCluster.Data;

namespace FastCluster.Fitting;

/// <summary>
/// The one declaration of an option. The property takes its default and check from here, the tool builds its option from it, and the
/// C library reads its field through it. To those two, every value is a number: see <see cref="Data.Rule"/>.
/// </summary>
/// <param name="Name">Its name in the tool, without the dashes.</param>
/// <param name="Rule">What it may be.</param>
/// <param name="Help">A sentence for the tool's help.</param>
internal abstract record Setting(string Name, Rule Rule, string Help)
{
    /// <summary>What leaving it out means, where the default does not speak for itself.</summary>
    public string? Otherwise { get; init; }

    /// <summary>Where several settings share a name, and the tool takes them as one list: which item this is.</summary>
    public string? Part { get; init; }

    /// <summary>Null if the option is unset by default, or has to be given.</summary>
    public abstract double? DefaultNumber { get; }

    public static Setting<T> Of<TOwner, T>(string name, T byDefault, Rule rule, string help, Func<TOwner, T, TOwner> with)
        where TOwner : Clusterer => new(name, byDefault, rule, help, (clusterer, value) => with((TOwner)clusterer, value));

    /// <summary>A copy of the clusterer with this option set.</summary>
    public abstract Clusterer Apply(Clusterer clusterer, double value);
}

internal sealed record Setting<T>(string Name, T Default, Rule Rule, string Help, Func<Clusterer, T, Clusterer> With) : Setting(Name, Rule, Help)
{
    public override double? DefaultNumber => ToNumber(Default);

    /// <summary>Returns the value, or refuses it under the name of the property that asks.</summary>
    public T Check(T value, [CallerMemberName] string property = "") =>
        ToNumber(value) is not { } number || Rule.Allows(number) ? value : throw Rule.Refuse(property, Rule.Words, value);

    // A boxed int unboxes as any enum over int, and as a nullable int.
    public override Clusterer Apply(Clusterer clusterer, double value) =>
        With(
            clusterer,
            Rule.Kind switch
            {
                ValueKind.Number => (T)(object)value,
                ValueKind.Flag => (T)(object)(value != 0),
                _ => (T)(object)int.CreateSaturating(value),
            }
        );

    private static double? ToNumber(object? value) => value is null ? null : Convert.ToDouble(value, CultureInfo.InvariantCulture);
}
