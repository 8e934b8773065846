namespace FastCluster;

/// <summary>How <see cref="DbscanMissing.Auto"/> filled most of the incomplete rows. It chooses from the data alone.</summary>
public enum FillMethod
{
    /// <summary>It did not run: the data was complete, or another strategy was asked for.</summary>
    None,

    /// <summary>Values were copied from similar rows.</summary>
    Donor,

    /// <summary>Values from similar rows were corrected by a regression on how the row differs from those.</summary>
    Regression,

    /// <summary>The rows are in the order of a scan or a recording, so values came from the rows just before and after.</summary>
    RowOrder,
}
