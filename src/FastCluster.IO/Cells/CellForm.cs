namespace FastCluster.IO.Cells;

/// <summary>What a cell turned out to be. A column gathers the union over its cells.</summary>
[Flags]
internal enum CellForm
{
    Missing = 0,
    Word = 1,

    /// <summary>A dash: nothing among numbers, but a category among words.</summary>
    Dash = 2,

    /// <summary>A number that shows no decimal mark, and is too short to show whether thousands are separated.</summary>
    Whole = 4,

    /// <summary>A whole number of a thousand or more, with no separator.</summary>
    Ungrouped = 8,

    /// <summary>A number that can only be read with a decimal point.</summary>
    Point = 16,

    /// <summary>A number that can only be read with a decimal comma.</summary>
    Comma = 32,

    /// <summary>Like 1.234, which is also a thousand and more where the decimal mark is a comma.</summary>
    MaybePoint = 64,

    /// <summary>Like 1,234, which is also a thousand and more where the decimal mark is a point.</summary>
    MaybeComma = 128,

    /// <summary>Added to a number's form if it has a currency or a percent sign.</summary>
    Unit = 256,

    Number = Whole | Ungrouped | Point | Comma | MaybePoint | MaybeComma,
}

internal static class CellForms
{
    public static bool HasAny(this CellForm form, CellForm wanted) => (form & wanted) != 0;
}
