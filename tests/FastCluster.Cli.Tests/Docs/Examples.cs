using System.Numerics;
using FastCluster.Cli.Tests.Support;
using FastCluster.IO;
using FastCluster.ML;
using FastCluster.Tests.Support;
using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace FastCluster.Cli.Tests.Docs;

/// <summary>The manual's C# examples, word for word, each followed by what it should give.</summary>
public class Examples : CliTest
{
    [Fact]
    public void Clustering_scoring_and_saving()
    {
        var (path, cancellationToken) = (At("model.fcm"), Interruption.Token);

        float[] values = [0, 0, 0, 1, 1, float.NaN, 9, 9, 9, 8, float.NaN, 9];
        var data = Dataset.FromRows<float>(values, columns: 2);
        var result = new Dbscan(epsilon: 2, minPoints: 2).Fit(data);
        Console.WriteLine($"{result.ClusterCount} clusters: {string.Join(' ', result.Labels)}");
        Console.WriteLine(result.Predict([8.5, double.NaN]));
        Assert.Equal([0, 0, 0, 1, 1, 1], result.Labels.ToArray());

        var scores = new Agreement(truth: [0, 0, 0, 1, 1, 1], result.Labels.AsSpan());
        double? silhouette = Silhouette.Score(data, result.Labels.AsSpan());
        Assert.Equal((1, true), (scores.AdjustedRand, silhouette > 0.8));

        HdbscanResult found = new Hdbscan { MinClusterSize = 3 }.Fit(data);
        var coarse = found.LabelsAt(epsilon: 20);
        Assert.Equal((2, 6), (found.ClusterCount, coarse.Count(label => label == 0)));

        MixtureResult mixture = new GaussianMixture(clusters: 2) { Covariance = CovarianceKind.Tied }.Fit(data);
        Dataset filled = mixture.Model.Impute(data, MixtureImputation.Draw);
        Assert.Equal((0, true), (filled.IncompleteRowCount, filled[5, 0] > 5));

        AutoChoice choice = AutoChoice.For(data);
        Console.WriteLine($"{choice.Reason} ({choice.Command})");
        ClusterResult chosen = choice.Clusterer.Fit(data);
        Assert.Equal((false, 0), (choice.HasClusters, chosen.ClusterCount));

        var fuzzy = new FuzzyCMeans(clusters: 2) { Fuzzifier = 1.5 }.Fit(data);
        double[] memberships = new double[2];
        int label = fuzzy.Predict([8.5, double.NaN], memberships);
        Assert.Equal((fuzzy.Labels[3], true), (label, memberships[label] > 0.99));

        var dbscan = new Dbscan(epsilon: 2, minPoints: 2);
        using var workspace = new Workspace(threads: 2);
        int[] labels = new int[values.Length / 2];
        ClusterCounts counts = dbscan.Fit<float>(values, columns: 2, labels, workspace, cancellationToken);
        Assert.Equal(new(2, 0, 0), counts);

        ModelFile.Save(result.Model, path);
        ClusterModel model = ModelFile.Load(path);
        Assert.Equal(1, model.Predict([8.5, double.NaN]));
    }

    [Fact]
    public void Tracking_and_a_window()
    {
        var (dbscan, camera, depth) = (new Dbscan(0.03, 4), Scene.Camera, Scene.Depth());
        using var workspace = new Workspace();
        int[] labels = new int[depth.Length];

        var tracker = new Tracker(maxMissed: 5);
        dbscan.Fit<ushort>(depth, camera, labels, workspace);
        tracker.UpdateFrame<ushort>(depth, camera, labels, workspace);
        foreach (Track track in tracker.Tracks)
            Console.WriteLine($"{track.Id}: {track.Count} points, {track.Velocity.Span[0]} m a frame to the right");
        Assert.Equal(labels.Max() + 1, tracker.Tracks.Length);

        var window = new SlidingWindow(new Dbscan(epsilon: 2, minPoints: 2), columns: 2, maxRows: 100_000);
        window.Add<float>([0, 0, 0, 1, 9, float.NaN]);
        ClusterCounts counts = window.Cluster(workspace, new Tracker());
        Assert.Equal(new(1, 1, 0), counts);

        var (kmeans, batches) = (new KMeans(1), new[] { Dataset.FromRows<double>([0], 1), Dataset.FromRows<double>([4], 1) });
        KMeansResult? last = null;
        foreach (Dataset batch in batches)
            last = kmeans.PartialFit(batch, last?.Model);
        Assert.Equal(2, last!.Centers[0, 0]);
    }

