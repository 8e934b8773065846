using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>What one pass over the pieces learns: how many rows there are, their columns' scales, and a sample of them.</summary>
internal sealed class Survey(int columns, int sampleRows)
{
    private readonly ColumnTotal[] plain = new ColumnTotal[columns], weighted = new ColumnTotal[columns];

    /// <summary>Each row has its weight after its values.</summary>
    private readonly UniformSample sample = new(columns + 1, sampleRows);

    public SurveyFacts Facts { get; private set; } = new(columns, LeastWeight: double.PositiveInfinity);

    /// <summary>For messages.</summary>
    public IEnumerable<string>? ColumnNames { get; init; }

    public bool SampledAll => sample.IsWhole;

    /// <summary>The survey of all that the inputs cover.</summary>
    public static Survey Read(Mailbox mail, int sampleRows, ScratchArena arena)
    {
        var survey = new Survey(mail.At(0).Get<SurveyFacts>().Columns, sampleRows);
        for (int input = 0; input < mail.Count; input++)
            survey.Merge(mail.At(input), arena);
        return survey;
    }

    /// <summary>Each piece must have a number of its own.</summary>
    public void Add<T>(Dataset<T> piece, long number)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Facts = Facts.Merge(SurveyFacts.Of(piece));
        for (int column = 0; column < columns; column++)
        {
            plain[column] = plain[column].Add(piece.Values.Column(column));
            weighted[column] = piece.Weights.IsEmpty ? plain[column] : weighted[column].Add(piece.Values.Column(column), piece.Weights.Values);
        }

        var rng = new Rng(seed: 0, number);
        double[] values = new double[columns + 1];
        for (int row = 0; row < piece.RowCount; row++)
        {
            int level = UniformSample.DrawLevel(ref rng);
            if (!sample.Takes(level) || piece.Mask.IsBlank(row))
                continue;
            piece.Values.ReadDoubles(row, values);
            values[columns] = piece.Weights[row];
            sample.Add(level, values);
        }
    }

    public void Write(Mailbox mail)
    {
        mail.Begin();
        mail.Put(Facts);
        mail.PutValues<ColumnTotal>([.. plain, .. weighted]);
        sample.Write(mail);
    }

    /// <summary>The sample, checked and scaled as a fit of all the rows would be.</summary>
    public FitInput<T> Sample<T>(Scaling scaling, Metric metric, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var data = Dataset<T>.In(scheduler.Scratch, sample.Count, columns, ColumnNames);
        var weights = scheduler.Scratch.Rent<double>(sample.Count);
        for (int row = 0; row < sample.Count; row++)
        {
            for (int column = 0; column < columns; column++)
                data.Values[row, column] = T.CreateTruncating(sample[row][column]);
            weights[row] = sample[row][columns];
        }
        data.Seal();
        if (Facts.HasWeights)
            data.Weigh(weights);

        metric.CheckAgainst(data, scaling);
        var scales = scheduler.Scratch.Rent(columns, ColumnScale.Identity);
        for (int column = 0; column < columns && Facts.Rows > 0; column++)
            scales[column] = FitInput<T>.ScaleOf(data, column, plain[column].Summary, weighted[column].Summary, scaling);
        return FitInput<T>.OfPiece(data, scales, scheduler);
    }

    private void Merge(Mailbox mail, ScratchArena arena)
    {
        Facts = Facts.Merge(mail.Get<SurveyFacts>());
        foreach (var totals in new[] { plain, weighted })
        {
            foreach (ref var total in totals.AsSpan())
                total = total.Merge(mail.Get<ColumnTotal>());
        }
        sample.Merge(mail, arena);
    }
}
