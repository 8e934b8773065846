namespace FastCluster.Pieces;

/// <summary>k-means that reads the pieces again for each step.</summary>
internal sealed class SpilledKMeans(KMeans options, SpillResources resources) : SpilledFit(options, resources)
{
    /// <summary>Set once the fit is finished.</summary>
    public LloydState? State { get; private set; }

    protected override int Finish<T>(PieceStore store, Stream labels)
    {
        Report("Seeding", 0, 1);
        var state = LloydState.Start(options, store.Survey, Scheduler);
        using var spill = NewSpill();
        while (state.Progress.Stage != LloydStage.Labelling)
        {
            spill.SetLength(0);
            long[] shares = Pass<T>(state, store, spill);
            state = LloydStep.Advance(state, new SpillMailbox(spill, shares), first: 0, Scheduler);
        }
        Pass<T>(state, store, labels);
        return (State = state).Clusters;
    }

    /// <summary>Returns where each piece's output starts.</summary>
    private long[] Pass<T>(LloydState state, PieceStore store, Stream target)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var mail = new SpillMailbox(target);
        for (int piece = 0; piece < store.Count; piece++)
        {
            Report(state.Progress.Stage >= LloydStage.Closing ? "Labelling" : $"Step {state.Progress.Steps + 1}", piece, store.Count);
            using var scope = Scheduler.Scratch.Open();
            LloydPass<T>.Run(state, store.Load<T>(piece, Scheduler.Scratch), mail, Scheduler);
        }
        return [.. mail.Outputs];
    }
}