    [Fact]
    public void A_tree_and_a_distance()
    {
        var tree = new KdTree<float>(Dataset.FromRows<float>([0, 0, 3, 4, 9, 9], columns: 2));
        int near = tree.CountWithin([1, float.NaN], radius: 2);
        Assert.Equal(2, near);

        var distance = new MdeDistance(means: [0, 10], variances: [1, 4]);
        double squared = distance.SquaredDistance([0, 7], [1, double.NaN]);
        Assert.Equal(14, squared);
    }

    [Fact]
    public void Weights_and_points()
    {
        var counted = Dataset.FromRows<double>([0, 1, 50], columns: 1).WithWeights([3, 2.5, 1]);
        var dense = new Dbscan(epsilon: 2, minPoints: 5) { Metric = Metric.Manhattan }.Fit(counted);
        Assert.Equal([0, 0, -1], dense.Labels.ToArray());

        var (dbscan, labels) = (new Dbscan(epsilon: 2, minPoints: 2), new int[2]);
        using var workspace = new Workspace();
        Vector3[] points = [new(0, 0, 0), new(0, 0, 9)];
        ColoredPoint[] colored = [new(0, 0, 0, 0xFF0000), new(0, 0, 1, 0x00FF00)];
        dbscan.FitPoints(points, labels, workspace);
        dbscan.FitStructs<ColoredPoint, float>(colored, columns: 3, offset: 0, labels, workspace);
        Assert.Equal([0, 0], labels);
    }

    [Fact]
    public void A_pipeline()
    {
        var frame = DataFrame.LoadCsvFromString("x,y\n0,0\n0,1\n9,9\n9,\n");
        var context = new MLContext();
        Dataset rows = frame.ToDataset("x", "y");
        ITransformer step = context.Cluster(new Dbscan(epsilon: 2, minPoints: 2), ["x", "y"]).Fit(frame);
        IDataView labelled = step.Transform(frame);
        Assert.Equal(1, rows.IncompleteRowCount);
        Assert.Equal([1, 1, 2, 2], labelled.GetColumn<uint>("PredictedLabel"));
    }

    [Fact]
    public void A_frame()
    {
        ushort[] depth = Scene.Depth();

        var camera = new DepthCamera(width: 160, height: 120, fx: 200, fy: 200, cx: 79.5, cy: 59.5);
        var finder = new Dbscan(epsilon: 0.03, minPoints: 4) { PlaneDistance = 0.01, MinClusterSize = 50 };
        using var workspace = new Workspace();
        int[] labels = new int[depth.Length];
        ClusterCounts counts = finder.Fit<ushort>(depth, camera, labels, workspace);
        var objects = finder.Fit(Dataset.FromDepth<ushort>(depth, camera)).Geometry;
        Assert.Equal((2, 1200), (counts.ClusterCount, objects[0].Count));
    }

    [Fact]
    public void Mixed_columns()
    {
        var table = Dataset.FromMixed(
            DatasetColumn.Numeric("mass", [3.1, 3.3, double.NaN, 5.2, 5.5, 5.1]),
            DatasetColumn.Categorical("island", ["north", "north", "north", "south", null, "south"])
        );
        var mixed = new Kcmm(clusters: 2).Fit(table);
        var (category, probability) = mixed.TopCategories(cluster: 0, column: 1)[0];
        int label = mixed.Predict([5.0, mixed.Model.CodeOf(column: 1, "east")]);
        Assert.Equal((mixed.Labels[0] == 0 ? "north" : "south", true, mixed.Labels[3]), (category, probability > 0.5, label));
    }

    private readonly record struct ColoredPoint(float X, float Y, float Z, uint Rgb);
}
