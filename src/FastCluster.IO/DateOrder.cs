namespace FastCluster.IO;

/// <summary>Which comes first in a date such as 03/04/2020.</summary>
public enum DateOrder
{
    /// <summary>The third of April.</summary>
    DayFirst,

    /// <summary>The fourth of March.</summary>
    MonthFirst,
}
