using FastCluster.Clouds;
using FastCluster.Data;
using FastCluster.Density;
using FastCluster.Gaps;

namespace FastCluster.Choosing;

/// <summary>Chooses the ground or the plane, and the eps, that cut a scan into objects.</summary>
internal sealed class CloudChoice(Trials trials)
{
    private const int SampleRows = 8192, MostDoublings = 5;

    /// <summary>A plane is a floor or a table if it has this share of the points, and is whole once twice the distance adds under this.</summary>
    private const double LeastPlaneShare = 0.2, LeastGrowth = 1.15;

    /// <summary>A plane with this share is the scan itself, and would leave nothing to cluster.</summary>
    private const double MostPlaneShare = 0.99;

    /// <summary>A scan is taken to be outdoors, and in metres, if four fifths of its points span this much both ways, and less in height.</summary>
    private const double LeastOutdoorSpan = 10;

    /// <summary>An object has at least one point in this many.</summary>
    private const int RarestObject = 5000;

    public AutoChoice Choose()
    {
        trials.Data.RequireNumeric();
        if (trials.Data.ColumnCount < 3)
            throw new InvalidInputException($"A cloud needs x, y and z, but there are only {trials.Data.ColumnCount} columns.");
        var sample = trials.Data.Sample(SampleRows, completeOnly: true);
        var (distance, share) = FindPlane(sample);
        var recipe = trials.Finish(new("dbscan", new Dbscan(epsilon: 1)));
        double ground = GroundShare(sample);
        bool hasGround = ground is >= LeastPlaneShare and < MostPlaneShare && ground * LeastGrowth > share;
        distance = hasGround ? null : distance;
        recipe = distance is null
            ? recipe.With(DensityClusterer.Common.RemoveGround, hasGround)
            : recipe.With(DensityClusterer.Common.PlaneDistance, distance);

        // Distances below the plane's thickness cannot be told from the sensor's noise.
        double epsilon = Math.Max(EpsilonChoice.For((Dbscan)recipe.Clusterer, trials.Data, trials.Workspace, trials.Cancellation), distance ?? 0);
        recipe = recipe.With(Dbscan.Own.Epsilon, epsilon).With(Dbscan.Own.MinClusterSize, Math.Max(1, trials.UsableRows / RarestObject));
        string plane =
            hasGround ? $"first without the ground, which holds {100 * ground:F0}% of the points"
            : distance is null ? "it has no large plane to remove"
            : $"first without the plane that holds {100 * share:F0}% of the points";
        return new(recipe, $"DBSCAN, since this is a point cloud; {plane}.");
    }

    /// <summary>Zero unless the scan is outdoors.</summary>
    private double GroundShare(Dataset sample)
    {
        var data = trials.Data;
        if (data.Camera is not null || Math.Min(SpanOf(sample, 0), SpanOf(sample, 1)) < Math.Max(LeastOutdoorSpan, 2 * SpanOf(sample, 2)))
            return 0;
        using var lease = Workspace.Enter(trials.Workspace, data, null, trials.Cancellation);
        int count = data is Dataset<float> singles
            ? GroundFilter.Count(singles.Values, lease.Scheduler)
            : GroundFilter.Count(((Dataset<double>)data).Values, lease.Scheduler);
        return (double)count / trials.UsableRows;
    }

    /// <summary>The span of the middle four fifths of the values.</summary>
    private static double SpanOf(Dataset sample, int axis)
    {
        double[] sorted = [.. Enumerable.Range(0, sample.RowCount).Select(row => sample[row, axis]).Order()];
        return sorted is [] ? 0 : sorted[sorted.Length * 9 / 10] - sorted[sorted.Length / 10];
    }

    /// <summary>Starts from half the points' spacing, and doubles the distance until the plane stops growing.</summary>
    private (double? Distance, double Share) FindPlane(Dataset sample)
    {
        double[] curve = KDistanceCurve.Of(trials.Data, 5, Metric.Euclidean, Scaling.None, trials.Workspace, trials.Cancellation);
        double distance = curve.Where(spacing => spacing > 0).ToArray() is [_, ..] positive ? positive[positive.Length / 2] / 2 : 0;
        double share = distance > 0 ? PlaneShare(sample, distance) : 0;
        for (int doubling = 0; doubling < MostDoublings && share > 0; doubling++)
        {
            double doubled = PlaneShare(sample, distance *= 2);
            if (doubled < LeastGrowth * share)
                return doubled is >= LeastPlaneShare and < MostPlaneShare ? (KDistanceCurve.RoundedUp(distance), doubled) : (null, 0);
            share = doubled;
        }
        return (null, 0);
    }

    private double PlaneShare(Dataset sample, double distance)
    {
        int[] labels = new int[sample.RowCount];
        new Dbscan(distance) { PlaneDistance = distance, Seed = trials.Seed }.Fit(sample, labels, trials.Workspace, trials.Cancellation);
        return (double)labels.AsSpan().Count(Dbscan.PlaneLabel) / Math.Max(labels.Length, 1);
    }
}
