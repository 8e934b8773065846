namespace FastCluster.IO.Cells;

/// <summary>What C's libraries print for a number that is not finite. .NET reads none of it.</summary>
internal static class NonFiniteText
{
    /// <summary>Microsoft's spellings, which may have a sign. The older ones may be padded with zeros.</summary>
    private static readonly string[] NotNumbers = ["nan(ind)", "nan(snan)", "1.#IND", "1.#QNAN", "1.#SNAN", "1.#QNB", "1.#IO", "1.#QO"];

    public static double? Parse(ReadOnlySpan<char> text)
    {
        var bare = text.TrimStart("+-").TrimEnd('0');
        if (bare.Equals("inf", StringComparison.OrdinalIgnoreCase) || bare is "1.#INF")
            return text[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
        foreach (string spelling in NotNumbers)
        {
            if (bare.Equals(spelling, StringComparison.OrdinalIgnoreCase))
                return double.NaN;
        }
        return null;
    }
}
