using System.Runtime.InteropServices;
using System.Text.Unicode;
using static FastCluster.Native.Boundary;

namespace FastCluster.Native;

/// <summary>The functions that cluster, and their workspaces.</summary>
internal static unsafe class Fits
{
    [UnmanagedCallersOnly(EntryPoint = "fc_workspace_create")]
    public static Status CreateWorkspace(int threads, nint* workspace) =>
        Guard((Threads: threads, Target: (nint)workspace), static call =>
            *NotNull((nint*)call.Target, "workspace") = ToHandle(Cancellable.Create(call.Threads))
        );

    [UnmanagedCallersOnly(EntryPoint = "fc_workspace_destroy")]
    public static Status DestroyWorkspace(nint workspace) => Guard(workspace, static handle => Release<Cancellable>(handle, "workspace"));

    [UnmanagedCallersOnly(EntryPoint = "fc_workspace_cancel")]
    public static Status Cancel(nint workspace) => Guard(workspace, static handle => FromHandle<Cancellable>(handle, "workspace").Cancel());

    [UnmanagedCallersOnly(EntryPoint = "fc_auto")]
    public static Status Auto(nint workspace, nint data, DataKind kind, int seed, nint output, nint choice, nuint capacity) =>
        Guard((Call: new Call(workspace, data, Options: 0, output), kind, seed, choice, capacity), static all =>
        {
            var choice = all.Call.FitChosen(all.kind, all.seed);
            if (all.choice == 0 || all.capacity == 0)
                return;
            var text = new Span<byte>((void*)all.choice, int.CreateSaturating(all.capacity));
            Utf8.FromUtf16($"{choice.Reason}\n{choice.Command}", text[..^1], out _, out int written);
            text[written] = 0;
        });

    [UnmanagedCallersOnly(EntryPoint = "fc_dbscan")]
    public static Status Dbscan(nint workspace, nint data, nint options, nint output) =>
        Guard(new Call(workspace, data, options, output), static call => call.FitDensity(Layouts.ForDbscan, call.Rows));

    [UnmanagedCallersOnly(EntryPoint = "fc_dbscan_frame")]
    public static Status DbscanFrame(nint workspace, nint frame, nint options, nint output) =>
        Guard(new Call(workspace, frame, options, output), static call => call.FitDensity(Layouts.ForDbscan, Read<Frame>(call.Data, "frame")));

    [UnmanagedCallersOnly(EntryPoint = "fc_hdbscan")]
    public static Status Hdbscan(nint workspace, nint data, nint options, nint output) =>
        Guard(new Call(workspace, data, options, output), static call => call.FitDensity(Layouts.ForHdbscan, call.Rows));

    [UnmanagedCallersOnly(EntryPoint = "fc_hdbscan_frame")]
    public static Status HdbscanFrame(nint workspace, nint frame, nint options, nint output) =>
        Guard(new Call(workspace, frame, options, output), static call => call.FitDensity(Layouts.ForHdbscan, Read<Frame>(call.Data, "frame")));

    [UnmanagedCallersOnly(EntryPoint = "fc_kmeans")]
    public static Status KMeans(nint workspace, nint data, nint options, nint output) =>
        Guard(new Call(workspace, data, options, output), static call => call.Fit(call.ReadKMeans(Layouts.ForKMeans)));

    [UnmanagedCallersOnly(EntryPoint = "fc_meanshift")]
    public static Status MeanShift(nint workspace, nint data, nint options, nint output) =>
        Guard(new Call(workspace, data, options, output), static call => call.Fit(call.ReadMeanShift(Layouts.ForMeanShift)));

    [UnmanagedCallersOnly(EntryPoint = "fc_fuzzy")]
    public static Status Fuzzy(nint workspace, nint data, nint options, nint output) =>
        Guard(new Call(workspace, data, options, output), static call =>
            call.Fit((FuzzyCMeans)call.ReadPartition(Layouts.ForFuzzy) with { KeepMemberships = call.Target.Memberships != null })
        );

    [UnmanagedCallersOnly(EntryPoint = "fc_mixture")]
    public static Status Mixture(nint workspace, nint data, nint options, nint output) =>
        Guard(new Call(workspace, data, options, output), static call => call.Fit(call.ReadMixture(Layouts.ForMixture)));

