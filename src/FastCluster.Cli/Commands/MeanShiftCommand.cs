using System.CommandLine;
using FastCluster.Cli.Running;

namespace FastCluster.Cli.Commands;

internal sealed class MeanShiftCommand() : Algorithm("meanshift", "Finds a cluster around each peak of the density.", new MeanShift())
{
    public override IEnumerable<Output> Outputs() => [Output.Centers()];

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
                        ["missing"] = Options.Spelling(shift.Missing),
                    },
                Hint = result.ClusterCount == 1 ? "There is only one cluster. For more, try a smaller --bandwidth." : null,
            }
        ).WithSteps();
    }
}
