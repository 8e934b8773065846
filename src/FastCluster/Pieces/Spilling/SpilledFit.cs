using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>A fit of more rows than memory holds. It is given them run by run, and keeps them in streams such as temporary files.</summary>
internal abstract class SpilledFit : IDisposable
{
    private readonly Clusterer options;
    private readonly Workspace.Lease lease;
    private readonly long scratchBytes;

    /// <summary>The workspace serves this fit alone, and is held to the given memory from then on.</summary>
    protected SpilledFit(Clusterer options, SpillResources resources)
    {
        (this.options, scratchBytes, NewSpill) = (options, resources.ScratchBytes, resources.NewSpill);
        lease = Workspace.Enter(resources.Workspace, null, null, resources.Cancellation);
        Scheduler.Scratch.Confine(scratchBytes);
    }

    /// <summary>Unless they are set, they follow from the memory and the first rows.</summary>
    public PieceSizes? Sizes { get; set; }

    protected Scheduler Scheduler => lease.Scheduler;

    protected Func<Stream> NewSpill { get; }

    /// <summary>Null until the first rows come.</summary>
    protected PieceStore? Store { get; private set; }

    /// <summary>Each run must have the same columns, which suit the metric. The first may be empty, but must come.</summary>
    public virtual void Add(Dataset rows)
    {
        Scheduler.Cancellation.ThrowIfCancellationRequested();
        Sizes ??= PieceSizes.Within(scratchBytes, SurveyFacts.Of(rows), options.MetricInUse);
        Store ??= new(NewSpill(), rows.ColumnNames, Sizes.Piece, Sizes.Sample);
        Store.Add(rows, Scheduler.Scratch);
    }

    /// <summary>Adds an int for each row to the end of <paramref name="labels"/>, and returns the number of clusters.</summary>
    public int Finish(Stream labels)
    {
        Store!.Close(Scheduler.Scratch);
        return Store.Survey.Facts.NeedsDoubles ? Finish<double>(Store, labels) : Finish<float>(Store, labels);
    }

    public void Dispose()
    {
        Store?.Dispose();
        lease.Dispose();
    }

    /// <summary>Doubles may have come after floats, and take more room.</summary>
    protected int Capacity(SurveyFacts facts) => Math.Min(Sizes!.Partition, PieceSizes.Within(scratchBytes, facts, options.MetricInUse).Partition);

    protected void Report(string phase, long done, long total)
    {
        Scheduler.Cancellation.ThrowIfCancellationRequested();
        options.Progress?.Report(new(phase, (double)done / Math.Max(total, 1)));
    }

    protected abstract int Finish<T>(PieceStore store, Stream labels)
        where T : unmanaged, IFloatingPointIeee754<T>;
}

/// <summary>What a <see cref="SpilledFit"/> may use.</summary>
/// <param name="Workspace">Its threads.</param>
/// <param name="ScratchBytes">The most memory for its work.</param>
/// <param name="NewSpill">Opens an empty stream that can seek. The fit disposes it.</param>
/// <param name="Cancellation">Ends it early.</param>
internal sealed record SpillResources(Workspace Workspace, long ScratchBytes, Func<Stream> NewSpill, CancellationToken Cancellation = default);
