using System.Runtime.InteropServices;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.Cli.Running;

/// <summary>One input, which can be read again, and where its rows' labels are kept.</summary>
/// <param name="Path">As it was given.</param>
/// <param name="Pieces">Its rows.</param>
/// <param name="Labels">An int for each row of every input.</param>
/// <param name="FirstRow">The number of rows in the inputs before it.</param>
/// <param name="RowCount">Its own.</param>
internal sealed record LabelledFile(string Path, IEnumerable<Table> Pieces, Stream Labels, long FirstRow, long RowCount)
{
    private const int RunLength = 1 << 16;

    /// <summary>Told how far a writer has come.</summary>
    public IProgress<FitProgress>? Progress { get; init; }

    /// <summary>Its rows with the column of labels.</summary>
    public PiecewiseTable Table => new(RowCount, WithLabels());

    /// <summary>The labels alone, which takes no reading of the input.</summary>
    public IEnumerable<int[]> LabelRuns()
    {
        for (long first = 0; first < RowCount; first += RunLength)
            yield return Read(first, (int)Math.Min(RunLength, RowCount - first));
    }

    private IEnumerable<Table> WithLabels()
    {
        long first = 0;
        foreach (var piece in Pieces)
        {
            Progress?.Report(new("Writing", (double)first / Math.Max(RowCount, 1)));
            yield return piece.WithLabels(first + piece.RowCount <= RowCount ? Read(first, piece.RowCount) : throw Source.Changed());
            first += piece.RowCount;
        }
        if (first != RowCount)
            throw Source.Changed();
    }

    private int[] Read(long first, int count)
    {
        int[] labels = new int[count];
        Labels.Position = (FirstRow + first) * sizeof(int);
        Labels.ReadExactly(MemoryMarshal.AsBytes(labels.AsSpan()));
        return labels;
    }
}
