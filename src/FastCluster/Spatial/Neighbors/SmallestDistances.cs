using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Spatial;

/// <summary>Keeps the k smallest reduced distances for each query of a tile. A copy shares its memory.</summary>
internal unsafe interface ISmallestDistances
{
    /// <summary>For each query, a reduced distance that k are known to be within. After <see cref="Finish"/> it is the kth.</summary>
    double* Limits { get; }

    /// <summary>The positions past the last query get a limit of zero.</summary>
    void Reset(int queries);

    /// <summary>Adds those of a tile's reduced distances whose bits are set, at most once for a query before the next <see cref="Flush"/>.</summary>
    void Add(int query, double* distances, uint bits);

    void Flush(uint queries);
    void Finish();
}

/// <summary>Keeps a row of the queries' reduced distances for each rank. New ones sink through them by minima and maxima, with no branch.</summary>
internal readonly unsafe struct SortedDistances<TLanes> : ISmallestDistances
    where TLanes : struct, ILanes<TLanes, double>
{
    private const int Batch = 4;

    private readonly double* first;

    /// <summary>Rows of the reduced distances that are yet to sink, and infinite where there is none.</summary>
    private readonly double* pending;

    public SortedDistances(int rank, Arena arena)
    {
        first = arena.Rent<double>(rank * Tile.Size).Pointer;
        Limits = first + (rank - 1) * Tile.Size;
        pending = arena.Rent((Tile.Size + 1) * Tile.Size, double.PositiveInfinity).Pointer;
    }

    public double* Limits { get; }

    public void Reset(int queries)
    {
        for (double* kept = first; kept < Limits + Tile.Size; kept += TLanes.Count)
            TLanes.Of(double.PositiveInfinity).Store(kept);
        new Span<double>(Limits, Tile.Size)[queries..].Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int query, double* distances, uint bits)
    {
        Debug.Assert(double.IsPositiveInfinity(pending[query]), "The query's last distances have been flushed.");
        for (double* next = pending + query; bits != 0; bits &= bits - 1, next += Tile.Size)
            *next = distances[(uint)BitOperations.TrailingZeroCount(bits)];
    }

    public void Flush(uint queries)
    {
        var none = TLanes.Of(double.PositiveInfinity);
        while (queries != 0)
        {
            int lane = BitOperations.TrailingZeroCount(queries) & -TLanes.Count;
            queries &= uint.MaxValue << TLanes.Count << lane;
            double* next = pending + lane;
            do
            {
                TLanes a = Exchange(next, none),
                    b = Exchange(next + Tile.Size, none),
                    c = Exchange(next + 2 * Tile.Size, none),
                    d = Exchange(next + 3 * Tile.Size, none);
                for (double* kept = first + lane, last = Limits + lane; kept <= last; kept += Tile.Size)
                    Lesser(Lesser(Lesser(Lesser(TLanes.Load(kept), ref a), ref b), ref c), ref d).Store(kept);
                next += Batch * Tile.Size;
            } while (TLanes.AtMost(TLanes.Load(next), TLanes.Of(double.MaxValue)) != 0);
        }
    }

    public void Finish() { }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Exchange(double* place, TLanes value)
    {
        var before = TLanes.Load(place);
        value.Store(place);
        return before;
    }

    /// <summary>Returns the lesser in each lane, and leaves the greater to sink on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Lesser(TLanes kept, ref TLanes sinking)
    {
        var lesser = TLanes.Min(kept, sinking);
        sinking = TLanes.Max(kept, sinking);
        return lesser;
    }
}

/// <summary>Keeps a list for each query, and cuts it back to the smallest whenever it has grown by half.</summary>
internal readonly unsafe struct SelectedDistances(int rank, Arena arena) : ISmallestDistances
{
    private readonly Columns<double> lists = arena.RentColumns<double>(checked(rank + rank / 2), Tile.Size);
    private readonly Buffer<int> counts = arena.Rent<int>(Tile.Size);

    public double* Limits { get; } = arena.Rent<double>(Tile.Size).Pointer;

    public void Reset(int queries)
    {
        counts.Span.Clear();
        for (int query = 0; query < Tile.Size; query++)
            Limits[query] = query < queries ? double.PositiveInfinity : 0;
    }

    public void Add(int query, double* distances, uint bits)
    {
        foreach (int point in new SetBits(bits))
        {
            lists[counts[query]++, query] = distances[point];
            if (counts[query] == lists.Rows)
                CutBack(query);
        }
    }

    public void Flush(uint queries) { }

    public void Finish()
    {
        for (int query = 0; query < Tile.Size && counts[query] > 0; query++)
            CutBack(query);
    }

    private void CutBack(int query)
    {
        Limits[query] = Selection.KeepSmallest(lists[query][..counts[query]], rank);
        counts[query] = rank;
    }
}
