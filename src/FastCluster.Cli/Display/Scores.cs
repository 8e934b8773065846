using System.Text.Json.Nodes;

namespace FastCluster.Cli.Display;

/// <summary>Quality measures under the names that the command line gives them.</summary>
internal static class Scores
{
    public static JsonObject ToJson(Agreement? agreement) =>
        agreement is null
            ? []
            : new()
            {
                ["rand"] = agreement.Rand,
                ["ari"] = agreement.AdjustedRand,
                ["nmi"] = agreement.NormalizedMutualInformation,
                ["nmi_geometric"] = agreement.GeometricMutualInformation,
                ["ami"] = agreement.AdjustedMutualInformation,
                ["homogeneity"] = agreement.Homogeneity,
                ["completeness"] = agreement.Completeness,
                ["v_measure"] = agreement.VMeasure,
                ["purity"] = agreement.Purity,
                ["pair_f1"] = agreement.PairF1,
                ["best_match_f1"] = agreement.BestMatchF1,
                ["misclassified"] = agreement.Misclassified,
            };

    public static string InBrief(Agreement agreement) =>
        $"ARI {agreement.AdjustedRand:F3}, NMI {agreement.NormalizedMutualInformation:F3}, purity {agreement.Purity:F3}, {agreement.Misclassified:N0} misclassified";
}
