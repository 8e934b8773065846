using System.Collections.Immutable;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>Gathers rows that come in runs of any length into pieces of one length, surveys those, and keeps them in a spill.</summary>
internal sealed class PieceStore(Stream spill, ImmutableArray<string> columnNames, int pieceRows, int sampleRows) : IDisposable
{
    private readonly List<(long Offset, int Rows, bool IsSingle)> pieces = [];

    /// <summary>The piece that is being gathered, with the weights as its last column. It is freed once the last has been stored.</summary>
    private readonly ScratchArena room = new();
    private Columns<double> waiting;
    private int waitingRows;
    private bool needsDoubles, hasWeights;

    public Survey Survey { get; } = new(columnNames.Length, sampleRows) { ColumnNames = columnNames };

    public int Count => pieces.Count;

    public void Add(Dataset rows, ScratchArena arena)
    {
        if (rows is Dataset<float> singles)
            Add(singles, arena);
        else
            Add((Dataset<double>)rows, arena);
        GC.KeepAlive(rows);
    }

    /// <summary>No rows may be added after this.</summary>
    public void Close(ScratchArena arena)
    {
        if (waitingRows > 0)
            Store(arena);
        room.Dispose();
    }

    /// <summary>The type must be precise enough for every piece.</summary>
    public Dataset<T> Load<T>(int piece, ScratchArena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (offset, rows, isSingle) = pieces[piece];
        var mail = new SpillMailbox(spill, offset).At(0);
        var data = Dataset<T>.In(arena, rows, columnNames.Length);
        if (isSingle == (typeof(T) == typeof(float)))
            mail.GetColumns(data.Values);
        for (int column = 0; isSingle && typeof(T) == typeof(double) && column < data.ColumnCount; column++)
        {
            using var scope = arena.Open();
            Span<float> singles = arena.Rent<float>(rows);
            mail.GetValues(singles);
            TensorPrimitives.ConvertTruncating<float, T>(singles, data.Values[column]);
        }
        data.Seal();
        if (hasWeights)
            data.Weigh(mail.GetList<double>(arena));
        return data;
    }

    public void Dispose()
    {
        room.Dispose();
        spill.Dispose();
    }

    private void Add<T>(Dataset<T> rows, ScratchArena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (waiting.Count == 0)
            waiting = room.RentColumns<double>(pieceRows, columnNames.Length + 1);
        for (int start = 0, count; start < rows.RowCount; start += count)
        {
            count = Math.Min(rows.RowCount - start, pieceRows - waitingRows);
            (needsDoubles, hasWeights) = (needsDoubles || typeof(T) == typeof(double), !rows.Weights.IsEmpty);
            rows.Values.Slice(start, count).CopyAs(waiting.Slice(waitingRows, count));
            if (hasWeights)
                rows.Weights.Values.Slice(start, count).Span.CopyTo(waiting[rows.ColumnCount][waitingRows..]);
            if ((waitingRows += count) == pieceRows)
                Store(arena);
        }
    }

    private void Store(ScratchArena arena)
    {
        using var scope = arena.Open();
        var mail = new SpillMailbox(spill);
        mail.Begin();
        if (needsDoubles)
            Store<double>(mail, arena);
        else
            Store<float>(mail, arena);
        pieces.Add((mail.Outputs[0], waitingRows, !needsDoubles));
        waitingRows = 0;
    }

    private void Store<T>(Mailbox mail, Arena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var piece = Dataset<T>.In(arena, waitingRows, columnNames.Length);
        waiting.Slice(0, waitingRows).SliceColumns(0, piece.ColumnCount).CopyAs(piece.Values);
        piece.Seal();
        if (hasWeights)
            piece.Weigh(waiting[piece.ColumnCount][..waitingRows]);

        Survey.Add(piece, number: pieces.Count);
        mail.PutColumns(piece.Values);
        mail.PutList<double>(piece.Weights.Values);
    }
}
