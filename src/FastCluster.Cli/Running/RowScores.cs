using System.CommandLine;
using FastCluster.IO.Tables;

namespace FastCluster.Cli.Running;

/// <summary>The files of memberships and densities, which both a fit and <c>predict</c> write.</summary>
internal static class RowScores
{
    public static Option<string?> MembershipsOption() => Options.Text("--memberships", "file", "Each row's membership of each cluster.");

    public static Table MembershipTable(IReadOnlyList<double> values, int clusters, int[]? ids = null) =>
        new(
            "memberships",
            values.Count / clusters,
            [
                .. Enumerable
                    .Range(0, clusters)
                    .Select(cluster => new NumberColumn<double>(
                        $"cluster{ids?[cluster] ?? cluster}",
                        [.. Enumerable.Range(0, values.Count / clusters).Select(row => values[row * clusters + cluster])]
                    )),
            ]
        );

    public static Option<string?> DensitiesOption() =>
        Options.Text("--log-densities", "file", "The logarithm of a mixture's density at each row, which is low for an outlier.");

    public static Table DensityTable(IReadOnlyList<double> values) =>
        new("densities", values.Count, [new NumberColumn<double>("log_density", [.. values])]);
}
