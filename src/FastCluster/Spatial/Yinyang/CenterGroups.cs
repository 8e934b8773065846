using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>
/// The centres of a run of k-means, in groups of near ones that stay as they were at its start. A centre goes by its slot, and the slots
/// of a group are adjacent.
/// </summary>
internal struct CenterGroups<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Width = CenterStrips<T>.Width;

    /// <summary>Keeps a step's drift above the true one through its rounding. See docs/exactness.md, "Drift".</summary>
    private const double DriftInflation = 1 + 1e-6;

    private readonly Columns<double> current, bySlot;
    private readonly Columns<T> rounded;
    private readonly Buffer<T> groupStepDrifts, stepDrifts;
    private readonly int shift;

    public CenterGroups(int centers, int columns, int maxGroups, Arena arena)
    {
        Size = (int)BitOperations.RoundUpToPowerOf2((uint)Scheduler.ChunkCount(centers, maxGroups * Width)) * Width;
        (Count, shift) = (Scheduler.ChunkCount(centers, Size), BitOperations.Log2((uint)Size));
        (CenterAt, stepDrifts, groupStepDrifts) = (arena.Rent<int>(centers), arena.Rent<T>(centers), arena.Rent<T>(Count));
        (Drifts, SlackLosses, GroupDrifts) = (arena.Rent<T>(NoSlot + 1), arena.Rent<T>(NoSlot + 1), arena.Rent<T>(Count));
        (current, bySlot) = (arena.RentPacked<double>(columns, centers), arena.RentColumns<double>(centers, columns));
        (rounded, CenterDistances) = (arena.RentPacked<T>(columns, centers), arena.RentPacked<T>(Count, NoSlot + 1));
        Strips = new(Count * Size, columns, arena);
    }

    public int Count { get; }

    /// <summary>The slots in a group. Only the last group has empty ones.</summary>
    public int Size { get; }

    /// <summary>The slot of a row that has no centre yet. It is in a group past the last, and has drifted infinitely far.</summary>
    public readonly int NoSlot => Count * Size;

    public CenterStrips<T> Strips { get; private set; }

    public Buffer<int> CenterAt { get; }

    /// <summary>Of shape (slots): the centre drift, which is at least how far a centre has moved in all the steps so far.</summary>
    public Buffer<T> Drifts { get; }

    /// <summary>Of shape (groups): the same, taking the greatest drift among its centres in each step.</summary>
    public Buffer<T> GroupDrifts { get; }

    /// <summary>
    /// Of shape (slots): the most slack that a row of this centre can have lost in all the steps so far. In a step, its upper bound rises by
    /// the centre's own move, and its lower bounds fall by at most the longest move of any centre.
    /// </summary>
    public Buffer<T> SlackLosses { get; }

    /// <summary>Of shape (groups, slots): lower bounds on the distance from a centre to any other in each group.</summary>
    public Columns<T> CenterDistances { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int GroupOf(int slot) => slot >> shift;

    /// <summary>Forms the groups. Fails if a centre is too far from the origin to square.</summary>
    public bool TryBegin(Columns<double> centers, DistanceForm form, Scheduler scheduler)
    {
        for (int center = 0; center < centers.Count; center++)
        {
            if (!DistanceBounds<T>.CanHold(TensorPrimitives.SumOfSquares<double>(centers[center])))
                return false;
            CenterAt[center] = center;
        }
        Split(CenterAt, centers, scheduler);
        for (int slot = 0; slot < centers.Count; slot++)
            Store(slot, centers[CenterAt[slot]]);
        ChangeForm(form);
        Drifts.Span.Clear();
        SlackLosses.Span.Clear();
        GroupDrifts.Span.Clear();
        CenterDistances.Flat.Clear();
        Drifts[NoSlot] = T.PositiveInfinity;
        return true;
    }

    public void ChangeForm(DistanceForm form)
    {
        Strips = Strips with { Form = form };
        for (int slot = 0; slot < Count * Size; slot++)
            Strips.Set(slot, slot < rounded.Count ? rounded[slot] : default);
    }

    /// <summary>Takes the moved centres. The lower bounds in <see cref="CenterDistances"/> are computed anew, or else lowered.</summary>
    public readonly void Follow(Columns<double> centers, bool updatesCenterDistances, Scheduler scheduler)
    {
        Debug.Assert(centers.Count == current.Count && centers.Rows == current.Rows, "These are the centres that were grouped.");
        scheduler.For(Count, 1 + 4096 / Size / centers.Rows, (Self: this, Centers: centers), static (ref job, chunk) =>
        {
            for (int group = chunk.Start; group < chunk.End; group++)
                job.Self.Follow(group, job.Centers);
        });
        T farthest = TensorPrimitives.Max<T>(groupStepDrifts);
        for (int slot = 0; slot < centers.Count; slot++)
        {
            SlackLosses[slot] = DistanceBounds<T>.Add(SlackLosses[slot], DistanceBounds<T>.Add(farthest, stepDrifts[slot]));
            for (int group = 0; !updatesCenterDistances && group < Count; group++)
                CenterDistances[group, slot] = CenterDistances[group, slot] * DistanceBounds<T>.Down - (stepDrifts[slot] + groupStepDrifts[group]);
        }
        if (updatesCenterDistances)
            scheduler.For(centers.Count, 4 * Width, this, static (ref self, chunk) => self.UpdateCenterDistances(chunk));
    }

    /// <summary>Lowers <paramref name="best"/> to the group's nearest centre, as <see cref="NearestCenter"/> defines it.</summary>
    public readonly void FindExactly(int group, ReadOnlySpan<double> row, ref (double Distance, int Slot) best)
    {
        Unsafe.SkipInit(out RunValues<double> distances);
        for (int first = group * Size, end = Math.Min(first + Size, current.Count); first < end; first += PartialDistance.RunLength)
        {
            var run = bySlot.Slice(first, Math.Min(PartialDistance.RunLength, end - first));
            foreach (int at in new SetBits(PartialDistance.ToRun(run, row, best.Distance, ref distances)))
            {
                if (distances[at] < best.Distance || distances[at] == best.Distance && CenterAt[first + at] < CenterAt[best.Slot])
                    best = (distances[at], first + at);
            }
        }
    }

    private readonly void Store(int slot, ReadOnlySpan<double> center)
    {
        center.CopyTo(current[slot]);
        bySlot.WriteRow(slot, center);
        TensorPrimitives.ConvertTruncating(center, rounded[slot]);
    }

    private readonly void Follow(int group, Columns<double> centers)
    {
        groupStepDrifts[group] = T.Zero;
        for (int slot = group * Size; slot < Math.Min((group + 1) * Size, current.Count); slot++)
        {
            ReadOnlySpan<double> center = centers[CenterAt[slot]];
            stepDrifts[slot] = T.Zero;
            if (center.SequenceEqual(current[slot]))
                continue;
            stepDrifts[slot] = T.CreateTruncating(TensorPrimitives.Distance(center, current[slot]) * DriftInflation) + T.Sqrt(DistanceBounds<T>.Tiny);
            groupStepDrifts[group] = T.Max(groupStepDrifts[group], stepDrifts[slot]);
            Drifts[slot] = DistanceBounds<T>.Add(Drifts[slot], stepDrifts[slot]);
            Store(slot, center);
            Strips.Set(slot, rounded[slot]);
        }
        GroupDrifts[group] = DistanceBounds<T>.Add(GroupDrifts[group], groupStepDrifts[group]);
    }

    /// <summary>Here the rows are centres and were rounded too, which <see cref="CenterStrips{T}.ErrorOfSquare"/> allows for.</summary>
    private readonly unsafe void UpdateCenterDistances(Chunk chunk)
    {
        const int Rows = CenterStrips<T>.Rows;
        var bounds = new DistanceBounds<T>(Strips);
        var distances = chunk.Scratch.RentPacked<T>(Size, Rows);
        int* slots = stackalloc int[Rows];
        Span<T> squares = stackalloc T[Rows];
        for (int first = chunk.Start; first < chunk.End; first += Rows)
        {
            for (int at = 0; at < Rows; at++)
                squares[at] = TensorPrimitives.SumOfSquares<T>(rounded[slots[at] = Math.Min(first + at, chunk.End - 1)]);
            for (int group = 0; group < Count; group++)
            {
                Strips.WriteDistances(rounded, slots, group * Size, distances);
                for (int at = 0; at < Rows; at++)
                {
                    T least = CenterStrips<T>.LeastBut(distances.Column(at).Pointer, Size, slots[at] - group * Size);
                    CenterDistances[group, slots[at]] = bounds.LowerBound(least, squares[at]);
                }
            }
        }
    }

    /// <summary>Halves the centres between two that are far apart, and each half again, down to whole groups.</summary>
    private readonly void Split(Span<int> members, Columns<double> centers, Scheduler scheduler)
    {
        if (members.Length <= Size)
            return;
        scheduler.Cancellation.ThrowIfCancellationRequested();
        int front = Scheduler.ChunkCount(members.Length, Size) / 2 * Size;
        using (scheduler.Scratch.Open())
        {
            Span<double> keys = scheduler.Scratch.Rent<double>(members.Length), direction = scheduler.Scratch.Rent<double>(centers.Rows);
            int one = Farthest(members, members[0], centers);
            TensorPrimitives.Subtract<double>(centers[Farthest(members, one, centers)], centers[one], direction);
            for (int at = 0; at < members.Length; at++)
                keys[at] = TensorPrimitives.Dot<double>(centers[members[at]], direction);
            keys.Sort(members);
        }
        Split(members[..front], centers, scheduler);
        Split(members[front..], centers, scheduler);
    }

    private static int Farthest(ReadOnlySpan<int> members, int from, Columns<double> centers)
    {
        (int Center, double Distance) farthest = (from, 0);
        foreach (int center in members)
        {
            if (TensorPrimitives.Distance<double>(centers[center], centers[from]) is var distance && distance > farthest.Distance)
                farthest = (center, distance);
        }
        return farthest.Center;
    }
}
