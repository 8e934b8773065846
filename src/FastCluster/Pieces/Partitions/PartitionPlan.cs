using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Density;
using FastCluster.Fitting;
using FastCluster.Gaps;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>How to turn a piece of the input into points for partitions.</summary>
/// <param name="Rules">What the partitions are clustered by.</param>
/// <param name="Partitioning">Where they are.</param>
/// <param name="Scales">Those of all the rows.</param>
/// <param name="Seed">The seed of the fills.</param>
/// <param name="Donors">A scaled sample to fill gaps from, column after column; empty if none is filled.</param>
internal sealed record PartitionPlan(PartitionRules Rules, Partitioning Partitioning, ColumnScale[] Scales, int Seed, double[] Donors)
{
    /// <summary>Refuses the options that need all the rows at once.</summary>
    public static void Check(Dbscan options)
    {
        DensityChecks.SizesAgree(options.MinClusterSize, options.MaxClusterSize);
        if (options.Missing is not (DbscanMissing.Auto or DbscanMissing.Drop))
            throw new InvalidInputException($"The strategy {options.Missing} needs all the rows in memory at once. Use Auto or Drop.");
        if (options.Cloud != default || options.EpsilonGrowth > 0)
            throw new InvalidInputException("Ground, planes, voxels, ranges, filled depth and a growing eps need all the rows in memory at once.");
    }

    /// <summary>Unless a partitioning is given, it is cut as <see cref="Partitioner.Cut"/> says.</summary>
    public static PartitionPlan For(Dbscan options, Survey survey, int wantedRows, int capacity, Scheduler scheduler, Partitioning? given = null)
    {
        Check(options);
        using var scope = scheduler.Scratch.Open();
        return survey.Facts.NeedsDoubles
            ? For<double>(options, survey, wantedRows, capacity, given, scheduler)
            : For<float>(options, survey, wantedRows, capacity, given, scheduler);
    }

    public static PartitionPlan Read(Mailbox mail) =>
        new(mail.Get<PartitionRules>(), new(mail.GetArray<Cut>()), mail.GetArray<ColumnScale>(), mail.Get<int>(), mail.GetArray<double>());

    public void Write(Mailbox mail)
    {
        mail.Begin();
        mail.Put(Rules);
        mail.PutList(Partitioning.Cuts);
        mail.PutList(Scales);
        mail.Put(Seed);
        mail.PutList(Donors);
    }

    /// <summary>A piece's rows, scaled, and filled from adjacent rows or from the nearest donors in the piece and the sample.</summary>
    public Columns<T> PointsOf<T>(Dataset<T> piece, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var points = FitInput<T>.OfPiece(piece, scheduler.Scratch.Copy(Scales), scheduler).Points;
        if (Donors is [] || piece.IncompleteRowCount == 0)
            return points;

        int donors = Donors.Length / points.Count;
        var both = Dataset<T>.In(scheduler.Scratch, points.Rows + donors, points.Count);
        points.CopyTo(both.Values);
        for (int column = 0; column < points.Count; column++)
            TensorPrimitives.ConvertTruncating<double, T>(Donors.AsSpan(column * donors, donors), both.Values[column][points.Rows..]);

        using var scope = scheduler.Scratch.Open();
        var input = FitInput<T>.OfPiece(both.Seal(), scheduler.Scratch.Rent(points.Count, ColumnScale.Identity), scheduler);
        GapFill<T>.Auto(input, FillingBy(Rules, Seed) with { AddedDonors = donors }, scheduler).Points.CopyTo(both.Values);
        return both.Values.Slice(0, points.Rows);
    }

    private static FillOptions FillingBy(PartitionRules rules, int seed) => new(rules.MinPoints, seed, rules.Epsilon, rules.Metric);

    private static PartitionPlan For<T>(Dbscan options, Survey survey, int wantedRows, int capacity, Partitioning? given, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var sample = survey.Sample<T>(options.Scaling, options.Metric, scheduler);
        double unit = 1;
        sample = options.Metric.IsAngular() ? sample : Magnitudes.InUnitsNear(sample, options.Epsilon, out unit, scheduler);
        var rules = new PartitionRules(
            survey.Facts,
            options.Metric,
            options.Epsilon.InUnitsOf(unit),
            options.MinPoints,
            options.MinClusterSize,
            options.MaxClusterSize,
            capacity
        );

        bool fills = options.Missing == DbscanMissing.Auto && survey.Facts.IncompleteRows > 0;
        var points = fills && sample.Mask.IncompleteRows > 0
            ? GapFill<T>.Auto(sample, FillingBy(rules, options.Seed), scheduler).Points
            : sample.Points;
        double meanWeight = sample.Weights.IsEmpty ? 1 : TensorPrimitives.Average<double>(sample.Weights.Values);
        var partitioning = given ?? Partitioner.Cut(rules.SpaceOf(points, scheduler), meanWeight, wantedRows, rules, scheduler);
        return new(rules, partitioning, sample.Scales.Span.ToArray(), options.Seed, fills ? DonorsAmong(sample.Points, scheduler) : []);
    }

    /// <summary>Each piece would fill the incomplete donors anew, so they are kept only where complete ones are few.</summary>
    private static double[] DonorsAmong<T>(Columns<T> sample, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var rows = RowSelection.Complete(sample, scheduler);
        rows = 2 * rows.Length >= sample.Rows ? rows : RowSelection.All(sample.Rows, scheduler.Scratch);
        var donors = scheduler.Scratch.RentPacked<double>(rows.Length, sample.Count);
        sample.GatherAs(rows, donors);
        return donors.Flat.ToArray();
    }
}
