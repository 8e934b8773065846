using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>Some complete rows, drawn at random, from which a <see cref="WideIndex"/> is planned. It affects the time and never the result.</summary>
/// <param name="Rows">One to a column, after centring, in no order.</param>
/// <param name="Centering">What brings them to about unit length.</param>
internal readonly record struct WideSample(Columns<float> Rows, Centering Centering)
{
    private const int MinRows = 32;

    /// <summary>Fails if too few of the rows are complete, or their spread is too small or too great to scale.</summary>
    public static bool TryDraw<T>(WideSource<T> source, int size, Scheduler scheduler, out WideSample sample)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (arena, columns, rng) = (scheduler.Scratch, source.Points.Count, new Rng(0));
        var (origin, rounded) = (arena.Rent(columns, 0.0), arena.RentPacked<float>(columns, Math.Min(size, source.Points.Rows)));
        sample = default;
        using var scope = arena.Open();
        var drawn = rng.Sample(RowSelection.All(source.Points.Rows, arena), size, arena);
        var exact = arena.RentPacked<double>(columns, drawn.Length);
        scheduler.For(drawn.Length, 64, (Source: source, Drawn: drawn, Exact: exact), static (ref job, chunk) =>
        {
            for (int at = chunk.Start; at < chunk.End; at++)
                job.Source.Read(job.Drawn[at], job.Exact[at]);
        });

        var complete = RowSelection.Where(exact.Count, exact, scheduler, static (in rows, at) => !TensorPrimitives.IsNaNAny<double>(rows[at]));
        if (complete.Length < MinRows)
            return false;
        foreach (int at in complete)
            TensorPrimitives.MultiplyAdd<double>(exact[at], 1.0 / complete.Length, origin, origin);
        double spread = 0;
        foreach (int at in complete)
            spread += TensorPrimitives.Distance<double>(exact[at], origin) / complete.Length;
        if (spread is not (> 1e-100 and < 1e100))
            return false;

        sample = new(rounded.SliceColumns(0, complete.Length), new(origin, 1 / spread));
        for (int at = 0; at < complete.Length; at++)
        {
            int other = at + rng.Next(complete.Length - at);
            (complete[at], complete[other]) = (complete[other], complete[at]);
            sample.Centering.Write(exact[complete[at]], rounded[at]);
        }
        return true;
    }
}
