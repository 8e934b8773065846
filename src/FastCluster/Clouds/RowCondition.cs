namespace FastCluster;

/// <summary>How a value must stand to another.</summary>
public enum Comparison
{
    /// <summary>It is below the other.</summary>
    Less,

    /// <summary>It is not above the other.</summary>
    AtMost,

    /// <summary>It is the same.</summary>
    Equal,

    /// <summary>It is not the same, or is missing.</summary>
    NotEqual,

    /// <summary>It is not below the other.</summary>
    AtLeast,

    /// <summary>It is above the other.</summary>
    Greater,
}

/// <summary>What a row must meet to take part in a fit.</summary>
/// <param name="Column">The column to test, from 0.</param>
/// <param name="Comparison">How its value must stand to <paramref name="Value"/>.</param>
/// <param name="Value">In the input's units. For data of floats it is first rounded to one.</param>
public readonly record struct RowCondition(int Column, Comparison Comparison, double Value)
{
    internal bool Holds<T>(T value)
        where T : IFloatingPointIeee754<T>
    {
        T other = T.CreateTruncating(Value);
        return Comparison switch
        {
            Comparison.Less => value < other,
            Comparison.AtMost => value <= other,
            Comparison.Equal => value == other,
            Comparison.NotEqual => value != other,
            Comparison.AtLeast => value >= other,
            _ => value > other,
        };
    }
}
