using System.Collections.Immutable;
using System.Text.Json.Serialization;

namespace FastCluster;

/// <summary>The result of <see cref="FuzzyCMeans"/>. A cluster may be no row's highest, and so have no label.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class FuzzyResult : CenteredResult
{
    internal FuzzyResult(int[] labels, Dataset source, Dataset imputed, FuzzyModel model)
        : base(labels, source, imputed, model)
    {
        var (prototypes, scales) = (model.Prototypes, model.Schema.Scales);
        Priors = [.. prototypes.Priors];
        MissingRates = [.. prototypes.MissingRates.Flat];
        Covariances =
        [
            .. prototypes
                .Covariances.Flat.ToArray()
                .Select((value, at) => value * scales[at % scales.Length].Unit * scales[at / scales.Length % scales.Length].Unit),
        ];
    }

    /// <inheritdoc/>
    public override FuzzyModel Model => (FuzzyModel)base.Model;

    /// <summary>
    /// Row after row, a degree for each cluster; empty unless <see cref="FuzzyCMeans.KeepMemberships"/> was set. An unlabelled row's
    /// are equal.
    /// </summary>
    public ImmutableArray<double> Memberships { get; internal init; }

    /// <summary>Cluster after cluster, a square matrix in the input's units; empty for <see cref="FuzzyVariant.Fcm"/>, which has none.</summary>
    public ImmutableArray<double> Covariances { get; }

    /// <summary>Each cluster's mean membership.</summary>
    public ImmutableArray<double> Priors { get; }

    /// <summary>Cluster after cluster, the share of its membership that lacks each column.</summary>
    public ImmutableArray<double> MissingRates { get; }

    /// <summary>
    /// The sum over rows of Σ uᵐd², in scaled units. For FMLE it is the sum of its logarithms: with m = 2, the negative log-likelihood.
    /// </summary>
    public double Objective { get; internal init; }

    /// <summary>The mean over rows of Σ u²: 1 if every row is wholly in one cluster, and 1/k if all are equally in each.</summary>
    public double PartitionCoefficient { get; internal init; }

    /// <inheritdoc cref="FuzzyModel.Predict(ReadOnlySpan{double}, Span{double})"/>
    public int Predict(ReadOnlySpan<double> row, Span<double> memberships) => Model.Predict(row, memberships);

    /// <inheritdoc cref="FuzzyModel.Predict(ReadOnlySpan{double}, Span{double})"/>
    public int Predict(ReadOnlySpan<float> row, Span<double> memberships) => Model.Predict(row, memberships);
}
