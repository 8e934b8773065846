using FastCluster.Threading;

namespace FastCluster.Fitting;

/// <summary>How a run from one seeding ended.</summary>
internal readonly record struct RunOutcome(double Objective, int Iterations, bool Converged);

/// <summary>A search for centres that can be run again and again, and can keep what its last run found.</summary>
internal interface IRestartable
{
    void Seed(int run, Scheduler scheduler);

    RunOutcome Improve(int run, Scheduler scheduler);

    /// <summary>Saves what the last run found, in memory that was rented before the loop.</summary>
    void Keep(Scheduler scheduler);
}

internal static class RestartLoop
{
    /// <summary>Keeps the run with the lowest objective; of equal ones, the first.</summary>
    public static RunOutcome KeepBest<TSearch>(scoped ref TSearch search, int runs, Scheduler scheduler)
        where TSearch : IRestartable, allows ref struct
    {
        RunOutcome best = default;
        for (int run = 0; run < runs; run++)
        {
            using var scope = scheduler.Scratch.Open();
            scheduler.BeginPhase("Seeding");
            search.Seed(run, scheduler);

            scheduler.BeginPhase("Moving centres");
            var outcome = search.Improve(run, scheduler);
            if (run > 0 && outcome.Objective >= best.Objective)
                continue;
            best = outcome;
            search.Keep(scheduler);
        }
        return best;
    }
}
