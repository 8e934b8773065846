namespace FastCluster.Threading;

/// <summary>
/// Threads that help one caller at a time. They are not the thread pool's, so fits never wait for it or starve it, and the caller works
/// too, so a job finishes even if no helper gets a turn. That is also why fits can share a team: one that finds it taken goes on alone.
/// </summary>
/// <remarks>
/// A job lives on its caller's stack, so no helper may touch it once <see cref="Close"/> has ended. Two handshakes follow Dekker's algorithm
/// (Dijkstra 1965): each side writes its own flag, passes a full fence and reads the other's, so at least one of them sees the other.
/// A helper raises <c>inside</c> and reads <c>isOpen</c>, while the caller clears <c>isOpen</c> and reads <c>inside</c>: the helper stays out, or
/// the caller waits for it. A helper raises <c>sleepers</c> and reads <c>generation</c>, while the caller does the reverse: the helper stays
/// awake, or the caller wakes it. A helper that is late for one job may join the next, whose fields were written before <c>isOpen</c>.
/// </remarks>
internal sealed unsafe class WorkerTeam(int size)
{
    /// <summary>Phases follow each other within microseconds, far sooner than a sleeping thread wakes.</summary>
    private static readonly long SpinTicks = Stopwatch.Frequency / 5_000;

    private static readonly Lock Sharing = new();
    private static WorkerTeam? shared;

    private readonly object gate = new();
    private delegate*<void*, int, void> work;
    private void* job;
    private int users = 1;
    private int generation;
    private int inside;
    private int sleepers;
    private bool isTaken;
    private bool hasStarted;
    private volatile bool isOpen;
    private volatile bool hasEnded;

    /// <summary>The number of workers, the caller included.</summary>
    public int Size => size;

    /// <summary>The one team of every workspace that asks for all processors, so that many at once need no more threads than one.</summary>
    public static WorkerTeam Share()
    {
        lock (Sharing)
        {
            if (shared is not { users: > 0 })
                return shared = new WorkerTeam(Environment.ProcessorCount);
            shared.users++;
            return shared;
        }
    }

    /// <summary>Ends the threads if this was the team's last user. An interrupt stays pending, since disposal must not throw.</summary>
    public void Leave()
    {
        var interrupt = FinishDespiteInterrupts(static team =>
        {
            lock (Sharing)
                team.hasEnded = --team.users == 0;
        });
        if (hasEnded)
            interrupt = FinishDespiteInterrupts(static team => team.WakeHelpers()) ?? interrupt;
        if (interrupt is not null)
            Thread.CurrentThread.Interrupt();
    }

    /// <summary>
    /// Unless another caller has the team, has each helper that arrives before <see cref="Close"/> call <paramref name="work"/> with
    /// its number, from 1. The work must not throw. Nothing here can throw once the team is taken.
    /// </summary>
    public bool TryOpen(delegate*<void*, int, void> work, void* job)
    {
        StartHelpers();
        if (Volatile.Read(ref isTaken) || Interlocked.Exchange(ref isTaken, true))
            return false;
        this.work = work;
        this.job = job;
        isOpen = true;
        return true;
    }

    /// <summary>It may wait for a lock, and so be interrupted. The helpers then sleep on until the next call.</summary>
    public void WakeHelpers()
    {
        Interlocked.Increment(ref generation);
        if (Volatile.Read(ref sleepers) == 0)
            return;
        lock (gate)
            Monitor.PulseAll(gate);
    }

    /// <summary>Waits until no helper is inside the job, and frees the team. Returns an interrupt that came meanwhile.</summary>
    public ThreadInterruptedException? Close()
    {
        Debug.Assert(isTaken, "Only the caller that opened the team closes it.");
        isOpen = false;
        Interlocked.MemoryBarrier();
        var interrupt = Volatile.Read(ref inside) == 0 ? null : FinishDespiteInterrupts(static team =>
        {
            for (var wait = new SpinWait(); Volatile.Read(ref team.inside) != 0;)
                wait.SpinOnce(sleep1Threshold: wait.Count < 2_000 ? -1 : 0);
        });
        Volatile.Write(ref isTaken, false);
        return interrupt;
    }

    /// <summary><see cref="Thread.Interrupt"/> makes any sleep or contended lock throw. This tries again, and returns the exception.</summary>
    private ThreadInterruptedException? FinishDespiteInterrupts(Action<WorkerTeam> step)
    {
        for (ThreadInterruptedException? interrupt = null; ;)
        {
            try
            {
                step(this);
                return interrupt;
            }
            catch (ThreadInterruptedException thrown)
            {
                interrupt = thrown;
            }
        }
    }

    /// <summary>If the system refuses a thread, this loop fails before the team is taken, and later ones use the helpers that started.</summary>
    private void StartHelpers()
    {
        if (Volatile.Read(ref hasStarted) || Interlocked.Exchange(ref hasStarted, true))
            return;
        for (int worker = 1; worker < size; worker++)
            new Thread(number => Help((int)number!)) { IsBackground = true, Name = "FastCluster worker" }.UnsafeStart(worker);
    }

    private void Help(int worker)
    {
        for (int seen = 0; !hasEnded;)
        {
            seen = WaitForNext(seen);
            Interlocked.Increment(ref inside);
            if (isOpen)
                work(job, worker);
            Interlocked.Decrement(ref inside);
        }
    }

    private int WaitForNext(int seen)
    {
        long deadline = Stopwatch.GetTimestamp() + SpinTicks;
        while (Volatile.Read(ref generation) == seen && Stopwatch.GetTimestamp() < deadline)
            Thread.SpinWait(4);
        if (Volatile.Read(ref generation) == seen)
        {
            lock (gate)
            {
                Interlocked.Increment(ref sleepers);
                while (Volatile.Read(ref generation) == seen && !hasEnded)
                    Monitor.Wait(gate);
                Interlocked.Decrement(ref sleepers);
            }
        }
        return Volatile.Read(ref generation);
    }
}
