using System.Numerics;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Centroid;

[Trait("Category", "Vector")]
public class YinyangTests
{
    /// <summary>Centres creep, jump, stand still and land on each other and on rows, and every pass is held to the definition.</summary>
    private static void Follow<T>(Random random)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (int columns, int clusters) = (random.Pick(1, 3, 17, 50), random.Pick(1, 9, 16, 70, 300));
        double[][] complete = random.Next(2) == 0 ? random.Awkward(500, columns) : random.Topics(500, columns, step: 1);
        complete = typeof(T) == typeof(float) ? complete.AsSingles() : complete;
        double[][] rows = [.. complete.WithHoles(random.Pick(0, 0, 0.2), random).Where(row => !row.IsBlank())];
        var data = (Dataset<T>)rows.ToDataset(typeof(T) == typeof(float));
        using var workspace = new Workspace(random.Pick(Sample.ThreadCounts));
        using var lease = Workspace.Enter(workspace, data, null, default);
        var arena = lease.Scheduler.Scratch;
        var (centers, centerRows) = (arena.RentPacked<double>(columns, clusters), arena.RentColumns<double>(clusters, columns));
        for (int center = 0; center < clusters; center++)
            random.Pick(complete).CopyTo(centers[center]);

        var bounds = YinyangBounds<T>.For(data.Values, data.IncompleteRowCount > 0, centers, lease.Scheduler);
        var labels = arena.Rent(rows.Length, -1);
        for (int step = 0; step < 25; step++)
        {
            foreach (int row in bounds.FindMovers(centers, labels, lease.Scheduler))
                labels[row] = bounds.CenterOf(row);
            centers.TransposeTo(centerRows);
            Assert.Equal(rows.Select(row => NearestCenter.Of(row, centerRows)), labels.Span.ToArray());

            double pace = random.Pick(1e-12, 1e-7, 1e-3, 0.02, 0.2);
            for (int center = random.Next(3); center < clusters; center += random.Next(1, 4))
            {
                foreach (ref double value in centers[center])
                    value += pace * random.Normal();
            }
            if (step % 5 == 0)
                (random.Next(2) == 0 ? random.Pick(complete) : centers[random.Next(clusters)]).CopyTo(centers[random.Next(clusters)]);
            labels[step] = random.Next(clusters);
            bounds.Forget(step);
        }
    }

    [Fact]
    public void Floats_keep_their_nearest_centres() => Sample.ForSeeds(40, Follow<float>);

    [Fact]
    public void Doubles_keep_their_nearest_centres() => Sample.ForSeeds(25, Follow<double>);

    /// <summary>The first turns to bounds midway, and the others start with them.</summary>
    [Theory]
    [InlineData(KMeansMissing.Auto, 0, 18, 30)]
    [InlineData(KMeansMissing.Auto, 0.1, 130, 16)]
    [InlineData(KMeansMissing.Mde, 0.1, 130, 16)]
    public void A_long_run_takes_the_steps_of_the_plain_algorithm(KMeansMissing missing, double rate, int columns, int clusters)
    {
        var random = new Random(2);
        double[][] complete = Sample.Rows(3000, columns, (_, column) => random.NextDouble() / (1 + column));
        double[][] starts = complete[..clusters], rows = complete.WithHoles(rate, random);
        int steps = columns * clusters < 2048 ? 28 : 6;
        var result = new KMeans(clusters)
        {
            Missing = missing,
            InitialCenters = starts.ToDataset(),
            MaxIterations = steps,
            Tolerance = 0,
        }.Fit(rows.ToDataset());
        var (centers, labels) = PlainKMeans.Run(rows, starts, missing, steps, bins: 0);
        Assert.Equal(steps, result.Iterations);
        Sample.AssertClose(centers, result.Centers.ToRows(), 1e-9);
        Assert.Equal(labels, result.Labels.ToArray());
    }

    [Fact]
    public void Seeding_for_many_clusters_finds_nearly_all_of_them()
    {
        const int Clusters = 400;
        var data = new Random(4).Blobs(30_000, 8, Clusters, spread: 40).ToDataset(single: true);
        var result = new KMeans(Clusters) { Restarts = 1 }.Fit(data);
        Assert.InRange(
            new Agreement([.. Enumerable.Range(0, data.RowCount).Select(row => row % Clusters)], result.Labels.AsSpan()).AdjustedRand,
            0.98,
            1
        );
    }
}
