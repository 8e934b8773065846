using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>How much of the data a fit in pieces holds at once, in rows.</summary>
/// <param name="Piece">A piece of the input.</param>
/// <param name="Tile">A tile and its halo.</param>
/// <param name="Sample">The survey's sample.</param>
internal sealed record PieceSizes(int Piece, int Tile, int Sample)
{
    /// <summary>Larger tiles are no quicker, and a larger sample cuts them no better.</summary>
    private const int MaxTile = 1 << 24, MaxSample = 1 << 19;

    /// <summary>Filling a piece's gaps takes several times the memory of scanning as many rows.</summary>
    private const int PiecesInTile = 6;

    /// <summary>The sizes that fit in so much scratch memory, for rows like these.</summary>
    public static PieceSizes Within(long bytes, SurveyFacts facts, Metric metric)
    {
        int tile = (int)Math.Min(bytes / TileRules.BytesPerRow(facts, metric), MaxTile), piece = Math.Max(tile / PiecesInTile, 1);
        piece -= piece > Scheduler.LightGrain ? piece % Scheduler.LightGrain : 0;
        return new(piece, tile, Math.Min(piece, MaxSample));
    }
}
