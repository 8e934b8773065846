using FastCluster.ML;
using FastCluster.Tests.Support;
using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace FastCluster.Cli.Tests.Interop;

public class MLNetTests
{
    private const double Gap = double.NaN;

    private readonly MLContext context = new(seed: 0);

    private static DataFrame Frame() =>
        new(
            new Int32DataFrameColumn("x", [10, 10, 11, 20, 20, null]),
            new SingleDataFrameColumn("y", [0, 1, null, 9, 8, 9]),
            new BooleanDataFrameColumn("flag", [true, true, true, false, null, false]),
            new StringDataFrameColumn("kind", ["a", null, "a", "b", "b", "b"])
        );

    private static uint[] LabelsOf(IDataView view) => [.. view.GetColumn<uint>("PredictedLabel")];

    [Fact]
    public void A_frames_nulls_are_gaps_and_its_text_is_categories()
    {
        var data = Frame().ToDataset();
        Assert.Equal([[10, 0, 1, 0], [10, 1, 1, Gap], [11, Gap, 1, 0], [20, 9, 0, 1], [20, 8, Gap, 1], [Gap, 9, 0, 1]], data.ToRows());
        Assert.Equal(["a", "b"], data.Categories[3]!);
        Assert.Equal(typeof(float), Frame().ToDataset("y").ElementType);
        Assert.Contains("no column 'z'", Assert.Throws<InvalidInputException>(() => Frame().ToDataset("z")).Message);
    }

    [Fact]
    public void A_step_on_a_frame_predicts_through_its_nulls()
    {
        Assert.Equal([1, 1, 1, 2, 2, 2], LabelsOf(context.Cluster(new Dbscan(2, 2), ["x", "y"]).Fit(Frame()).Transform(Frame())));
        uint[] mixed = LabelsOf(context.Cluster(new Kcmm(2), ["x", "kind"]).Fit(Frame()).Transform(Frame()));
        Assert.Equal(1, new Agreement([0, 0, 0, 1, 1, 1], [.. mixed.Select(key => (int)key)]).AdjustedRand);
    }

    [Fact]
    public void A_step_follows_and_feeds_ML_NETs_own_and_serves_a_prediction_engine()
    {
        Point[] points = [new() { X = 0, Weight = 5 }, new() { X = 1, Weight = 1 }, new() { X = 50, Weight = 1 }, new() { X = 100, Weight = 9 }];
        var view = context.Data.LoadFromEnumerable(points);
        var fitted = context.Transforms.Concatenate("Features", "X", "Y")
            .Append(context.Cluster(new Dbscan(2), ["Features"], weightColumn: "Weight"))
            .Append(context.Transforms.Conversion.MapKeyToVector("Indicators", "PredictedLabel"))
            .Fit(view);
        Assert.Equal([1, 1, 0, 2], LabelsOf(fitted.Transform(view)));
        Assert.Equal([0, 1], fitted.Transform(view).GetColumn<float[]>("Indicators").Last());
        using var engine = context.Model.CreatePredictionEngine<Point, Prediction>(fitted);
        Assert.Equal(2u, engine.Predict(new() { X = 99, Y = float.NaN }).PredictedLabel);
        Assert.Contains("ModelFile", Assert.ThrowsAny<Exception>(() => context.Model.Save(fitted, view.Schema, new MemoryStream())).ToString());
    }

    [Fact]
    public void A_fitted_model_is_a_step_too_if_the_columns_suit_it()
    {
        var result = new KMeans(2).Fit(Frame().ToDataset("x", "y"));
        Assert.Equal(
            result.Labels.Select(label => (uint)label + 1),
            LabelsOf(context.Predict(result.Model, "x", "y").Fit(Frame()).Transform(Frame()))
        );
        Assert.Throws<InvalidInputException>(() => context.Predict(result.Model, "x", "kind").Fit(Frame()).Transform(Frame()));
    }

    private sealed class Point
    {
        public float X { get; set; }

        public float Y { get; set; }

        public float Weight { get; set; }
    }

    private sealed class Prediction
    {
        public uint PredictedLabel { get; set; }
    }
}
