namespace FastCluster;

/// <summary>What <see cref="KMeans"/> does with a row that lacks some values. On complete data all give the same labels.</summary>
public enum KMeansMissing
{
    /// <summary>Minimises the objective of <see cref="Mm"/> directly: distances and means cover only known values.</summary>
    Auto,

    /// <summary>MM k-means (Beikmohammadi 2022): each step fills a gap from the row's own centre.</summary>
    Mm,

    /// <summary>k-means-MD_E (AbdAllah and Shimshoni 2018): rows go by <see cref="MdeDistance"/>, and a centre is the mean of known values.</summary>
    Mde,

    /// <summary>k-means-HistMD_E: a gap is spread over its column's histogram, and each part goes to its own nearest centre.</summary>
    HistMde,

    /// <summary>A gap gets its column's mean.</summary>
    ColumnMean,

    /// <summary>A gap gets its column's commonest value.</summary>
    ColumnMode,

    /// <summary>The whole row is replaced by the column means.</summary>
    MeanRow,

    /// <summary>The row is left out, and counted as noise.</summary>
    Drop,

    /// <summary>MD_E for values missing at random: a gap's mean is conditional on the row's other values.</summary>
    MdeMar,

    /// <summary>MD_E for values not missing at random: a gap's mean is that of <see cref="KMeans.GapDistribution"/>.</summary>
    MdeNmar,
}
