using System.CommandLine;
using FastCluster.Cli.Running;

namespace FastCluster.Cli.Commands;

internal sealed class MeanShiftCommand() : Algorithm("meanshift", "Finds a cluster around each peak of the density.", new MeanShift())
{
    private readonly GapOptions gaps = new();

    public override IEnumerable<Option> Settings => [.. base.Settings, .. gaps.All];

    public override IEnumerable<Output> Outputs() => [Output.Centers()];

    public override Clusterer Configure(FitContext context) =>
        gaps.Read(context, IsStrategy(MeanShiftMissing.MdeNmar, context)) is { } given
            ? (MeanShift)base.Configure(context) with { Missing = MeanShiftMissing.MdeNmar, GapDistribution = given }
            : base.Configure(context);

    public override IEnumerable<(string Name, Clusterer Clusterer)> Strategies(Clusterer clusterer) =>
        from strategy in base.Strategies(clusterer)
        let own = (MeanShift)strategy.Clusterer
        where own.Missing != MeanShiftMissing.MdeNmar || own.GapDistribution is not null
        select (strategy.Name, (Clusterer)(own.Missing == MeanShiftMissing.MdeNmar ? own : own with { GapDistribution = null }));

    public override Outcome Describe(Clusterer clusterer, Outcome outcome, FitContext context)
    {
        var (shift, result) = ((MeanShift)clusterer, (MeanShiftResult)outcome.Result);
        return (
            outcome with
            {
                Method =
                    $"mean shift with a {Options.Spelling(shift.Kernel)} kernel of {(shift.Bandwidth is null ? "estimated " : "")}bandwidth {result.Bandwidth:G6}",
                Treatment = Outcome.TreatmentBy(shift.Missing),
                Details = () =>
                    new()
                    {
                        ["bandwidth"] = result.Bandwidth,
                        ["kernel"] = Options.Spelling(shift.Kernel),
                        ["assign"] = Options.Spelling(shift.Assignment),
                        ["missing"] = Options.Spelling(shift.Missing),
                    },
                Hint = result.ClusterCount == 1 ? "There is only one cluster. For more, try a smaller --bandwidth." : null,
            }
        ).WithSteps();
    }
}
