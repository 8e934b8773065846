namespace FastCluster;

/// <summary>What <see cref="MeanShift"/> does with a row that lacks some values.</summary>
public enum MeanShiftMissing
{
    /// <summary>It is compared by <see cref="MdeDistance"/>, so it pulls less the less is known of it (AbdAllah and Shimshoni 2018).</summary>
    Mde,

    /// <summary>A gap gets its column's mean.</summary>
    ColumnMean,

    /// <summary>A gap gets its column's commonest value.</summary>
    ColumnMode,

    /// <summary>The whole row is replaced by the column means.</summary>
    MeanRow,

    /// <summary>The row is left out, and counted as noise.</summary>
    Drop,

    /// <summary>MD_E for values missing at random: a gap's mean and variance are conditional on the row's other values.</summary>
    MdeMar,

    /// <summary>MD_E for values not missing at random: they are those of <see cref="MeanShift.GapDistribution"/>.</summary>
    MdeNmar,
}

/// <summary>Which mode of <see cref="MeanShift"/> a row belongs to.</summary>
public enum MeanShiftAssignment
{
    /// <summary>The nearest, as in scikit-learn.</summary>
    Nearest,

    /// <summary>The one that it climbs to, as in Comaniciu and Meer (2002). Every row climbs, and the model holds them all.</summary>
    Climb,
}

/// <summary>How much a row pulls on a point.</summary>
public enum MeanShiftKernel
{
    /// <summary>Equally within the bandwidth, and not at all beyond.</summary>
    Flat,

    /// <summary>By a normal density whose deviation is the bandwidth, cut off at four deviations.</summary>
    Gaussian,
}

/// <summary>Where <see cref="MeanShift"/> starts to climb.</summary>
public enum MeanShiftSeeding
{
    /// <summary><see cref="All"/> up to 10,000 rows or if every row is to climb, and otherwise <see cref="Bins"/>.</summary>
    Auto,

    /// <summary>From every row.</summary>
    All,

    /// <summary>From each occupied cube of a grid as fine as the bandwidth.</summary>
    Bins,
}
