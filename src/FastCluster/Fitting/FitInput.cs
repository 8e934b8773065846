using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Fitting;

/// <summary>A data set as an algorithm sees it: checked, and scaled if asked. It lasts as long as the fit's scratch memory.</summary>
internal readonly struct FitInput<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private FitInput(Dataset<T> source, Columns<T> points, Buffer<ColumnScale> scales) =>
        (Source, Points, Scales, Mask, Excluded) = (source, points, scales, source.Mask, source.Excluded);

    public Dataset<T> Source { get; }

    /// <summary>The scaled values, which may be the data set's own: never write to them.</summary>
    public Columns<T> Points { get; private init; }

    public Buffer<ColumnScale> Scales { get; }

    /// <summary>The gaps in <see cref="Points"/>.</summary>
    public MissingMask Mask { get; private init; }

    /// <summary>For each row, whether it is blank only because it was left out; empty if none was.</summary>
    public Buffer<bool> Excluded { get; private init; }

    /// <summary>The number of those that the fit itself left out, and which the source still has.</summary>
    public int DroppedRows { get; private init; }

    public RowWeights Weights => Source.Weights;

    public bool IsUnscaled => Points.SharesMemoryWith(Source.Values);

    /// <summary>The first step of every fit: refuses a column that has no value, and scales the rest.</summary>
    public static FitInput<T> Prepare(Dataset<T> data, Scaling scaling, Metric metric, Scheduler scheduler)
    {
        metric.CheckAgainst(data, scaling);
        var scales = scheduler.Scratch.Rent(data.ColumnCount, ColumnScale.Identity);

        // One complete row shows that every column has a value, and a frame in which nothing was seen is no error.
        bool hasCompleteRow = data.IncompleteRowCount + data.BlankRowCount < data.RowCount;
        if (data.RowCount == 0 || data.BlankRowCount == data.RowCount && data.Camera is not null || hasCompleteRow && scaling == Scaling.None)
            return new(data, data.Values, scales);

        var summaries = ColumnSummaries.Of(data.Values, scheduler);
        var weighted = data.Weights.IsEmpty || scaling == Scaling.None ? summaries : ColumnSummaries.Of(data.Values, data.Weights.Values, scheduler);
        for (int column = 0; column < data.ColumnCount; column++)
            scales[column] = ScaleOf(data, column, summaries[column], weighted[column], scaling);
        return new(data, scaling == Scaling.None ? data.Values : Scale(data.Values, scales, scheduler), scales);
    }

    /// <summary>A column's scale, from all its values and from those as their weights count them.</summary>
    public static ColumnScale ScaleOf(Dataset data, int column, ColumnSummary plain, ColumnSummary weighted, Scaling scaling)
    {
        if (plain.Known == 0)
            throw data.HasNoValue(column);
        if (scaling != Scaling.None && double.IsInfinity(plain.Range))
            throw new InvalidInputException($"{data.Describe(column)} spans more than a double can hold, and cannot be scaled.");
        return weighted.ScaleFor(data.Categories[column] is null ? scaling : Scaling.None);
    }

    /// <summary>Part of a data set, under the scales of the whole. Any of its columns may be empty.</summary>
    public static FitInput<T> OfPiece(Dataset<T> piece, Buffer<ColumnScale> scales, Scheduler scheduler) =>
        new(piece, scales.Span.ContainsAnyExcept(ColumnScale.Identity) ? Scale(piece.Values, scales, scheduler) : piece.Values, scales);

    public static Columns<T> Scale(Columns<T> values, Buffer<ColumnScale> scales, Scheduler scheduler)
    {
        var scaled = scheduler.Scratch.RentColumns<T>(values.Rows, values.Count);
        scheduler.For(values.Rows, Scheduler.LightGrain, (From: values, To: scaled, Scales: scales), static (ref job, chunk) =>
        {
            for (int column = 0; column < job.From.Count; column++)
            {
                Span<T> from = job.From[column][chunk.Start..chunk.End],
                    to = job.To[column][chunk.Start..chunk.End];
                var scale = job.Scales[column];
                for (int row = 0; row < from.Length; row++)
                    to[row] = T.CreateTruncating(scale.Apply(double.CreateTruncating(from[row])));
            }
        });
        return scaled;
    }

    public FitInput<T> WithScales(Buffer<ColumnScale> scales, Scheduler scheduler) => new(Source, Scale(Source.Values, scales, scheduler), scales);

    /// <summary>Makes some rows blank that were not. It takes over the list.</summary>
    public FitInput<T> Without(Buffer<bool> dropped, Scheduler scheduler)
    {
        var (points, count) = (scheduler.Copy(Points), dropped.Span.Count(true));
        for (int column = 0; column < points.Count; column++)
        {
            Span<T> values = points[column];
            for (int row = 0; row < values.Length; row++)
                values[row] = dropped[row] ? T.NaN : values[row];
        }
        for (int row = 0; row < Excluded.Length; row++)
            dropped[row] |= Excluded[row];
        return this with { Points = points, Mask = MissingMask.Scan(points, scheduler.Scratch), Excluded = dropped, DroppedRows = count };
    }

    /// <summary>The rows at unit length. One that has no direction is blank here, though not in the source.</summary>
    public FitInput<T> AsDirections(Scheduler scheduler)
    {
        var directions = UnitVectors.Of<T, T>(Metric.Cosine, Points, scheduler);
        bool isComplete = Mask.IsComplete && (Points.Rows == 0 || !TensorPrimitives.IsNaNAny(directions[0]));
        return new(Source, directions, Scales) { Mask = isComplete ? Mask : MissingMask.Scan(directions, scheduler.Scratch) };
    }

    public Schema ToSchema(Metric metric = Metric.Euclidean) =>
        new(Source.ColumnNames, Scales.Span.ToArray(), Source.Categories)
        {
            IsSingle = typeof(T) == typeof(float),
            Metric = metric,
            Reading = Source.Reading,
        };

    /// <summary>
    /// The source with its gaps taken from <paramref name="filled"/>, in the source's units. Known values are copied, not scaled back.
    /// </summary>
    public Dataset ToImputed(Columns<T> filled, bool fillsBlanks = false) =>
        ToImputed((row, column) => double.CreateTruncating(filled[row, column]), fillsBlanks);

    /// <summary>The same, from a function of a gap's row and column that gives its scaled value.</summary>
    public Dataset ToImputed(Func<int, int, double> guess, bool fillsBlanks = false)
    {
        if (Mask.IncompleteRows == 0 && !fillsBlanks)
            return Source;
        var imputed = Source.WithRoomForValues();
        for (int column = 0; column < Points.Count; column++)
        {
            Span<T> known = Source.Values[column],
                target = imputed.Values[column];
            var scale = Scales[column];
            for (int row = 0; row < known.Length; row++)
                target[row] = T.IsNaN(known[row]) ? T.CreateTruncating(scale.Undo(guess(row, column))) : known[row];
        }
        return imputed.Seal();
    }
}
