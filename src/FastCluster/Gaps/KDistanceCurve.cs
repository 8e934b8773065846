using System.Globalization;
using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Gaps;

/// <summary>The sorted distances from a sample of rows to their kth nearest: a row is core when its distance is at most eps.</summary>
internal static class KDistanceCurve
{
    private const int SampleRows = 2000;

    /// <summary>The last of the curve is left out of the search for its knee, since one far outlier would flatten all the rest.</summary>
    private const double KneeSearchShare = 0.995;

    /// <summary>At the knee's very deepest point clusters still fall to pieces, so eps is taken where it has risen to this share.</summary>
    private const double KneeDepth = 0.8;

    public static double[] Of(Dataset data, int minPoints, Metric metric, Scaling scaling, Workspace? workspace, CancellationToken cancellation)
    {
        using var lease = Workspace.Enter(workspace, data, null, cancellation);
        return data is Dataset<float> singles
            ? Of(FitInput<float>.Prepare(singles, scaling, metric, lease.Scheduler), minPoints, metric, lease.Scheduler)
            : Of(FitInput<double>.Prepare((Dataset<double>)data, scaling, metric, lease.Scheduler), minPoints, metric, lease.Scheduler);
    }

    /// <summary>The upper end of the knee, where the curve sags farthest below the line between its ends.</summary>
    public static double Knee(double[] curve)
    {
        curve = [.. curve.Where(distance => distance > 0 && double.IsFinite(distance))];
        if (curve.Length == 0)
            return 1;
        int last = (int)Math.Ceiling((curve.Length - 1) * KneeSearchShare);
        // Dividing by a power of two changes no comparison, and keeps the products finite.
        double unit = Math.ScaleB(1, Math.ILogB(curve[last]));
        double Sag(int at) => (curve[last] - curve[0]) / unit * at - (curve[at] - curve[0]) / unit * last;
        var upperHalf = Enumerable.Range(last / 2, last - last / 2 + 1);
        double deepest = upperHalf.Max(Sag);
        int knee = upperHalf.Last(at => Sag(at) >= Math.Min(deepest, KneeDepth * deepest));
        return RoundedUp(curve[knee]);
    }

    /// <summary>To three digits, or as many as keep it under a bound: short enough to retype, and clear of a lattice's ties.</summary>
    public static double RoundedUp(double distance, double below = double.PositiveInfinity)
    {
        for (int digits = 3; digits <= 9 && distance is >= 1e-290 and <= 1e300; digits++)
        {
            int exponent = (int)Math.Floor(Math.Log10(distance)) + 1 - digits;
            string text = FormattableString.Invariant($"{Math.Floor(distance / Math.Pow(10, exponent) + 1.001)}e{exponent}");
            if (double.Parse(text, CultureInfo.InvariantCulture) is var rounded && rounded < below)
                return rounded;
        }
        return distance;
    }

    public static double[] Of<T>(FitInput<T> input, int minPoints, Metric metric, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var scope = scheduler.Scratch.Open();
        var points = Measurable(input, metric, out double unit, scheduler);
        return Array.ConvertAll(Of(points, RankFor(minPoints, input.Weights), metric, scheduler), distance => distance * unit);
    }

    public static double[] Of<T>(Columns<T> points, int rank, Metric metric, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double[] searched = metric.IsAngular()
            ? Distances(UnitVectors.Of<T, double>(metric, points, scheduler), rank, metric.Norm(), scheduler)
            : Distances(points, rank, metric.Norm(), scheduler);
        return Array.ConvertAll(searched, distance => metric.FromSearched(distance));
    }

    /// <summary>The points with their gaps filled, and divided by <paramref name="unit"/>.</summary>
    public static Columns<T> Measurable<T>(FitInput<T> input, Metric metric, out double unit, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        unit = 1;
        input =
            DonorMetric.ComparesDirections(metric, input.Points.Count) ? input.AsDirections(scheduler)
            : metric.IsAngular() ? input
            : Magnitudes.InOrdinaryUnits(input, out unit, scheduler);
        return GapFill<T>.WithoutRadius(input, scheduler);
    }

    /// <summary>Under weights, it takes as many rows as weigh that much on average.</summary>
    public static int RankFor(double minPoints, RowWeights weights)
    {
        double meanWeight = weights.IsEmpty ? 1 : Math.Max(TensorPrimitives.Average<double>(weights.Values), double.Epsilon);
        return Math.Max(int.CreateSaturating(Math.Ceiling(minPoints / meanWeight)), 2);
    }

    /// <summary>The curve from every point's distance, where those are known already.</summary>
    public static double[] OfCores(ReadOnlySpan<double> cores)
    {
        double[] curve = new double[Math.Min(cores.Length, SampleRows)];
        for (int at = 0; at < curve.Length; at++)
            curve[at] = cores[(int)((long)at * cores.Length / curve.Length)];
        Array.Sort(curve);
        return curve;
    }

    private static double[] Distances<T>(Columns<T> points, int rank, Norm norm, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var rows = RowSelection.Complete(points, scheduler);
        return NeighborDistances.Sorted(points, rows, new Rng(0).Sample(rows, SampleRows, scheduler.Scratch), rank, norm, scheduler);
    }
}
