using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Clouds;

/// <summary>Heights in square cells, row after row, with a border of one cell all round. A cell that has no height is infinitely high.</summary>
internal readonly record struct HeightGrid(int Width, int Height, Buffer<float> Cells)
{
    public const float None = float.PositiveInfinity;

    /// <summary>The kernel takes a whole vector at least.</summary>
    private const int MinStride = 16;

    private const int Relaxations = 4;

    public int Stride => StrideFor(Width);

    /// <summary>The rows in a chunk of a loop over the cells.</summary>
    public int Grain => 1 + Scheduler.LightGrain / Stride;

    /// <summary>A grid with no heights.</summary>
    public static HeightGrid Rent(int width, int height, Arena arena) =>
        new(width, height, arena.Rent(checked((height + 2) * StrideFor(width) + 2), None));

    public HeightGrid Copy(Arena arena) => this with { Cells = arena.Copy<float>(Cells) };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CellAt(int column, int row) => (row + 1) * Stride + column + 1;

    public Buffer<float> CellsIn(Chunk chunk) => Cells.Slice(chunk.Start, chunk.Length);

    public Span<float> Row(int row) => Cells.Slice(CellAt(0, row), Width);

    /// <summary>
    /// Lowers each cell to the least within some steps of it. Steps go to four neighbours and to eight in turn, which makes an octagon.
    /// <paramref name="spare"/> is another grid, and the two may change places.
    /// </summary>
    public static void Erode(ref HeightGrid grid, ref HeightGrid spare, int firstStep, int steps, Scheduler scheduler)
    {
        for (int step = firstStep; step < firstStep + steps; step++, (grid, spare) = (spare, grid))
        {
            scheduler.For(grid.Height, 4 * grid.Grain, (From: grid, To: spare, Diagonals: step % 2 == 1), static (ref job, chunk) =>
            {
                (int stride, int start) = (job.From.Stride, job.From.CellAt(0, chunk.Start));
                var target = job.To.Cells.Slice(start, chunk.Length * stride);
                Morphology.Erode(job.From.Cells.Slice(start - stride - 1, target.Length + 2 * stride + 2), stride, job.Diagonals, target);
                for (int row = 0; row < target.Length; row += stride)
                {
                    for (int border = job.To.Width; border < stride; border++)
                        target[row + border] = None;
                }
            });
        }
    }

    /// <summary>Gives every cell a height, as of a membrane stretched over those that have one. There must be such a cell.</summary>
    public void FillEmptyCells(Scheduler scheduler)
    {
        if (Width == 1 && Height == 1)
            return;

        // A grid of half the size supplies the large-scale shape, as in multigrid, so that a few relaxations are enough.
        using var scope = scheduler.Scratch.Open();
        var (known, coarse) = (Copy(scheduler.Scratch), Rent((Width + 1) / 2, (Height + 1) / 2, scheduler.Scratch));
        scheduler.For(coarse.Height, Grain, (Fine: this, Coarse: coarse), static (ref job, chunk) => job.Fine.AverageInto(job.Coarse, chunk));
        coarse.FillEmptyCells(scheduler);
        for (int row = 0; row < Height; row++)
        {
            Span<float> own = Row(row), above = coarse.Row(row / 2);
            for (int column = 0; column < own.Length; column++)
                own[column] = own[column] == None ? above[column / 2] : own[column];
        }
        for (int half = 0; half < 2 * Relaxations; half++)
        {
            scheduler.For(Height, Grain, (Self: this, Known: known, Colour: half % 2), static (ref job, chunk) =>
                job.Self.Relax(job.Known, job.Colour, chunk)
            );
        }
    }

    private static int StrideFor(int width) => Math.Max(width + 1, MinStride);

    private void AverageInto(HeightGrid coarse, Chunk chunk)
    {
        for (int row = chunk.Start; row < chunk.End; row++)
        {
            Span<float> means = coarse.Row(row);
            for (int column = 0, at = CellAt(0, 2 * row); column < means.Length; column++, at += 2)
            {
                (float sum, int count) = (0, 0);
                foreach (float height in (ReadOnlySpan<float>)[Cells[at], Cells[at + 1], Cells[at + Stride], Cells[at + Stride + 1]])
                    (sum, count) = height == None ? (sum, count) : (sum + height, count + 1);
                means[column] = count == 0 ? None : sum / count;
            }
        }
    }

    /// <summary>A red-black Gauss-Seidel step for Laplace's equation: cells of one colour, as on a chessboard, depend only on the others.</summary>
    private void Relax(HeightGrid known, int colour, Chunk chunk)
    {
        for (int row = chunk.Start; row < chunk.End; row++)
        {
            Span<float> own = Row(row), given = known.Row(row), before = Row(Math.Max(row - 1, 0)), after = Row(Math.Min(row + 1, Height - 1));
            for (int column = (row + colour) % 2; column < own.Length; column += 2)
            {
                if (given[column] == None)
                    own[column] = (before[column] + after[column] + (own[Math.Max(column - 1, 0)] + own[Math.Min(column + 1, own.Length - 1)])) / 4;
            }
        }
    }
}
