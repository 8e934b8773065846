using System.Collections.Immutable;
using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Clouds;

/// <summary>Which rows take part, in the input's units. A point's range is its distance from the origin in the first three columns.</summary>
internal readonly record struct RowFilter(ImmutableArray<RowCondition> Conditions, double MinRange, double? MaxRange)
{
    public bool KeepsAll => Conditions.IsDefaultOrEmpty && MinRange == 0 && MaxRange is null;

    /// <summary>A point that lacks a coordinate is kept, unless its others already put it too far.</summary>
    public bool Keeps<T>(ReadOnlySpan<T> row)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        foreach (var condition in Conditions.AsSpan())
        {
            if (!condition.Holds(row[condition.Column]))
                return false;
        }
        (double square, bool isWhole) = (0, true);
        foreach (T value in row[..Math.Min(3, row.Length)])
            (square, isWhole) = T.IsNaN(value) ? (square, false) : (Norm.Euclidean.Add(square, double.CreateTruncating(value)), isWhole);
        return (square >= MinRange * MinRange || !isWhole) && (MaxRange is not { } most || square <= most * most);
    }

    public void CheckAgainst(Dataset data)
    {
        if (MinRange > MaxRange)
            throw new InvalidInputException($"The least range, {MinRange}, is above the greatest, {MaxRange}.");
        foreach (var (column, comparison, value) in Conditions.AsSpan())
        {
            if ((uint)column >= data.ColumnCount)
                throw new InvalidInputException($"A condition tests column {column}, but they run from 0 to {data.ColumnCount - 1}.");
            if (comparison is < Comparison.Less or > Comparison.Greater || double.IsNaN(value))
                throw new InvalidInputException($"The condition on column {column} needs a comparison and a number.");
        }
    }

    /// <summary>The input with the other rows blank.</summary>
    public FitInput<T> Apply<T>(in FitInput<T> input, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (KeepsAll)
            return input;
        var dropped = scheduler.Scratch.Rent<bool>(input.Points.Rows);
        var job = (Self: this, input.Source.Values, input.Mask, Dropped: dropped);
        scheduler.For(dropped.Length, Scheduler.LightGrain, job, static (ref job, chunk) =>
        {
            Span<T> values = chunk.Scratch.Rent<T>(job.Values.Count);
            for (int row = chunk.Start; row < chunk.End; row++)
            {
                job.Values.ReadRow(row, values);
                job.Dropped[row] = !job.Self.Keeps(values) && !job.Mask.IsBlank(row);
            }
        });
        return input.Without(dropped, scheduler);
    }
}
