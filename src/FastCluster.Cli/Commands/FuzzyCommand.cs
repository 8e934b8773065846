using System.CommandLine;
using FastCluster.Cli.Display;
using FastCluster.Cli.Running;

namespace FastCluster.Cli.Commands;

internal sealed class FuzzyCommand()
    : PartitionAlgorithm("fuzzy", "Gives each row a degree of membership in each of k clusters.", new FuzzyCMeans(1), KCriterion.Silhouette)
{
    private readonly Option<string?> memberships = RowScores.MembershipsOption();

    public override IEnumerable<Output> Outputs() =>
        [
            .. base.Outputs(),
            Output.Table(memberships, outcome =>
                RowScores.MembershipTable(((FuzzyResult)outcome.Result).Memberships, outcome.Result.ClusterCount, outcome.Ids)
            ),
        ];

    public override IEnumerable<(string Name, Clusterer Clusterer)> Strategies(Clusterer clusterer) =>
        base.Strategies(clusterer).Where(strategy => MakesSense((FuzzyCMeans)strategy.Clusterer));

    public override Outcome Describe(Clusterer clusterer, Outcome outcome, FitContext context)
    {
        var (fuzzy, result) = ((FuzzyCMeans)clusterer, (FuzzyResult)outcome.Result);
        int columns = result.Centers.ColumnCount;
        // FCM has no covariances, and may have too many columns to square.
        IEnumerable<double[]> covariances = result.Covariances.IsEmpty ? [] : result.Covariances.Chunk(columns * columns);
        return WithRun(
            outcome with
            {
                Method =
                    $"{Options.Spelling(fuzzy.Variant).ToUpperInvariant()} with k {fuzzy.Clusters} and fuzzifier {fuzzy.Fuzzifier}"
                    + $"{outcome.Measures}, partition coefficient {result.PartitionCoefficient:F3}",
                Treatment = fuzzy.Missing == FuzzyMissing.Available ? Outcome.Compared : Outcome.TreatmentBy(fuzzy.Missing),
                Details = () =>
                    new()
                    {
                        ["k"] = fuzzy.Clusters,
                        ["model"] = Options.Spelling(fuzzy.Variant),
                        ["missing"] = Options.Spelling(fuzzy.Missing),
                        ["fuzzifier"] = fuzzy.Fuzzifier,
                        ["objective"] = result.Objective,
                        ["partition_coefficient"] = result.PartitionCoefficient,
                        ["priors"] = JsonSummary.Array(result.Priors, prior => prior),
                        ["missing_rates"] = JsonSummary.Matrix(result.MissingRates, columns),
                        ["covariances"] = JsonSummary.Array(covariances, matrix => JsonSummary.Matrix(matrix, columns)),
                    },
            }
        );
    }

    protected override PartitionClusterer Complete(PartitionClusterer clusterer, FitContext context)
    {
        var fuzzy = (FuzzyCMeans)clusterer with { KeepMemberships = context.Parsed.GetValue(memberships) is not null };
        return MakesSense(fuzzy)
            ? fuzzy
            : throw new UsageException($"--missing class-specific needs --model fmle, not {Options.Spelling(fuzzy.Variant)}.");
    }

    private static bool MakesSense(FuzzyCMeans fuzzy) => fuzzy.Missing != FuzzyMissing.ClassSpecific || fuzzy.Variant == FuzzyVariant.Fmle;
}
