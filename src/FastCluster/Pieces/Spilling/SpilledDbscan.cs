using FastCluster.Spatial;

namespace FastCluster.Pieces;

/// <summary>What a fit in partitions took.</summary>
/// <param name="Partitions">The partitions that have rows.</param>
/// <param name="HaloRows">The copies of rows that their halos held.</param>
/// <param name="MovedBytes">All the messages between steps, but for the input and the labels.</param>
/// <param name="MergedBytes">Those that came together in the merge.</param>
internal readonly record struct PartitionFigures(int Partitions, long HaloRows, long MovedBytes, long MergedBytes);

/// <summary>DBSCAN in partitions, one job after another.</summary>
internal sealed class SpilledDbscan(Dbscan options, SpillResources resources) : SpilledFit(options, resources)
{
    /// <summary>The rows at which a plan is next tried.</summary>
    private long nextTrial;

    /// <summary>If set, it replaces the partitioning that the sample suggests.</summary>
    public Partitioning? Partitioning { get; init; }

    public PartitionFigures Figures { get; private set; }

    /// <summary>Rows that partitions cannot divide stay so when more come, so that is found out as soon as they are too many for one.</summary>
    public override void Add(Dataset rows)
    {
        base.Add(rows);
        var facts = Store!.Survey.Facts;
        bool hasEveryColumn = facts.IncompleteRows + facts.BlankRows < facts.Rows;
        bool showsTheWhole = hasEveryColumn && options.Scaling != Scaling.ZScore;
        if (facts.Columns > CellGrid.MaxDimensions && showsTheWhole && facts.Rows - facts.BlankRows > Math.Max(nextTrial, Sizes!.Partition))
        {
            Plan(Store.Survey);
            nextTrial = 4 * facts.Rows;
        }
    }

    protected override int Finish<T>(PieceStore store, Stream labels)
    {
        var plan = Plan(store.Survey);
        using var spill = NewSpill();
        var (manifests, outputs) = (new List<Manifest>(), new List<long[]>());
        for (long firstRow = 0; manifests.Count < store.Count; firstRow += manifests[^1].Rows)
        {
            Report("Sorting into partitions", manifests.Count, store.Count);
            using var scope = Scheduler.Scratch.Open();
            var mail = new SpillMailbox(spill);
            manifests.Add(Routing.Route(plan, store.Load<T>(manifests.Count, Scheduler.Scratch), firstRow, mail, Scheduler));
            outputs.Add([.. mail.Outputs]);
        }
        store.Dispose();

        var schedule = new PartitionSchedule(manifests, plan.Rules);
        long merged = 0;
        foreach (var (done, job) in schedule.Jobs.Index())
        {
            ReportJob(schedule, done);
            var mail = new SpillMailbox(spill, Array.ConvertAll(job.Inputs, input => outputs[input.Job][input.Output]))
            {
                Target = job.Step == PartitionStep.Gather ? labels : spill,
            };
            PartitionJob.Run(job.Step, job.Arguments, plan.Rules, mail, Scheduler);
            outputs.Add([.. mail.Outputs]);
            merged += job.Step == PartitionStep.Link ? mail.Outputs[1] - mail.Outputs[0] : 0;
        }
        Figures = new(schedule.PartitionCount, schedule.HaloRows, spill.Length, merged);

        long[] ofMerge = outputs[^(manifests.Count + 1)];
        return (int)new SpillMailbox(spill, ofMerge).At(0).Get<long>();
    }

    private PartitionPlan Plan(Survey survey)
    {
        int capacity = Capacity(survey.Facts);
        return PartitionPlan.For(options, survey, capacity, capacity, Scheduler, Partitioning);
    }

    private void ReportJob(PartitionSchedule schedule, int job)
    {
        if (job < schedule.ScanningJobs)
            Report("Clustering partitions", job, schedule.ScanningJobs);
        else
            Report("Joining partitions", job - schedule.ScanningJobs, schedule.Jobs.Count - schedule.ScanningJobs);
    }
}
