using System.Diagnostics;
using System.Numerics;
using FastCluster.Threading;

namespace FastCluster.Pieces;

internal enum TileStep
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
internal sealed record TileJob(TileStep Step, long[] Arguments, MessageId[] Inputs)
{
    public static void Run(TileStep step, ReadOnlySpan<long> arguments, TileRules rules, Mailbox mail, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        if (rules.Facts.NeedsDoubles)
            Run<double>(step, arguments, rules, mail, scheduler);
        else
            Run<float>(step, arguments, rules, mail, scheduler);
    }

    private static void Run<T>(TileStep step, ReadOnlySpan<long> arguments, TileRules rules, Mailbox mail, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        switch (step)
        {
            case TileStep.Scan:
                TileScan<T>.Run(PointSet<T>.Read(mail, .., rules.Facts, scheduler.Scratch), arguments, rules, mail, scheduler);
                break;
            case TileStep.Thin:
                CrowdedTile<T>.Thin(rules, mail, scheduler);
                break;
            case TileStep.Witness:
                CrowdedTile<T>.Witness(rules, mail, scheduler);
                break;
            case TileStep.Confront:
                CrowdedTile<T>.Confront(rules, mail, scheduler);
                break;
            case TileStep.ScanThinned:
                CrowdedTile<T>.Scan(arguments, rules, mail, scheduler);
                break;
            case TileStep.Spread:
                CrowdedTile<T>.Spread(rules, mail, scheduler);
                break;
            case TileStep.Link:
                TileBorder.Link(arguments, rules, mail, scheduler);
                break;
            case TileStep.Merge:
                BorderMerge.Merge(rules, mail, scheduler);
                break;
            case TileStep.Gather:
                BorderMerge.Gather(arguments[0], (int)arguments[1], mail, scheduler.Scratch);
                break;
            default:
                throw new UnreachableException();
        }
    }
}
