namespace FastCluster;

/// <summary>What can happen to a track. Each has one birth and at most one death, whatever else happens to it.</summary>
public enum TrackEventKind
{
    /// <summary>A cluster got a new id.</summary>
    Birth,

    /// <summary>It has been missed too often, and its id will not come again.</summary>
    Death,

    /// <summary>Its cluster became part of another's. It counts as missed until they split.</summary>
    Merge,

    /// <summary>Its cluster came out of another's, for the first time or after a merge.</summary>
    Split,
}

/// <summary>Something that happened in the last frame.</summary>
/// <param name="Kind">What it was.</param>
/// <param name="Id">The track that it happened to.</param>
/// <param name="Other">The track that it merged into or split from; otherwise −1.</param>
public readonly record struct TrackEvent(TrackEventKind Kind, long Id, long Other = -1);
