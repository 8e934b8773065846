using System.Text.RegularExpressions;
using FastCluster.IO.Cells;
using FastCluster.IO.Files;
using FastCluster.IO.Layout;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Text;

/// <summary>An ARFF attribute, and the cell that a sparse row means by leaving it out.</summary>
internal sealed record ArffAttribute(string Name, Declaration Type, string Omitted);

/// <summary>The attributes that an ARFF file declares, and the line of its @data.</summary>
internal sealed partial record ArffHeader(List<ArffAttribute> Attributes, int DataLine)
{
    public static ArffHeader Read(IEnumerable<(int Number, string Text)> lines)
    {
        var attributes = new List<ArffAttribute>();
        long length = 0;
        foreach (var (number, text) in lines)
        {
            if (text.StartsWith("@data", StringComparison.OrdinalIgnoreCase))
                return attributes.Count > 0 ? new(attributes, number) : throw new InvalidInputException("Its header declares no @attribute.");
            if ((length += text.Length) > Limits.LineLength)
                throw new InvalidInputException($"Line {number}: its header is over 16 million characters long, which is the limit.");
            if (text.StartsWith("@relation", StringComparison.OrdinalIgnoreCase))
                continue;

            attributes.Add(Attribute().Match(text) is { Success: true } match
                ? ToAttribute(match)
                : throw new InvalidInputException($"Line {number}: {Quote.Of(text)} is not a numeric, nominal, string or date @attribute."));
            Limits.CheckColumns(attributes.Count);
        }
        throw new InvalidInputException("Its header is truncated or damaged: there is no @data line.");
    }

    public static string[] Split(string text, char delimiter) =>
        TextRecord.Split(text, delimiter, quotes: "'\"", backslashEscapes: true).FirstOrDefault()?.Cells ?? [""];

    private static ArffAttribute ToAttribute(Match match)
    {
        string name = match.Groups["name"].Value.Replace("\\'", "'", StringComparison.Ordinal);
        if (match.Groups["numeric"].Success)
            return new(name, new(ColumnKind.Number, []), "0");
        if (match.Groups["list"] is not { Success: true } list)
            return new(name, new(match.Groups["date"].Success ? ColumnKind.Date : ColumnKind.Text, []), "?");

        string[] categories = Split(list.Value[..(list.Value.LastIndexOf('}') is >= 0 and var end ? end : ^0)], ',');
        return new(name, new(ColumnKind.Text, [.. categories.Where(category => category is not "")]), categories[0]);
    }

    [GeneratedRegex(
        """^@attribute\s+('(?<name>(\\.|[^'\\])*)'|"(?<name>[^"]*)"|(?<name>[^\s{]+)(?=[\s{]))\s*"""
            + @"((?<numeric>numeric|real|integer)\b|\{(?<list>.*)|string\b|(?<date>date)\b)",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Attribute();
}
