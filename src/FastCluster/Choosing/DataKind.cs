namespace FastCluster;

/// <summary>What the rows of a data set are, which their values alone may not show.</summary>
public enum DataKind
{
    /// <summary>Any table.</summary>
    Table,

    /// <summary>A latitude and a longitude, in degrees.</summary>
    Places,

    /// <summary>A scan, whose first three columns are x, y and z.</summary>
    Cloud,
}
