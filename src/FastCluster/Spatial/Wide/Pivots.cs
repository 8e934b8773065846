using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>
/// Rows of a sample that are spread over all of it, so that the rows nearest to each make a group. Most are chosen
/// by farthest-first traversal (Gonzalez 1985). The groups affect the time and never the result.
/// </summary>
internal readonly struct Pivots
{
    public const int SampleRowsEach = 8;

    private const int MaxPivots = 1024, MinGroupRows = 96;

    /// <summary>Of this many pivots, one is any row, which divides the crowded regions. The others are the farthest row so far.</summary>
    private const int EvenEvery = 4;

    private readonly DotPanel<float> axes, panel;

    /// <summary>The squared distance within which all the sample lies from some pivot.</summary>
    private readonly float cover;

    /// <summary>Distances are taken along the axes, if there are any.</summary>
    public Pivots(Columns<float> sample, int count, in DotPanel<float> axes, Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        this.axes = axes;
        panel = new(Math.Min(count, sample.Count), axes.Count > 0 ? axes.Count : sample.Rows, arena);
        using var scope = arena.Open();
        var projections = axes.Count > 0 ? axes.Of(sample, scheduler) : sample;
        var least = arena.Rent(projections.Count, float.PositiveInfinity);
        for (int pivot = 0; pivot < panel.Count; pivot++)
        {
            int row = pivot % EvenEvery == 0 ? pivot : TensorPrimitives.IndexOfMax<float>(least);
            panel.Set(pivot, projections[row]);
            scheduler.For(projections.Count, 1 + 32_768 / projections.Rows, (Rows: projections, Row: row, Least: least), static (ref job, chunk) =>
            {
                for (int other = chunk.Start; other < chunk.End; other++)
                    job.Least[other] = float.MinNative(job.Least[other], TensorPrimitives.Distance<float>(job.Rows[other], job.Rows[job.Row]));
            });
        }
        cover = MathF.Pow(TensorPrimitives.Max<float>(least), 2);
    }

    /// <summary>One for each pivot, and a last one for outliers, which lie where the sample had no row and would loosen a group's bounds.</summary>
    public int Groups => panel.Count + 1;

    /// <summary>Finding the groups takes rows × pivots, and searching each takes its size squared, so the root balances them.</summary>
    public static int CountFor(int rows) => Math.Clamp(Math.Min((int)(1.75 * Math.Sqrt(rows)), rows / MinGroupRows), 1, MaxPivots);

    /// <summary>Writes each row's group, and its squared distance from that group's pivot. Rows lie one to a column.</summary>
    public void Assign(Columns<float> rows, Span<(int Group, float Reduced)> found, Arena arena)
    {
        var projections = axes.Count > 0 ? axes.Of(rows, arena) : rows;
        var scores = panel.Of(projections, arena);
        for (int row = 0; row < rows.Count; row++)
        {
            float least = TensorPrimitives.Min<float>(scores[row]), reduced = 2 * least + TensorPrimitives.SumOfSquares<float>(projections[row]);
            found[row] = (reduced <= cover ? scores[row].IndexOf(least) : panel.Count, reduced);
        }
    }
}
