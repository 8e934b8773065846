using System.CommandLine;
using System.Text.Json.Nodes;
using FastCluster.Cli.Display;
using FastCluster.Cli.Running;

namespace FastCluster.Cli.Commands;

internal sealed class MixedCommand()
    : PartitionAlgorithm("mixed", "Splits rows of numbers and categories into k clusters.", new Kcmm(1), KCriterion.Silhouette)
{
    public override Outcome Describe(Clusterer clusterer, Outcome outcome, FitContext context)
    {
        var (kcmm, result, data) = ((Kcmm)clusterer, (KcmmResult)outcome.Result, outcome.Input.Data);
        int[] categorical = [.. Enumerable.Range(0, data.ColumnCount).Where(column => data.Categories[column] is not null)];
        JsonNode Top(int cluster, int column) =>
            new JsonObject(result.TopCategories(cluster, column).Select(entry => KeyValuePair.Create(entry.Category, (JsonNode?)entry.Probability)));
        return WithRun(
            outcome with
            {
                Method =
                    $"{(kcmm.Method == MixedMethod.Kcmm ? "k-CMM" : "k-prototypes")} with k {kcmm.Clusters} on {data.ColumnCount - categorical.Length} numeric and {categorical.Length} categorical columns",
                Treatment = kcmm.Method == MixedMethod.Kcmm ? "filled from related rows" : "filled with means and modes",
                Details = () =>
                    new()
                    {
                        ["k"] = kcmm.Clusters,
                        ["method"] = Options.Spelling(kcmm.Method),
                        ["objective"] = result.Objective,
                        ["categorical_weight"] = result.CategoricalWeight,
                        ["categorical"] = JsonSummary.Array(categorical, column => data.ColumnNames[column]),
                        ["top_categories"] = JsonSummary.Array(Enumerable.Range(0, result.ClusterCount), cluster =>
                            JsonSummary.Array(categorical, column => Top(cluster, column))
                        ),
                    },
            }
        );
    }
}
