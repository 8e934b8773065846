using FastCluster.Threading;

namespace FastCluster.Pieces;

internal enum PartitionStep
{
    Scan,
    Thin,
    Witness,
    Confront,
    ScanThinned,
    Spread,
    Link,
    Merge,
    Gather,
}

/// <summary>One output of a job. The first jobs are the routing of the pieces, in order.</summary>
internal readonly record struct MessageId(int Job, int Output);

/// <summary>A step with its arguments and its inputs.</summary>
internal sealed record PartitionJob(PartitionStep Step, long[] Arguments, MessageId[] Inputs)
{
    public static void Run(PartitionStep step, ReadOnlySpan<long> arguments, PartitionRules rules, Mailbox mail, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        if (rules.Facts.NeedsDoubles)
            Run<double>(step, arguments, rules, mail, scheduler);
        else
            Run<float>(step, arguments, rules, mail, scheduler);
    }

    private static void Run<T>(PartitionStep step, ReadOnlySpan<long> arguments, PartitionRules rules, Mailbox mail, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var crowded = new CrowdedPartition<T>(rules, mail, scheduler);
        switch (step)
        {
            case PartitionStep.Scan:
                PartitionScan<T>.Run(PointSet<T>.Read(mail, .., rules.Facts, scheduler.Scratch), arguments, rules, mail, scheduler);
                break;
            case PartitionStep.Thin:
                crowded.Thin();
                break;
            case PartitionStep.Witness:
                crowded.Witness();
                break;
            case PartitionStep.Confront:
                crowded.Confront();
                break;
            case PartitionStep.ScanThinned:
                crowded.Scan(arguments);
                break;
            case PartitionStep.Spread:
                crowded.Spread();
                break;
            case PartitionStep.Link:
                PartitionBorder.Link(arguments, rules, mail, scheduler);
                break;
            case PartitionStep.Merge:
                BorderMerge.Merge(rules, mail, scheduler);
                break;
            case PartitionStep.Gather:
                BorderMerge.Gather(arguments[0], (int)arguments[1], mail, scheduler.Scratch);
                break;
            default:
                throw new UnreachableException();
        }
    }
}
