using System.CommandLine;
using FastCluster.Cli.Commands;
using FastCluster.Cli.Display;
using FastCluster.Data;

namespace FastCluster.Cli.Running;

/// <summary>The distribution of missing values that <c>--missing mde-nmar</c> takes.</summary>
internal sealed class GapOptions
{
    private readonly Option<double[]?> means = Options.List(
        "--gap-means", "With mde-nmar, which it implies: the mean of each column's missing values.", "numbers", double.IsFinite
    );

    private readonly Option<double[]?> variances = Options.List(
        "--gap-variances", "Their variances. [default: 0]", "numbers of at least 0", Rule.NotNegative.Allows
    );

    public IEnumerable<Option> All => [means, variances];

    /// <summary>Null if none was given. <paramref name="isWanted"/> is null if no strategy was.</summary>
    public MdeDistance? Read(FitContext context, bool? isWanted)
    {
        // The parser gives a list that was left out as an empty one.
        double[]? ValueOf(Option<double[]?> option) => context.Parsed.GetValue(option) is [_, ..] values ? values : null;
        var (given, spreads) = (ValueOf(means), ValueOf(variances));
        if (given is null)
            return spreads is not null ? throw new UsageException($"{variances.Name} needs {means.Name}.") : null;
        if (isWanted == false)
            throw new UsageException($"{means.Name} is only for --missing mde-nmar.");

        var names = context.Input.Data.ColumnNames;
        return given.Length == names.Length && (spreads ?? given).Length == names.Length
            ? new MdeDistance(given, spreads ?? new double[given.Length])
            : throw new UsageException($"{means.Name} and {variances.Name} take a number for each of {TextSummary.Listed(names)}.");
    }
}
