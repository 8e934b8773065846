namespace FastCluster.Tracking;

/// <summary>A track's identity and counters. Its geometry is in its shapes.</summary>
internal record struct TrackState(long Id, int Cluster)
{
    public long Age;
    public int Missed;

    /// <summary>How often its velocity has been measured, up to a few.</summary>
    public int VelocitySamples;

    /// <summary>The frames since its earlier shape was seen, or 0 if it has none.</summary>
    public int EarlierAge;

    /// <summary>The track that it is merged into, or −1.</summary>
    public long MergedInto = -1;
}

/// <summary>
/// The tracks of one frame. Beside its current shape, a track keeps for a while the one that it had before a sudden change of size, since
/// that is how it will look once a merge or an occlusion is over.
/// </summary>
internal sealed class TrackTable
{
    private const int FirstCapacity = 256;

    private TrackState[] states = [];
    private double[] shapes = [];
    private Track[] published = [];
    private int[] trackOfLabel = [];
    private int shapeLength, labels;

    public int Count { get; private set; }

    public ReadOnlySpan<Track> Published => published.AsSpan(0, Count);

    public ref TrackState this[int track] => ref states[track];

    public Shape Current(int track) => new(shapes.AsSpan(2 * track * shapeLength, shapeLength));

    public Shape Earlier(int track) => new(shapes.AsSpan((2 * track + 1) * shapeLength, shapeLength));

    /// <summary>The track of a cluster, or −1 for a label that no row has.</summary>
    public int TrackOf(int label) => (uint)label < (uint)labels ? trackOfLabel[label] : -1;

    /// <summary>Empties it, and makes room. The room only grows, so that a warm tracker allocates nothing.</summary>
    public void Reset(int mostTracks, int clusters, int columns)
    {
        (Count, labels, shapeLength) = (0, clusters, Shape.Length(columns));
        if (mostTracks > states.Length)
        {
            int capacity = Math.Max(2 * mostTracks, FirstCapacity);
            shapes = new double[checked(2 * capacity * shapeLength)];
            (states, published, trackOfLabel) = (new TrackState[capacity], new Track[capacity], new int[capacity]);
        }
        trackOfLabel.AsSpan(0, clusters).Fill(-1);
    }

    /// <summary>Returns its number. Its shapes must then be written.</summary>
    public int Add(TrackState state)
    {
        if (state.Cluster >= 0)
            trackOfLabel[state.Cluster] = Count;
        states[Count] = state;
        return Count++;
    }

    /// <summary>Moves every shape to where it is expected in the next frame.</summary>
    public void Advance()
    {
        for (int track = 0; track < Count; track++)
        {
            Current(track).Advance();
            if (states[track].EarlierAge > 0)
                Earlier(track).Advance();
        }
    }

    /// <summary>Fills <see cref="Published"/>.</summary>
    public void Publish()
    {
        for (int track = 0; track < Count; track++)
        {
            var state = states[track];
            var shape = Current(track);
            var values = shapes.AsMemory(2 * track * shapeLength);
            published[track] = new()
            {
                Id = state.Id,
                Cluster = state.Cluster,
                Count = state.Cluster < 0 ? 0 : (int)shape.Count,
                Age = state.Age,
                Missed = state.Missed,
                Centroid = values.Slice(Shape.CentroidAt, shape.Columns),
                Velocity = values.Slice(shape.VelocityAt, shape.Columns),
                Min = values.Slice(shape.MinAt, shape.Columns),
                Max = values.Slice(shape.MaxAt, shape.Columns),
            };
        }
    }
}
