using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>What every step of DBSCAN in partitions must know.</summary>
/// <param name="Facts">What the rows are like.</param>
/// <param name="Metric">How far apart two of them are.</param>
/// <param name="Epsilon">In the units of the partitions' points.</param>
/// <param name="MinPoints">What makes a row core.</param>
/// <param name="MinClusterSize">Smaller clusters become noise.</param>
/// <param name="MaxClusterSize">And so do larger ones.</param>
/// <param name="Capacity">The most rows that a step may hold.</param>
internal readonly record struct PartitionRules(
    SurveyFacts Facts, Metric Metric, double Epsilon, int MinPoints, int MinClusterSize, int MaxClusterSize, int Capacity)
{
    public bool LimitsSizes => MinClusterSize > 1 || MaxClusterSize < int.MaxValue;

    /// <summary>Under negative weights, no number of close rows is surely core.</summary>
    public bool MayThin => !Facts.HasNegativeWeights;

    /// <summary>What makes neighbours in the <see cref="SpaceOf"/> the rows.</summary>
    public RadiusPredicate<double> Predicate => Metric.PredicateOf<double>(Epsilon, Facts.Columns);

    /// <summary>No two neighbours are farther apart along any axis of that space, however their distance was rounded.</summary>
    public double HaloWidth => Predicate.Radius * (1 + 1e-9);

    /// <summary>An upper estimate of the scratch memory for each row of a step.</summary>
    public static int BytesPerRow(SurveyFacts facts, Metric metric)
    {
        int values = facts.Columns * (facts.NeedsDoubles ? sizeof(double) : sizeof(float));
        int searched = metric.SearchedColumns(facts.Columns) * sizeof(double);
        int pairs = facts.Columns > CellGrid.MaxDimensions ? 120 : 0;
        return 56 + 2 * values + (metric.IsAngular() ? 3 : 1) * searched + pairs + (facts.HasWeights ? 16 : 0);
    }

    /// <summary>The rows where partitions are cut: as they are, or under an angular metric their unit vectors.</summary>
    public Columns<double> SpaceOf<T>(Columns<T> points, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (Metric.IsAngular())
            return UnitVectors.Of<T, double>(Metric, points, scheduler);
        var space = scheduler.Scratch.RentColumns<double>(points.Rows, points.Count);
        points.CopyAs(space);
        return space;
    }
}
