using FastCluster.Choosing;
using FastCluster.Data;

namespace FastCluster;

/// <summary>A method and its options, chosen from the data alone.</summary>
public sealed class AutoChoice
{
    internal AutoChoice(Recipe recipe, string reason, bool hasClusters = true) => (Recipe, Reason, HasClusters) = (recipe, reason, hasClusters);

    /// <summary>What to fit. If the data shows no clusters, it labels every row as noise.</summary>
    public Clusterer Clusterer => Recipe.Clusterer;

    /// <summary>A sentence that says what was chosen and why.</summary>
    public string Reason { get; }

    /// <summary>Whether the data shows any clusters.</summary>
    public bool HasClusters { get; }

    /// <summary>The tool's command and options for the same, such as <c>mixture -k 3 --covariance tied</c>.</summary>
    public string Command => $"{Recipe.Command}{Recipe.Options}";

    internal Recipe Recipe { get; }

    /// <summary>Chooses the scaling, the distance, the method and its parameters.</summary>
    /// <param name="data">The rows, which may lack values and have categories, but no weights.</param>
    /// <param name="kind">What they are. A depth frame is always a cloud.</param>
    /// <param name="seed">The seed of every random choice, here and in the fit.</param>
    /// <param name="workspace">Threads and memory to use; by default, all processors.</param>
    /// <param name="cancellationToken">Ends the work early with <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">The data cannot be clustered.</exception>
    public static AutoChoice For(
        Dataset data,
        DataKind kind = DataKind.Table,
        int seed = 0,
        Workspace? workspace = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        Rule.OneOf<DataKind>().Check((int)kind, nameof(kind));
        if (!data.Weights.IsEmpty)
            throw new InvalidInputException("The rows have weights, which not every method takes. Choose one that does.");
        using var own = workspace is null ? new Workspace() : null;
        var trials = new Trials(data, seed, workspace ?? own!, cancellationToken);
        return kind == DataKind.Cloud || data.Camera is not null ? new CloudChoice(trials).Choose()
            : kind == DataKind.Places ? new TableChoice(trials).ForPlaces()
            : new TableChoice(trials).Choose();
    }
}
