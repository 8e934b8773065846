using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>How much of the data a fit in pieces holds at once, in rows.</summary>
/// <param name="Piece">A piece of the input.</param>
/// <param name="Partition">A partition and its halo.</param>
/// <param name="Sample">The survey's sample.</param>
internal sealed record PieceSizes(int Piece, int Partition, int Sample)
{
    /// <summary>Larger partitions are no quicker, and a larger sample cuts them no better.</summary>
    private const int MaxPartition = 1 << 24, MaxSample = 1 << 19;

    /// <summary>Filling a piece's gaps takes several times the memory of scanning as many rows.</summary>
    private const int PiecesInPartition = 6;

    /// <summary>The sizes that fit in this much scratch memory, for rows like these.</summary>
    public static PieceSizes Within(long bytes, SurveyFacts facts, Metric metric)
    {
        int partition = (int)Math.Min(bytes / PartitionRules.BytesPerRow(facts, metric), MaxPartition);
        int piece = Math.Max(partition / PiecesInPartition, 1);
        piece -= piece > Scheduler.LightGrain ? piece % Scheduler.LightGrain : 0;
        return new(piece, partition, Math.Min(piece, MaxSample));
    }
}
