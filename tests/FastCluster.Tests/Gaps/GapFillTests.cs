using FastCluster.Clouds;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Gaps;
using FastCluster.Tests.Support;
using FastCluster.Threading;

namespace FastCluster.Tests.Gaps;

/// <summary>The steps around a scan serve one that is not DBSCAN, and has no eps.</summary>
public class GapFillTests
{
    [Fact]
    public void Gaps_and_clouds_are_handled_around_any_scan()
    {
        // Two balls above a floor, in no order.
        var random = new Random(1);
        double[][] full = Sample.Rows(1500, 3, (row, column) =>
            row % 5 > 1 ? (column == 2 ? -20 : 40 * random.NextDouble() + 30) : row % 5 * 12 + random.Normal()
        );
        double[][] rows = [.. full.Select((row, at) => at % 5 <= 1 && at % 7 == 0 ? [double.NaN, row[1], row[2]] : row)];
        var data = (Dataset<double>)rows.ToDataset();
        var found = new RowFindings(new int[rows.Length], confidence: new float[rows.Length]);

        using var lease = Workspace.Enter(null, data, null, default);
        var scheduler = lease.Scheduler;
        var input = FitInput<double>.Prepare(data, Scaling.None, Metric.Euclidean, scheduler);
        var gaps = GapFill<double>.Auto(input, new(MinPoints: 5, Seed: 0), new SplitAtSix(), scheduler);
        var cloud = CloudSteps<double>.Apply(new(false, PlaneDistance: 0.1, VoxelSize: 0.5), input, gaps.Points, radius: 1, seed: 0, scheduler);
        var points = cloud.FindingsFor(found, scheduler.Scratch);
        new SplitAtSix().Label(cloud.Points, points.Labels, points.IsCore, scheduler);
        cloud.CarryBack(points, found);
        gaps.Relabel(found, scheduler);

        Assert.Equal(rows.Select((_, row) => row % 5 > 1 ? CloudSteps.PlaneLabel : row % 5), found.Labels.ToArray());
        Assert.InRange(found.Confidence[0], 0.8, 1);
    }

    private readonly struct SplitAtSix : IScan<double>
    {
        public int Label(Columns<double> points, Span<int> labels, Span<bool> isCore, Scheduler scheduler)
        {
            for (int row = 0; row < points.Rows; row++)
                labels[row] = points[row, 0] > 6 ? 1 : 0;
            return 2;
        }
    }
}
