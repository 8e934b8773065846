using System.CommandLine;
using System.Text.Json.Nodes;
using FastCluster.Cli.Display;
using FastCluster.Cli.Running;

namespace FastCluster.Cli.Commands;

internal sealed class MixtureCommand()
    : PartitionAlgorithm("mixture", "Fits k normal distributions, and gives each row its chance of each.", new GaussianMixture(1), KCriterion.Bic)
{
    /// <summary>With more columns than this, the JSON does not spell out a diagonal covariance's zeros.</summary>
    private const int MostSpelledColumns = 256;

    private readonly Option<string?> memberships = RowScores.MembershipsOption(),
        densities = RowScores.DensitiesOption();

    public override IEnumerable<Output> Outputs() =>
        [
            .. base.Outputs(),
            Output.Table(memberships, outcome =>
                RowScores.MembershipTable(((MixtureResult)outcome.Result).Memberships, outcome.Result.ClusterCount, outcome.Ids)
            ),
            Output.Table(densities, outcome => RowScores.DensityTable(((MixtureResult)outcome.Result).LogDensities)),
        ];

    public override Outcome Describe(Clusterer clusterer, Outcome outcome, FitContext context)
    {
        var (mixture, result) = ((GaussianMixture)clusterer, (MixtureResult)outcome.Result);
        return WithRun(
            outcome with
            {
                Method =
                    $"a mixture with k {mixture.Clusters} and {Options.Spelling(mixture.Covariance)} covariances{outcome.Measures}, BIC {result.Bic:G7}",
                Treatment = mixture.Missing == MixtureMissing.Auto ? Outcome.Compared : Outcome.TreatmentBy(mixture.Missing),
                Details = () =>
                    new()
                    {
                        ["k"] = mixture.Clusters,
                        ["covariance"] = Options.Spelling(mixture.Covariance),
                        ["missing"] = Options.Spelling(mixture.Missing),
                        ["priors"] = JsonSummary.Numbers(result.Priors),
                        ["covariances"] = JsonSummary.Array(result.Covariances.Chunk(result.Covariances.Length / mixture.Clusters), own =>
                            ToJson(own, result.Model)
                        ),
                        ["log_likelihood"] = result.LogLikelihood,
                        ["bic"] = result.Bic,
                    },
            }
        );
    }

    protected override PartitionClusterer Complete(PartitionClusterer clusterer, FitContext context) =>
        (GaussianMixture)clusterer with { KeepMemberships = context.Parsed.GetValue(memberships) is not null };

    private static JsonArray ToJson(double[] covariance, MixtureModel model)
    {
        int columns = model.ColumnNames.Length;
        return !model.Mixture.IsDiagonal ? JsonSummary.Matrix(covariance, columns)
            : columns > MostSpelledColumns ? JsonSummary.Numbers(covariance)
            : JsonSummary.Matrix(covariance.SelectMany((variance, row) => covariance.Select((_, column) => column == row ? variance : 0)), columns);
    }
}
