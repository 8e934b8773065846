using System.Globalization;
using System.Text.RegularExpressions;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Binary;

/// <summary>One number in each element of an array.</summary>
/// <param name="Name">Null in a plain array.</param>
/// <param name="Kind">f, i or u.</param>
/// <param name="Size">Its bytes.</param>
/// <param name="Place">The bytes in the element before it.</param>
/// <param name="IsBigEndian">Whether its highest byte comes first.</param>
internal sealed record NpyField(string? Name, char Kind, int Size, int Place, bool IsBigEndian);

/// <summary>The elements of an array: a plain number, or a structure of named ones.</summary>
/// <param name="Fields">The numbers.</param>
/// <param name="Bytes">The length of an element.</param>
/// <param name="Skipped">The names of its other fields.</param>
internal sealed partial record NpyType(List<NpyField> Fields, int Bytes, List<string> Skipped)
{
    public static NpyType Of(string header)
    {
        var type =
            Plain().Match(header) is { Success: true } plain ? Parse([plain])
            : Structure().Match(header) is { Success: true } list ? Parse(Member().Matches(list.Value))
            : null;
        return type is { Fields: [_, ..] }
            ? type
            : throw new InvalidInputException("Its elements are not plain floats or integers. Save it with array.astype(float).");
    }

    private static NpyType Parse(IEnumerable<Match> members)
    {
        (List<NpyField> fields, List<string> skipped, long place) = ([], [], 0);
        foreach (var member in members)
        {
            int Number(string group, int otherwise) =>
                member.Groups[group].Success ? int.Parse(member.Groups[group].ValueSpan, CultureInfo.InvariantCulture) : otherwise;
            var (name, kind, size, count) = (
                member.Groups["name"],
                member.Groups["kind"].Value.Replace('b', 'u')[0],
                Number("size", 0),
                Number("count", 1)
            );
            if (NumberColumn.Supports(kind, size))
            {
                Limits.CheckColumns(fields.Count + count);
                fields.AddRange(
                    Enumerable
                        .Range(0, count)
                        .Select(at => new NpyField(
                            !name.Success ? null
                                : count == 1 ? name.Value
                                : $"{name.Value}[{at}]",
                            kind,
                            size,
                            (int)place + at * size,
                            member.Groups["order"].Value == ">"
                        ))
                );
            }
            else if (name.Value is not "")
            {
                skipped.Add(name.Value);
            }

            // A string's size counts characters of four bytes.
            if ((place += (long)count * size * (kind == 'U' ? 4 : 1)) > Limits.HeaderBytes)
                throw new InvalidInputException($"Its elements are over {Limits.HeaderBytes:N0} bytes long, which is the limit.");
        }
        return new(fields, (int)place, skipped);
    }

    private const string Code = """['"](?<order>[<>|=]?)(?<kind>[fiubcSUVMm])(?<size>[0-9]{1,6})(?:\[\w+\])?['"]""";
    private const string Named = $$"""\(\s*['"](?<name>[^'"]*)['"]\s*,\s*{{Code}}\s*(?:,\s*\(\s*(?<count>[0-9]{1,6})\s*,?\s*\)\s*)?\)""";

    [GeneratedRegex($"""['"]descr['"]\s*:\s*{Code}""")]
    private static partial Regex Plain();

    [GeneratedRegex($"""['"]descr['"]\s*:\s*\[\s*(?:{Named}\s*,?\s*)+\]""")]
    private static partial Regex Structure();

    [GeneratedRegex(Named)]
    private static partial Regex Member();
}
