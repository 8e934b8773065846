using System.Collections.Immutable;
using System.Text.Json.Serialization;

namespace FastCluster;

/// <summary>The result of <see cref="GaussianMixture"/>. A component may be no row's likeliest, and so have no label.</summary>
public sealed class MixtureResult : CenteredResult
{
    internal MixtureResult(int[] labels, Dataset source, Dataset imputed, MixtureModel model)
        : base(labels, source, imputed, model) { }

    /// <inheritdoc/>
    public override MixtureModel Model => (MixtureModel)base.Model;

    /// <inheritdoc cref="MixtureModel.Priors"/>
    public ImmutableArray<double> Priors => Model.Priors;

    /// <inheritdoc cref="MixtureModel.Covariances"/>
    public ImmutableArray<double> Covariances => Model.Covariances;

    /// <summary>
    /// Row after row, the chance that it came from each component; empty unless <see cref="GaussianMixture.KeepMemberships"/> was set. An
    /// unlabelled row has the priors.
    /// </summary>
    public ImmutableArray<double> Memberships { get; internal init; }

    /// <summary>The logarithm of the density of each row's known values, which is low for an outlier; NaN for an unlabelled row.</summary>
    [JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
    public ImmutableArray<double> LogDensities { get; internal init; }

    /// <summary>The sum of <see cref="LogDensities"/>, by any weights.</summary>
    public double LogLikelihood { get; internal init; }

    /// <summary>The Bayesian information criterion. Of two fits to the same rows, the lower is the better.</summary>
    public double Bic { get; internal init; }

    /// <summary>The mean log-likelihood before each step.</summary>
    internal ImmutableArray<double> StepLikelihoods { get; init; }
}
