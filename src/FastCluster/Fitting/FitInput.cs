using System.Numerics;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Fitting;

/// <summary>A data set as an algorithm sees it: checked, and scaled if asked. It lasts as long as the fit's scratch memory.</summary>
internal readonly struct FitInput<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private FitInput(Dataset<T> source, Columns<T> points, Buffer<ColumnScale> scales) => (Source, Points, Scales) = (source, points, scales);

    public Dataset<T> Source { get; }

    /// <summary>The scaled values, which may be the data set's own: never write to them.</summary>
    public Columns<T> Points { get; }

    public Buffer<ColumnScale> Scales { get; }

    public MissingMask Mask => Source.Mask;

    public bool IsUnscaled => Points.SharesMemoryWith(Source.Values);

    /// <summary>The first step of every fit: refuses a column that has no value, and scales the rest.</summary>
    public static FitInput<T> Prepare(Dataset<T> data, Scaling scaling, Scheduler scheduler)
    {
        var scales = scheduler.Scratch.Rent(data.ColumnCount, ColumnScale.Identity);

        // One complete row shows that every column has a value, and a frame in which nothing was seen is no error.
        bool hasCompleteRow = data.IncompleteRowCount + data.BlankRowCount < data.RowCount;
        if (data.RowCount == 0 || data.BlankRowCount == data.RowCount && data.Camera is not null || hasCompleteRow && scaling == Scaling.None)
            return new(data, data.Values, scales);

        var summaries = ColumnSummaries.Of(data.Values, scheduler);
        for (int column = 0; column < data.ColumnCount; column++)
        {
            if (summaries[column].Known == 0)
                throw data.HasNoValue(column);
            if (scaling != Scaling.None && double.IsInfinity(summaries[column].Range))
                throw new InvalidInputException($"{data.Describe(column)} spans more than a double can hold, and cannot be scaled.");
            scales[column] = summaries[column].ScaleFor(data.Categories[column] is null ? scaling : Scaling.None);
        }
        return new(data, scaling == Scaling.None ? data.Values : Scale(data.Values, scales, scheduler), scales);
    }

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

    public Schema ToSchema() =>
        new(Source.ColumnNames, Scales.Span.ToArray(), Source.Categories) { IsSingle = typeof(T) == typeof(float), Reading = Source.Reading };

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
        var imputed = new Dataset<T>(Source.RowCount, Source.ColumnCount, Source.ColumnNames) { Categories = Source.Categories };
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
