using FastCluster.Centroid;
using FastCluster.Fitting;
using FastCluster.Gaps;

namespace FastCluster.IO.Models;

/// <summary>What is particular to a saved model of k-means or mean shift.</summary>
internal static class CenterPart
{
    private const string Conditional = "conditional", Weights = "weights";

    /// <summary>Adds its notes, and returns what writes the rest.</summary>
    public static Action<ModelWriter> Prepare(CenterModel model, ModelNotes notes)
    {
        notes.AddList<double>(Conditional, model.Gaps.Conditional);
        notes.AddList<double>(Weights, model.Weights);
        return writer =>
        {
            writer.List<double>(model.Centers);
            writer.List<double>(model.Gaps.ByColumn);
            writer.Value(model.Gaps.ReplacesRow);
            if (model.ModeSeeking is not { Rule: var rule, Points: var points })
                return;
            writer.List([rule.Bandwidth, rule.Tolerance]);
            writer.List([(int)rule.Kernel, rule.MaxSteps, points.RowCount, points.ColumnCount]);
            writer.Points(points);
        };
    }

    public static CenterModel Read(ModelReader reader, Schema schema, int clusters, ModelNotes notes, bool climbs)
    {
        int columns = schema.Names.Length;
        double[] centers = reader.Numbers((long)clusters * columns);
        double[] conditional = notes.TakeNumbers(Conditional, NormalRegression.ParameterCount(columns));
        var gaps = new ModelGaps(reader.Numbers(0, columns), reader.Flag(), conditional);
        double[] weights = notes.TakeNumbers(Weights, centers.Length);
        ModelReader.Require(Array.TrueForAll(weights, weight => weight >= 0), "a negative weight");
        return new CenterModel(schema, centers, gaps, climbs ? ReadLandscape(reader, columns) : null) { Weights = weights };
    }

    private static ModeSeeking ReadLandscape(ModelReader reader, int columns)
    {
        var (numbers, counts) = (reader.Numbers(2), reader.List<int>(4));
        var rule = new ClimbRule(numbers[0], (MeanShiftKernel)counts[0], numbers[1], counts[1]);
        ModelReader.Require(rule.Bandwidth > 0 && Enum.IsDefined(rule.Kernel) && counts[3] - columns is 0 or 1, "an impossible climb");
        var points = reader.Points(counts[2], counts[3]);
        ModelReader.Require(points.Mask.IsComplete, "gaps in the points to climb");
        return ModeSeeking.Create(points, rule);
    }
}
