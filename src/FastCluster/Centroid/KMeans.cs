using System.Numerics;
using FastCluster.Centroid;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Threading;

namespace FastCluster;

/// <summary>k-means. On complete data, from the same starting centres, it takes the steps that scikit-learn's Lloyd algorithm takes.</summary>
public sealed record KMeans : PartitionClusterer
{
    /// <summary>Sets the number of clusters.</summary>
    /// <param name="clusters">The number of clusters to find.</param>
    public KMeans(int clusters)
        : base(clusters) { }

    /// <summary>What to do with rows that lack some values.</summary>
    public KMeansMissing Missing
    {
        get;
        init => field = Own.Missing.Check(value);
    } = Own.Missing.Default;

    /// <summary>The bins of each column's histogram, for <see cref="KMeansMissing.HistMde"/>.</summary>
    public int Bins
    {
        get;
        init => field = Own.Bins.Check(value);
    } = Own.Bins.Default;

    internal override IReadOnlyList<Setting> Settings => Own.All;

    /// <inheritdoc/>
    public override KMeansResult Fit(Dataset data, Workspace? workspace = null, CancellationToken cancellationToken = default) =>
        (KMeansResult)FitAny(data, workspace, cancellationToken);

    internal override Labelling Label<T>(in FitInput<T> input, Span<int> labels, Scheduler scheduler) =>
        new KMeansFit<T>(this, input, labels, scheduler).Centers.Count;

    private protected override ClusterResult Fit<T>(in FitInput<T> input, int[] labels, Scheduler scheduler)
    {
        var fit = new KMeansFit<T>(this, input, labels, scheduler);
        double[] gapValues = Missing is KMeansMissing.Auto or KMeansMissing.Mm or KMeansMissing.Drop ? [] : fit.GapValues.Span.ToArray();
        var model = new CenterModel(input.ToSchema(), fit.Centers.Flat.ToArray(), gapValues, Missing == KMeansMissing.MeanRow);
        var imputed = Missing is KMeansMissing.ColumnMean or KMeansMissing.ColumnMode or KMeansMissing.MeanRow
            ? input.ToImputed((row, column) => labels[row] < 0 ? double.NaN : gapValues[column])
            : input.ToImputed((row, column) => labels[row] < 0 ? double.NaN : fit.Centers[column, labels[row]]);
        return new KMeansResult(labels, input.Mask.BlankRows, imputed, model)
        {
            Inertia = Inertia(input.Points, labels, fit.Centers, scheduler),
            Iterations = fit.Outcome.Iterations,
            Converged = fit.Outcome.Converged,
            Warnings = [.. ShortfallWarnings(model.ClusterCount), .. fit.Rows.RangeWarnings(input.Source, Scaling)],
        };
    }

    private static double Inertia<T>(Columns<T> points, int[] labels, Columns<double> centers, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var sums = scheduler.Scratch.RentColumns<double>(1, Scheduler.ChunkCount(points.Rows, Scheduler.LightGrain));
        scheduler.For(points.Rows, Scheduler.LightGrain, (Points: points, Labels: labels, Centers: centers, Sums: sums), static (ref job, chunk) =>
        {
            double sum = 0;
            for (int column = 0; column < job.Points.Count; column++)
            {
                for (int row = chunk.Start; row < chunk.End; row++)
                {
                    if (
                        job.Labels[row] >= 0
                        && double.CreateTruncating(job.Points[row, column]) - job.Centers[column, job.Labels[row]] is var difference
                    )
                    {
                        sum += double.MaxNumber(difference * difference, 0);
                    }
                }
            }
            job.Sums[0, chunk.Index] = sum;
        });
        return sums.SumColumns()[0];
    }

    internal static class Own
    {
        public static readonly Setting<KMeansMissing> Missing = Setting.Of(
            "missing", KMeansMissing.Auto, Rule.OneOf<KMeansMissing>(), Shared.MissingHelp,
            (KMeans self, KMeansMissing value) => self with { Missing = value }
        );

        public static readonly Setting<int> Bins = Setting.Of(
            "bins", 10, Rule.Between(1, 10_000), "With hist-mde: the bins of each column's histogram.",
            (KMeans self, int value) => self with { Bins = value }
        );

        public static readonly Setting[] All = [Missing, Bins, .. Partition.Common, Partition.Tolerance, Shared.Scaling, Shared.Seed];
    }
}
