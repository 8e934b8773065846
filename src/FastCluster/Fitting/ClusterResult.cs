using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace FastCluster;

/// <summary>What every algorithm returns.</summary>
public abstract class ClusterResult
{
    private readonly ClusterCounts counts;

    private protected ClusterResult(int[] labels, Dataset source, Dataset imputed, ClusterModel model, Labelling? found = null)
    {
        Labels = ImmutableCollectionsMarshal.AsImmutableArray(labels);
        counts = ClusterCounts.Of(found ?? model.ClusterCount, labels, source);
        (Imputed, Model) = (imputed, model);
    }

    /// <summary>A label for each row, in the input's order: its cluster, from 0, or −1 for noise and for a row with no value.</summary>
    public ImmutableArray<int> Labels { get; }

    /// <summary>The number of clusters.</summary>
    public int ClusterCount => counts.ClusterCount;

    /// <summary>Rows that have a value but no cluster.</summary>
    public int NoiseCount => counts.NoiseCount;

    /// <summary>Rows that have no value at all.</summary>
    public int BlankCount => counts.BlankCount;

    /// <summary>Rows that a condition or a range left out.</summary>
    public int ExcludedCount => counts.ExcludedCount;

    /// <summary>
    /// The input with its missing values filled, in its own units. Blank rows, and rows that the strategy does not fill, keep their
    /// NaNs.
    /// </summary>
    public Dataset Imputed { get; }

    /// <summary>
    /// How sure each row's label is, from 0 to 1. Fuzzy clustering and mixtures always have one, and DBSCAN and HDBSCAN have one
    /// when their default strategy met incomplete rows; otherwise this is empty.
    /// </summary>
    public ImmutableArray<float> Confidence { get; internal init; } = [];

    /// <summary>Anything about the data or the fit that may make the result misleading, in words for a person.</summary>
    public ImmutableArray<string> Warnings { get; internal init; } = [];

    /// <summary>The part of the result that labels new rows, and can be saved.</summary>
    public virtual ClusterModel Model { get; }

    /// <inheritdoc cref="ClusterModel.Predict(ReadOnlySpan{double})"/>
    public int Predict(ReadOnlySpan<double> row) => Model.Predict(row);

    /// <inheritdoc cref="ClusterModel.Predict(ReadOnlySpan{double})"/>
    public int Predict(ReadOnlySpan<float> row) => Model.Predict(row);
}
