namespace FastCluster.Native;

/// <summary>fc_tracks.</summary>
internal unsafe struct Tracks : ISized
{
    public uint Size;
    public int Capacity, EventCapacity, Count, EventCount, Columns;
    public long* Ids, Ages;
    public int* Clusters, Counts, Missed;
    public double* Centroids, Velocities, Mins, Maxs;
    public long* Events;

    public static int FirstBytes => 104;

    public void Write(Tracker tracker)
    {
        (Count, EventCount, Columns) = (tracker.Tracks.Length, tracker.Events.Length, tracker.ColumnCount);
        for (int at = 0; at < Math.Min(Count, Capacity); at++)
        {
            var track = tracker.Tracks[at];
            Put(Ids, at, [track.Id]);
            Put(Ages, at, [track.Age]);
            Put(Clusters, at, [track.Cluster]);
            Put(Counts, at, [track.Count]);
            Put(Missed, at, [track.Missed]);
            Put(Centroids, at, track.Centroid.Span);
            Put(Velocities, at, track.Velocity.Span);
            Put(Mins, at, track.Min.Span);
            Put(Maxs, at, track.Max.Span);
        }
        for (int at = 0; at < Math.Min(EventCount, EventCapacity); at++)
            Put(Events, at, [(long)tracker.Events[at].Kind, tracker.Events[at].Id, tracker.Events[at].Other]);
    }

    /// <summary>A null table is not wanted.</summary>
    private static void Put<T>(T* table, int row, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        if (table != null)
            values.CopyTo(new Span<T>(table + (long)row * values.Length, values.Length));
    }
}