    [UnmanagedCallersOnly(EntryPoint = "fc_mixed")]
    public static Status Mixed(nint workspace, nint data, nint options, nint output) =>
        Guard(new Call(workspace, data, options, output), static call => call.Fit(call.ReadPartition(Layouts.ForMixed)));

    private readonly record struct Call(nint Workspace, nint Data, nint Options, nint Output)
    {
        public Rows Rows => Read<Rows>(Data, "data");

        public Output Target => Read<Output>(Output, "output");

        public PartitionClusterer ReadPartition(OptionLayout layout)
        {
            var clusterer = (PartitionClusterer)layout.Read(Options);
            return clusterer with { InitialCenters = ReadPoints(layout.PointerTo("initial_centers", Options), clusterer.Clusters) };
        }

        public KMeans ReadKMeans(OptionLayout layout) =>
            ((KMeans)ReadPartition(layout) with { GapDistribution = ReadGaps(layout) }).GoingOnFrom(
                (nint)layout.PointerTo("earlier_model", Options) is not 0 and var earlier ? FromHandle<ClusterModel>(earlier, "model") : null
            );

        public MeanShift ReadMeanShift(OptionLayout layout) =>
            (MeanShift)layout.Read(Options) with
            {
                GapDistribution = ReadGaps(layout),
                Seeds = ReadPoints(layout.PointerTo("seeds", Options), (int)layout.NumberIn("seed_count", Options)),
                MinBinRows = (int)layout.NumberIn("min_bin_rows", Options),
            };

        public GaussianMixture ReadMixture(OptionLayout layout) =>
            (GaussianMixture)ReadPartition(layout) with
            {
                KeepMemberships = Target.Memberships != null,
                InitialModel = (nint)layout.PointerTo("initial_model", Options) is not 0 and var start ? MixtureModels.Of(start) : null,
            };

        public MdeDistance? ReadGaps(OptionLayout layout)
        {
            double* means = layout.PointerTo("gap_means", Options), variances = layout.PointerTo("gap_variances", Options);
            int columns = Math.Max(Rows.Columns, 0);
            return means == null && variances == null
                ? null
                : new(
                    new(NotNull(means, "gap_means"), columns),
                    variances == null ? new double[columns] : new ReadOnlySpan<double>(variances, columns)
                );
        }

        public void Fit(Clusterer clusterer) => Fit(clusterer, Rows);

        public AutoChoice FitChosen(DataKind kind, int seed)
        {
            var target = Target;
            target.LabelsOf(Rows.RowCount);
            if (target.Memberships != null || target.StepLikelihoods != null)
            {
                throw new ArgumentException(
                    "The sizes of memberships and step_likelihoods are not known before the method is, so they must be NULL."
                );
            }
            var (workspace, cancellation) = Cancellable.Begin(Workspace);
            var data = Rows.ToDataset(workspace, cancellation);
            var choice = AutoChoice.For(data, kind, seed, workspace, cancellation);
            target.Write(choice.Clusterer.Fit(data, workspace, cancellation));
            Write(target, Output, "output");
            return choice;
        }

        public void FitDensity<TInput>(OptionLayout layout, TInput input)
            where TInput : IInput
        {
            var clusterer = layout.Read(Options);
            var target = Target;
            if (target.NeedsResult)
            {
                Fit(clusterer, input);
                return;
            }

            var isCore = new Span<bool>(target.IsCore, target.IsCore == null ? 0 : input.RowCount);
            var (workspace, cancellation) = Cancellable.Begin(Workspace);
            target.Write(input.Label(clusterer, target.LabelsOf(input.RowCount), isCore, workspace, cancellation));
            Write(target, Output, "output");
        }

        /// <summary>Rows of doubles with the data's columns; null if there are none.</summary>
        private Dataset? ReadPoints(double* values, int count) =>
            values == null ? null : (Rows with { Type = ValueType.Float64, Values = values, Count = count, RowStride = 0 }).ToPlainDataset();

        private void Fit<TInput>(Clusterer clusterer, TInput input)
            where TInput : IInput
        {
            var target = Target;

            // Refuses a missing buffer before the work, and not after it.
            target.LabelsOf(input.RowCount);
            var (workspace, cancellation) = Cancellable.Begin(Workspace);
            target.Write(clusterer.Fit(input.ToDataset(workspace, cancellation), workspace, cancellation));
            Write(target, Output, "output");
        }
    }
}
