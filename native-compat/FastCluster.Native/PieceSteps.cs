using System.Numerics;
using System.Runtime.InteropServices;
using FastCluster.Data;
using FastCluster.IO;
using FastCluster.Pieces;
using FastCluster.Threading;
using static FastCluster.Native.Boundary;

namespace FastCluster.Native;

/// <summary>
/// The steps of a fit in pieces, for the Python package's module for Dask. They are not in fastcluster.h and promise nothing, since that
/// module and this library always come from one build.
/// </summary>
internal static unsafe class PieceSteps
{
    /// <summary>The scratch memory of one task, unless the caller sets the rows of a partition.</summary>
    private const long TaskBytes = 1 << 29;

    /// <summary>In the order of the module's own list.</summary>
    private enum Step : long
    {
        Survey,
        MergeSurveys,
        PlanPartitions,
        CountPartitions,
        Route,
        Schedule,
        RunJob,
        StartLloyd,
        PassLloyd,
        AdvanceLloyd,
    }

    [UnmanagedCallersOnly(EntryPoint = "fc_internal_step")]
    public static Status Run(nint workspace, nint call) =>
        Guard((Workspace: workspace, Call: call), static all =>
        {
            var call = *NotNull((Call*)all.Call, "call");
            var (workspace, cancellation) = Cancellable.Begin(all.Workspace);
            using var lease = Workspace.Enter(workspace, null, null, cancellation);
            var (numbers, mail) = (new ReadOnlySpan<long>(call.Numbers, (int)call.NumberCount).ToArray(), new CallerMailbox(call.Mail));
            if (call.Data == 0)
                Run(call, numbers, mail, lease.Scheduler);
            else if (Read<Rows>(call.Data, "data").InScratch(lease) is var piece && piece is Dataset<float> singles)
                RunOnPiece(call.Step, singles, numbers, mail, lease.Scheduler);
            else
                RunOnPiece(call.Step, (Dataset<double>)piece, numbers, mail, lease.Scheduler);
        });

    private static void RunOnPiece<T>(Step step, Dataset<T> piece, long[] numbers, Mailbox mail, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        switch (step, numbers)
        {
            case (Step.Survey, [var sampleRows, var number]):
                var survey = new Survey(piece.ColumnCount, (int)sampleRows);
                survey.Add(piece, number);
                survey.Write(mail);
                break;
            case (Step.CountPartitions, [var firstRow]):
                Routing.Route(PartitionPlan.Read(mail.At(0)), piece, firstRow, mail: null, scheduler).Write(mail);
                break;
            case (Step.Route, [var firstRow]):
                Routing.Route(PartitionPlan.Read(mail.At(0)), piece, firstRow, mail, scheduler);
                break;
            case (Step.PassLloyd, []):
                LloydPass<T>.Run(LloydState.Read(mail.At(0)), piece, mail, scheduler);
                break;
            default:
                throw new ArgumentException($"The step {step} takes no such arguments.");
        }
    }

    private static void Run(Call call, long[] numbers, Mailbox mail, Scheduler scheduler)
    {
        switch (call.Step, numbers)
        {
            case (Step.MergeSurveys, [var sampleRows]):
                Survey.Read(mail, (int)sampleRows, scheduler.Scratch).Write(mail);
                break;
            case (Step.PlanPartitions, [var sampleRows, var wantedRows, var partitionRows]):
                var (dbscan, survey) = ((Dbscan)Layouts.ForDbscan.Read(call.Options), Survey.Read(mail, (int)sampleRows, scheduler.Scratch));
                int capacity = partitionRows > 0 ? (int)partitionRows : PieceSizes.Within(TaskBytes, survey.Facts, dbscan.Metric).Partition;
                PartitionPlan.For(dbscan, survey, int.CreateSaturating(wantedRows), capacity, scheduler).Write(mail);
                break;
            case (Step.Schedule, []):
                WriteSchedule(mail);
                break;
            case (Step.RunJob, [var step, ..]):
                int ruleNumbers = sizeof(PartitionRules) / sizeof(long);
                var rules = MemoryMarshal.Read<PartitionRules>(MemoryMarshal.AsBytes(numbers.AsSpan(1)));
                PartitionJob.Run((PartitionStep)step, numbers.AsSpan(1 + ruleNumbers), rules, mail, scheduler);
                break;
            case (Step.StartLloyd, [var sampleRows]):
                survey = Survey.Read(mail, (int)sampleRows, scheduler.Scratch);
                WriteState(LloydState.Start(ReadKMeans(call.Options, survey.Facts.Columns), survey, scheduler), mail);
                break;
            case (Step.AdvanceLloyd, []):
                WriteState(LloydStep.Advance(LloydState.Read(mail.At(0)), mail, first: 1, scheduler), mail);
                break;
            default:
                throw new ArgumentException($"The step {call.Step} takes no such arguments.");
        }
    }

    private static KMeans ReadKMeans(nint options, int columns)
    {
        var kmeans = (KMeans)Layouts.ForKMeans.Read(options);
        double* centers = Layouts.ForKMeans.PointerTo("initial_centers", options);
        return centers == null ? kmeans : kmeans with { InitialCenters = Dataset.FromRows<double>(new(centers, kmeans.Clusters * columns), columns) };
    }

    /// <summary>
    /// Takes the plan and each piece's manifest. Writes the number of partitions and the rows of the largest; and then for each job a message of
    /// its inputs, as pairs, and one of the numbers that run it.
    /// </summary>
    private static void WriteSchedule(Mailbox mail)
    {
        var rules = PartitionPlan.Read(mail.At(0)).Rules;
        var schedule = new PartitionSchedule([.. Enumerable.Range(1, mail.Count - 1).Select(input => Manifest.Read(mail.At(input)))], rules);
        mail.Begin();
        mail.PutValues<long>([schedule.PartitionCount, schedule.LargestPartition]);
        foreach (var job in schedule.Jobs)
        {
            mail.Begin();
            mail.PutValues<MessageId>(job.Inputs);
            mail.Begin();
            mail.Put((long)job.Step);
            mail.Put(rules);
            mail.PutValues<long>(job.Arguments);
        }
    }

    /// <summary>Once the centres are final, the state is followed by the steps, the convergence and the inertia, and by the saved model.</summary>
    private static void WriteState(LloydState state, Mailbox mail)
    {
        state.Write(mail);
        if (state.Progress.Stage != LloydStage.Labelling)
            return;
        mail.Begin();
        mail.PutValues<double>([state.Progress.Steps, state.Progress.Converged ? 1 : 0, state.Progress.Inertia]);

        using var saved = new MemoryStream();
        ModelFile.Save(state.ToModel([.. state.Scales.Select((_, column) => Dataset.DefaultName(column))]), saved);
        mail.Begin();
        mail.PutValues<byte>(saved.ToArray());
    }

#pragma warning disable CS0649 // The caller writes the fields.
    private struct Call
    {
        public Step Step;
        public long NumberCount;
        public long* Numbers;
        public nint Data, Options;
        public CallerMailbox.Layout Mail;
    }
#pragma warning restore CS0649
}
