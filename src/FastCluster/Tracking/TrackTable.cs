namespace FastCluster.Tracking;

/// <summary>What a track is, beside its shapes.</summary>
internal record struct Life(long Id, int Cluster)
{
    public long Age;
    public int Missed;

    /// <summary>How often its velocity has been measured, up to a few.</summary>
    public int Measured;

    /// <summary>The frames since its earlier shape was seen, or 0 if it has none.</summary>
    public int EarlierAge;

    /// <summary>The track that it is merged into, or −1.</summary>
    public long Within = -1;
}

/// <summary>
/// The tracks of one frame. Beside its current shape, a track keeps for a while the one that it had before a sudden change of size, since
/// that is how it will look once a merge or an occlusion is over.
/// </summary>
internal sealed class TrackTable
{
    private const int FirstCapacity = 256;

    private Life[] lives = [];
    private double[] shapes = [];
    private Track[] shown = [];
    private int[] placeOfLabel = [];
    private int shapeLength, labels;

    public int Count { get; private set; }

    public ReadOnlySpan<Track> Shown => shown.AsSpan(0, Count);

    public ref Life this[int track] => ref lives[track];

    public Shape Current(int track) => new(shapes.AsSpan(2 * track * shapeLength, shapeLength));

    public Shape Earlier(int track) => new(shapes.AsSpan((2 * track + 1) * shapeLength, shapeLength));

    /// <summary>The track of a cluster, or −1 for a label that no row has.</summary>
    public int PlaceOf(int label) => (uint)label < (uint)labels ? placeOfLabel[label] : -1;

    /// <summary>Empties it, and makes room. The room only grows, so that a warm tracker allocates nothing.</summary>
    public void Reset(int mostTracks, int clusters, int columns)
    {
        (Count, labels, shapeLength) = (0, clusters, Shape.Length(columns));
        if (mostTracks > lives.Length)
        {
            int capacity = Math.Max(2 * mostTracks, FirstCapacity);
            (lives, shown, placeOfLabel, shapes) = (
                new Life[capacity],
                new Track[capacity],
                new int[capacity],
                new double[checked(2 * capacity * shapeLength)]
            );
        }
        placeOfLabel.AsSpan(0, clusters).Fill(-1);
    }

    /// <summary>Returns its place. Its shapes must then be written.</summary>
    public int Add(Life life)
    {
        if (life.Cluster >= 0)
            placeOfLabel[life.Cluster] = Count;
        lives[Count] = life;
        return Count++;
    }

    /// <summary>Moves every shape to where it is expected in the next frame.</summary>
    public void Advance()
    {
        for (int track = 0; track < Count; track++)
        {
            Current(track).Advance();
            if (lives[track].EarlierAge > 0)
                Earlier(track).Advance();
        }
    }

    /// <summary>Fills <see cref="Shown"/>.</summary>
    public void Publish()
    {
        for (int track = 0; track < Count; track++)
        {
            var life = lives[track];
            var shape = Current(track);
            var values = shapes.AsMemory(2 * track * shapeLength);
            shown[track] = new()
            {
                Id = life.Id,
                Cluster = life.Cluster,
                Count = life.Cluster < 0 ? 0 : (int)shape.Count,
                Age = life.Age,
                Missed = life.Missed,
                Centroid = values.Slice(Shape.CentroidAt, shape.Columns),
                Velocity = values.Slice(shape.VelocityAt, shape.Columns),
                Min = values.Slice(shape.MinAt, shape.Columns),
                Max = values.Slice(shape.MaxAt, shape.Columns),
            };
        }
    }
}
