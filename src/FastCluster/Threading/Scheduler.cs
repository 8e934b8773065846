using System.Runtime.ExceptionServices;
using FastCluster.Data;

namespace FastCluster.Threading;

/// <summary>One piece of a parallel loop: items <c>Start</c> to <c>End</c>, and memory that lasts until the piece is done.</summary>
internal readonly record struct Chunk(int Index, int Start, int End, ScratchArena Scratch)
{
    public int Length => End - Start;
}

internal delegate void ChunkBody<TState>(ref TState state, Chunk chunk)
    where TState : allows ref struct;

/// <summary>What a running fit uses: parallel loops that allocate nothing, scratch memory, cancellation and progress.</summary>
internal sealed unsafe class Scheduler : IDisposable
{
    /// <summary>Rows in a chunk of a loop that does only a few operations on each.</summary>
    public const int LightGrain = 16_384;

    private static readonly long ProgressTicks = Stopwatch.Frequency / 20;

    private readonly WorkerTeam team;
    private readonly ChunkShares shares;

    /// <summary>One for each worker, and then <see cref="Scratch"/>.</summary>
    private readonly ScratchArena[] arenas;
    private IProgress<FitProgress>? progress;
    private string phase = "";
    private long lastReport;
    private bool hasTeam;
    private bool isInLoop;
    private bool isDisposed;

    /// <summary>The first exception of any worker in the running loop. The others stop when they see it; a stale read costs one more chunk.</summary>
    private Exception? failure;

    public Scheduler(WorkerTeam team)
    {
        this.team = team;
        shares = new ChunkShares(team.Size);
        arenas = [.. Enumerable.Range(0, team.Size).Select(_ => new ScratchArena()), Scratch];
    }

    public int Threads => team.Size;

    /// <summary>Memory for the thread that runs the fit. A loop's body uses <see cref="Chunk.Scratch"/>.</summary>
    public ScratchArena Scratch
    {
        get
        {
            Debug.Assert(!isInLoop, "A loop's body rents from its chunk's arena, which no other thread uses.");
            return field;
        }
    } = new();

    public CancellationToken Cancellation { get; private set; }

    public long PeakBytes => arenas.Sum(arena => arena.PeakBytes);

    /// <summary>The memory that is kept for the next fit.</summary>
    public long HeldBytes => arenas.Sum(arena => arena.HeldBytes);

    /// <summary>The time spent in loops of more than one chunk. The rest of a fit is serial.</summary>
    public long SharedTicks { get; private set; }

    private bool IsReportDue => progress is not null && Stopwatch.GetTimestamp() - lastReport >= ProgressTicks;

    public static int ChunkCount(int count, int grain) => (int)(((long)count + grain - 1) / grain);

    public void Attach(IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        this.progress = progress;
        Cancellation = cancellation;
        BeginPhase("Preparing");
    }

    /// <summary>After a fit that ran out of memory, gives all of it back, so that the next one starts afresh.</summary>
    public void EndFit()
    {
        (progress, Cancellation) = (null, default);
        bool ranOut = Array.Exists(arenas, static arena => arena.RanOut);
        foreach (var arena in arenas)
            arena.EndFit(ranOut);
    }

