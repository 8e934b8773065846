using System.Runtime.InteropServices;
using CommunityToolkit.HighPerformance;
using FastCluster.Centroid;
using FastCluster.IO;
using static FastCluster.Native.Boundary;

namespace FastCluster.Native;

/// <summary>The functions on a fitted model.</summary>
internal static unsafe class Models
{
    private const string OnlyPlainCenters = "That needs a model of k-means or mean shift, whose clusters are nothing but their centres.";

    [UnmanagedCallersOnly(EntryPoint = "fc_model_shape")]
    public static Status Shape(nint model, nint clusters, nint columns) =>
        Guard((model, clusters, columns), static call =>
            (*NotNull((int*)call.clusters, "clusters"), *NotNull((int*)call.columns, "columns")) = (
                Of(call.model).ClusterCount,
                Of(call.model).ColumnNames.Length
            )
        );

    [UnmanagedCallersOnly(EntryPoint = "fc_model_centers")]
    public static Status Centers(nint model, nint centers) => Guard((model, centers), static call =>
        {
            var rows = Of(call.model).ToCenters() ?? throw new ArgumentException("A model of DBSCAN or HDBSCAN has no centres.");
            rows.CopyTo(new Span<double>(NotNull((double*)call.centers, "centers"), rows.RowCount * rows.ColumnCount));
        });

    [UnmanagedCallersOnly(EntryPoint = "fc_model_predict")]
    public static Status Predict(nint model, nint data, nint labels, nint memberships) => Guard((model, data, labels, memberships), static call =>
        {
            var (model, rows) = (Of(call.model), Read<Rows>(call.data, "data"));
            ScoresOf(model, (double*)call.memberships, distances: null);
            for (int row = 0, width = call.memberships == 0 ? 0 : model.ClusterCount; row < rows.RowCount; row++)
            {
                var degrees = new Span<double>((double*)call.memberships + (long)row * width, width);
                NotNull((int*)call.labels, "labels")[row] =
                    rows.Type == ValueType.Float32
                        ? model.PredictRow(rows.As<float>().Row(row), degrees, row)
                        : model.PredictRow(rows.As<double>().Row(row), degrees, row);
            }
        });

    [UnmanagedCallersOnly(EntryPoint = "fc_predict")]
    public static Status PredictAll(nint workspace, nint model, nint data, nint output) =>
        Guard((workspace, model, data, output), static call =>
        {
            var (model, rows, target) = (Of(call.model), Read<Rows>(call.data, "data"), Read<Output>(call.output, "output"));
            double* wanted = ScoresOf(model, target.Memberships, target.Distances);
            var scores = wanted == null ? default : new Span2D<double>(wanted, rows.RowCount, model.ClusterCount, pitch: 0);
            var (workspace, cancellation) = Cancellable.Begin(call.workspace);
            if (target.LogDensities != null)
            {
                Output.Copy(
                    MixtureModels.Of(call.model).LogDensities(rows.ToDataset(workspace, cancellation), workspace, cancellation),
                    target.LogDensities
                );
            }
            using var lease = Workspace.Enter(workspace, model, null, cancellation);
            if (rows.Type == ValueType.Float32)
                model.PredictRows(rows.As<float>(), target.LabelsOf(rows.RowCount), scores, lease.Scheduler);
            else
                model.PredictRows(rows.As<double>(), target.LabelsOf(rows.RowCount), scores, lease.Scheduler);
        });

    [UnmanagedCallersOnly(EntryPoint = "fc_model_from_centers")]
    public static Status FromCenters(nint like, nint centers, nint model) =>
        Guard((like, centers, model), static call =>
        {
            var like = call.like == 0 ? null : Of(call.like) as CenterModel ?? throw new ArgumentException(OnlyPlainCenters);
            *NotNull((nint*)call.model, "model") = ToHandle(CenterModel.WithCenters(like, Read<Rows>(call.centers, "centers").ToPlainDataset()));
        });

    [UnmanagedCallersOnly(EntryPoint = "fc_model_save")]
    public static Status Save(nint model, nint bytes, nuint capacity, nint length) => Guard((model, bytes, capacity, length), static call =>
        {
            using var saved = new MemoryStream();
            ModelFile.Save(Of(call.model), saved);
            *NotNull((nuint*)call.length, "length") = (nuint)saved.Length;
            if (
                call.bytes != 0
                && !saved.GetBuffer().AsSpan(0, (int)saved.Length).TryCopyTo(new Span<byte>((void*)call.bytes, int.CreateSaturating(call.capacity)))
            )
            {
                throw new ArgumentException($"The model needs {saved.Length} bytes, but the capacity is {call.capacity}.");
            }
        });

    [UnmanagedCallersOnly(EntryPoint = "fc_model_load")]
    public static Status Load(nint bytes, nuint length, nint model) => Guard((bytes, length, model), static call =>
        {
            using var saved = new UnmanagedMemoryStream(NotNull((byte*)call.bytes, "bytes"), (long)call.length);
            *NotNull((nint*)call.model, "model") = ToHandle(ModelFile.Load(saved));
        });

    [UnmanagedCallersOnly(EntryPoint = "fc_model_destroy")]
    public static Status Destroy(nint model) => Guard(model, static handle => Release<ClusterModel>(handle, "model"));

    /// <summary>Whichever of the two the caller wants, if the model has it.</summary>
    private static double* ScoresOf(ClusterModel model, double* memberships, double* distances) =>
        memberships != null && !model.HasMemberships ? throw new ArgumentException("Only a fuzzy model or a mixture has memberships.")
        : distances != null && model is not CenterModel ? throw new ArgumentException(OnlyPlainCenters)
        : memberships != null ? memberships
        : distances;

    private static ClusterModel Of(nint handle) => FromHandle<ClusterModel>(handle, "model");
}
