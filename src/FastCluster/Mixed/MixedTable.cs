using FastCluster.Data;
using FastCluster.Gaps;
using FastCluster.Threading;

namespace FastCluster.Mixed;

/// <summary>The rows, split by kind of column. A gap is NaN among the numbers and −1 among the codes.</summary>
internal readonly record struct MixedTable(MixedLayout Layout, Columns<double> Numbers, Columns<int> Codes)
{
    public int Rows => Numbers.Rows;

    public static MixedTable Of<T>(Columns<T> points, MixedLayout layout, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var table = new MixedTable(
            layout,
            scheduler.Scratch.RentColumns<double>(points.Rows, layout.Numeric.Length),
            scheduler.Scratch.RentColumns<int>(points.Rows, layout.Categorical.Length)
        );
        scheduler.For(points.Rows, Scheduler.LightGrain, (Table: table, Points: points), static (ref job, chunk) =>
        {
            var (layout, numbers, codes) = job.Table;
            for (int column = 0; column < numbers.Count; column++)
            {
                TensorPrimitives.ConvertTruncating<T, double>(
                    job.Points[layout.Numeric[column]][chunk.Start..chunk.End],
                    numbers[column][chunk.Start..]
                );
            }

            for (int column = 0; column < codes.Count; column++)
            {
                for (int row = chunk.Start; row < chunk.End; row++)
                {
                    codes[row, column] =
                        job.Points[row, layout.Categorical[column]] is var code && T.IsNaN(code)
                            ? -1
                            : layout.Starts[column] + int.CreateTruncating(code);
                }
            }
        });
        return table;
    }

    /// <summary>A value of one of the input's columns; a category as its code there.</summary>
    public double ValueAt(int row, int column)
    {
        var (isNumeric, position) = Layout.PositionOf(column);
        return isNumeric ? Numbers[row, position] : Codes[row, position] - Layout.Starts[position];
    }

    /// <summary>How often each category occurs.</summary>
    public int[] Frequencies(Scheduler scheduler)
    {
        int[] counts = new int[Layout.CategoryCount];
        scheduler.For(Codes.Count, 1, (Codes, Layout, Counts: counts), static (ref job, chunk) =>
        {
            // Neighbouring columns' counts share cache lines, so each is tallied apart.
            var shared = job.Counts.AsSpan(job.Layout.CategoriesOf(chunk.Index));
            Span<int> own = chunk.Scratch.Rent(shared.Length + 1, 0);
            int before = job.Layout.Starts[chunk.Index] - 1;
            foreach (int code in job.Codes[chunk.Index])
                own[Math.Max(code - before, 0)]++;
            own[1..].CopyTo(shared);
        });
        return counts;
    }

    /// <summary>Fills whatever gaps are left with column means and commonest categories.</summary>
    public void FillPlainly(Scheduler scheduler)
    {
        SimpleFill.Fill(Numbers, SimpleFill.Means(Numbers, scheduler), scheduler);
        int[] counts = Frequencies(scheduler);
        for (int column = 0; column < Codes.Count; column++)
            Codes[column].Replace(-1, Layout.Starts[column] + TensorPrimitives.IndexOfMax(counts.AsSpan(Layout.CategoriesOf(column))));
    }
}