    public void BeginPhase(string name)
    {
        (phase, lastReport) = (name, Stopwatch.GetTimestamp());
        progress?.Report(new FitProgress(name, 0));
        Cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>Notices cancellation and reports progress. Only the thread that runs the fit may call it.</summary>
    public void Checkpoint(long done, long total)
    {
        Cancellation.ThrowIfCancellationRequested();
        if (!IsReportDue)
            return;
        lastReport = Stopwatch.GetTimestamp();
        progress!.Report(new FitProgress(phase, (double)done / total));
    }

    /// <summary>
    /// Runs <paramref name="body"/> over 0 to <paramref name="count"/> in chunks of <paramref name="grain"/>. Chunks do not depend on
    /// the number of threads, so results kept by <see cref="Chunk.Index"/> and combined in order do not either. Loops do not nest.
    /// </summary>
    public void For<TState>(int count, int grain, TState state, ChunkBody<TState> body)
        where TState : allows ref struct
    {
        Debug.Assert(!isInLoop, "Loops do not nest, and only the thread that runs the fit starts them.");
        isInLoop = true;

        // Helpers use a pointer to this stack frame. It outlasts them, since neither Work nor Close throws.
        var loop = new Loop<TState> { Owner = this, State = state, Body = body, Count = count, Grain = grain };
        shares.Deal(ChunkCount(count, grain));
        long start = Stopwatch.GetTimestamp();
        loop.Work(0, shared: Threads > 1 && count > grain ? Unsafe.AsPointer(ref loop) : null);
        if (hasTeam && team.Close() is { } interrupt)
            failure = interrupt;
        (hasTeam, isInLoop) = (false, false);
        SharedTicks += count > grain ? Stopwatch.GetTimestamp() - start : 0;
        if (failure is not null)
            ExceptionDispatchInfo.Throw(Interlocked.Exchange(ref failure, null));
    }

    public void Fill<T>(Span<T> values, T value)
        where T : unmanaged
    {
        fixed (T* first = values)
        {
            For(values.Length, 8 * LightGrain, (Values: new Buffer<T>(first, values.Length), Value: value), static (ref job, chunk) =>
                job.Values.Slice(chunk.Start, chunk.Length).Span.Fill(job.Value)
            );
        }
    }

    /// <summary>A copy in scratch memory, such as one to impute into.</summary>
    public Columns<T> Copy<T>(Columns<T> source)
        where T : unmanaged
    {
        var copy = Scratch.RentColumns<T>(source.Rows, source.Count);
        For(source.Rows, LightGrain, (From: source, To: copy), static (ref job, chunk) =>
            job.From.Slice(chunk.Start, chunk.Length).CopyTo(job.To.Slice(chunk.Start, chunk.Length))
        );
        return copy;
    }

    /// <summary>A copy of the listed rows, in scratch memory.</summary>
    public Columns<T> Gather<T>(Columns<T> source, Buffer<int> rows)
        where T : unmanaged
    {
        var copy = Scratch.RentColumns<T>(rows.Length, source.Count);
        For(rows.Length, LightGrain / 4, (From: source, Rows: rows, To: copy), static (ref job, chunk) =>
            job.From.Gather(job.Rows.Slice(chunk.Start, chunk.Length), job.To.Slice(chunk.Start, chunk.Length))
        );
        return copy;
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref isDisposed, true))
            return;
        Debug.Assert(!isInLoop, "No worker still uses the arenas.");
        team.Leave();
        foreach (var arena in arenas)
            arena.Dispose();
    }

    private ref struct Loop<TState>
        where TState : allows ref struct
    {
        public Scheduler Owner;
        public TState State;
        public ChunkBody<TState> Body;
        public int Count;
        public int Grain;

        /// <summary>The caller passes the loop's own address as <paramref name="shared"/> if helpers are to be called in.</summary>
        public void Work(int worker, void* shared)
        {
            try
            {
                TakeChunks(worker, shared);
            }
            catch (ThreadInterruptedException interrupt)
            {
                // Throwing it has cleared the thread's interrupt, so it must not lose to another worker's exception.
                Volatile.Write(ref Owner.failure, interrupt);
            }
            catch (Exception thrown)
            {
                Interlocked.CompareExchange(ref Owner.failure, thrown, null);
            }
        }

        private static void Enter(void* loop, int worker) => Unsafe.AsRef<Loop<TState>>(loop).Work(worker, shared: null);

        private void TakeChunks(int worker, void* shared)
        {
            var state = State;
            var scratch = Owner.arenas[worker];
            int chunks = ChunkCount(Count, Grain);
            for (int index, emptied = 0; Volatile.Read(ref Owner.failure) is null && (index = Owner.shares.Take(worker, ref emptied)) >= 0;)
            {
                // Another fit may have the team for now, so the caller asks again before each chunk.
                if (shared != null && !Owner.hasTeam && Owner.team.TryOpen(&Enter, shared))
                {
                    Owner.hasTeam = true;
                    Owner.team.WakeHelpers();
                }
                Owner.Cancellation.ThrowIfCancellationRequested();
                if (worker == 0 && Owner.IsReportDue)
                    Owner.Checkpoint(chunks - Owner.shares.CountLeft() - 1, chunks);
                using var scope = scratch.Open();
                int start = index * Grain;
                Body(ref state, new Chunk(index, start, start + Math.Min(Grain, Count - start), scratch));
            }
        }
    }
}
