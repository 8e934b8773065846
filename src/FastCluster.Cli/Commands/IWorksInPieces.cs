using System.CommandLine;
using System.Text.Json.Nodes;
using FastCluster.Pieces;

namespace FastCluster.Cli.Commands;

/// <summary>What a fit in pieces has to show, beside its labels.</summary>
/// <param name="Method">The algorithm and its settings, in words.</param>
/// <param name="Treatment">What was done about incomplete rows, in words.</param>
/// <param name="Details">The algorithm's own fields of the JSON summary.</param>
/// <param name="Model">Null if it would be as large as the data.</param>
internal sealed record PiecewiseOutcome(string Method, string Treatment, JsonObject Details, ClusterModel? Model = null);

/// <summary>An <see cref="Algorithm"/> that takes <c>--max-memory</c>.</summary>
internal interface IWorksInPieces
{
    /// <summary>Whether such a fit has a model, and centres.</summary>
    bool HasModel { get; }

    /// <summary>Refuses to settle from the first piece what would otherwise be settled from all the data.</summary>
    void CheckGiven(ParseResult parsed);

    SpilledFit Begin(Clusterer clusterer, SpillResources resources);

    /// <summary>The fit is the one that it began, and <paramref name="first"/> its first rows.</summary>
    PiecewiseOutcome Describe(Clusterer clusterer, SpilledFit fit, Dataset first);
}
