using FastCluster.Pieces;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Pieces;

public class KMeansInPiecesTests
{
    [Fact]
    public void From_the_same_start_it_takes_the_steps_of_a_single_fit() => Sample.ForSeeds(40, random =>
    {
        int columns = random.Pick(2, 3, 9), clusters = random.Pick(1, 4, 11);
        double[][] rows = random.Blobs(2000, columns, 5).Map(value => value + 3);

        // Starts that are far off, or equal, leave clusters empty.
        double[][] starts = [.. rows.Take(clusters).Select(row => random.Next(6) == 0 ? rows[0] : row)];
        var kmeans = new KMeans(clusters)
        {
            InitialCenters = starts.ToDataset(),
            Metric = random.Pick(Metric.Euclidean, Metric.Euclidean, Metric.Cosine),
            Missing = random.Pick(KMeansMissing.Auto, KMeansMissing.Drop),
            Scaling = random.Pick(Scaling.None, Scaling.ZScore),
            Tolerance = random.Pick(0, 1e-4, 1e-2),
            MaxIterations = random.Pick(3, 300),
        };
        var data = rows.WithHoles(random.Pick(0, 0.15), random).ToDataset();
        data = random.Next(2) == 0 ? data : data.WithWeights([.. rows.Select(_ => random.Pick(0, 0.5, 1, 7))]);

        var (labels, state) = InPieces(kmeans, data, new(random.Pick(37, 700), 0, 300));
        var single = kmeans.Fit(data);
        Assert.Equal(single.Labels.ToArray(), labels);
        Assert.Equal((single.Iterations, single.Converged), (state.Progress.Steps, state.Progress.Converged));
        Assert.Equal(1, state.Progress.Inertia / single.Inertia, 9);
        Sample.AssertClose(single.Centers.ToRows(), state.ToModel(data.ColumnNames).ToCenters()!.ToRows(), 1e-9);
    });

    [Fact]
    public void Seeded_from_a_sample_it_finds_the_blobs()
    {
        var data = new Random(1).Blobs(20_000, 3, 8, spread: 30).ToDataset(single: true);
        var (labels, state) = InPieces(new(8), data, new(3000, 0, 500));
        var single = new KMeans(8).Fit(data);
        Assert.Equal(1, state.Progress.Inertia / single.Inertia, 3);
        Assert.Equal(state.ToModel(data.ColumnNames).Predict(data).ToArray(), labels);
    }

    private static (int[] Labels, LloydState State) InPieces(KMeans kmeans, Dataset data, PieceSizes sizes)
    {
        using var workspace = new Workspace(1);
        using var fit = new SpilledKMeans(kmeans, new(workspace, 1 << 26, () => new MemoryStream())) { Sizes = sizes };
        return (Spill.Labels(fit, data), fit.State!);
    }
}
