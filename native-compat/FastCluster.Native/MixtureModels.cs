using System.Runtime.InteropServices;
using CommunityToolkit.HighPerformance;
using FastCluster.Normals;
using static FastCluster.Native.Boundary;

namespace FastCluster.Native;

/// <summary>The functions on a mixture alone.</summary>
internal static unsafe class MixtureModels
{
    [UnmanagedCallersOnly(EntryPoint = "fc_model_mixture")]
    public static Status Parameters(nint model, nint priors, nint covariances) =>
        Guard((model, priors, covariances), static call =>
        {
            Output.Copy(Of(call.model).Priors, NotNull((double*)call.priors, "priors"));
            Output.Copy(Of(call.model).Covariances, NotNull((double*)call.covariances, "covariances"));
        });

    [UnmanagedCallersOnly(EntryPoint = "fc_model_from_mixture")]
    public static Status Create(nint centers, nint priors, nint covariances, CovarianceKind kind, nint model) =>
        Guard((centers, priors, covariances, kind, model), static call =>
        {
            var means = Read<Rows>(call.centers, "centers").ToPlainDataset();
            int length = Mixture.Length(means.RowCount, means.ColumnCount, call.kind) - means.RowCount * (1 + means.ColumnCount);
            ReadOnlySpan<double> priors = new(NotNull((double*)call.priors, "priors"), means.RowCount),
                covariances = new(NotNull((double*)call.covariances, "covariances"), length);
            *NotNull((nint*)call.model, "model") = ToHandle(MixtureModel.Create(means, priors, covariances, call.kind));
        });

    [UnmanagedCallersOnly(EntryPoint = "fc_impute")]
    public static Status Impute(nint workspace, nint model, nint data, MixtureImputation imputation, int seed, nint imputed) =>
        Guard((workspace, model, data, imputation, seed, imputed), static call =>
        {
            var (workspace, cancellation) = Cancellable.Begin(call.workspace);
            var rows = Read<Rows>(call.data, "data").ToDataset(workspace, cancellation);
            var filled = Of(call.model).Impute(rows, call.imputation, call.seed, workspace, cancellation);
            filled.CopyRowsTo(new Span2D<double>(NotNull((double*)call.imputed, "imputed"), filled.RowCount, filled.ColumnCount, pitch: 0));
        });

    public static MixtureModel Of(nint handle) =>
        FromHandle<ClusterModel>(handle, "model") as MixtureModel ?? throw new ArgumentException("That needs the model of a mixture.");
}
