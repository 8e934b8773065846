using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Tracking;

/// <summary>Measures each cluster's <see cref="Shape"/> in one pass. Until the end, a centroid holds sums, and a velocity their counts.</summary>
internal static class ClusterShapes
{
    /// <summary>The rows are read in blocks of about this many values, which stay in the cache.</summary>
    private const int BlockValues = 4096;

    /// <summary>Each part of the rows has sums of its own for every cluster.</summary>
    private const int MaxParts = 8;

    /// <summary>From this many adjacent rows of one cluster on, vectors are quicker than single values.</summary>
    private const int LongRun = 24;

    /// <summary>Every label up to the highest takes memory, so past this many there may be no more of them than rows.</summary>
    private const int SpareLabels = 1 << 16;

    /// <summary>Returns a column for each label. The rows are read a multiple of <paramref name="rowsTogether"/> at a time.</summary>
    public static Columns<double> Measure<TRows>(TRows rows, int rowsTogether, ReadOnlySpan<int> labels, TrackSpace space, Scheduler scheduler)
        where TRows : IRowSource, allows ref struct
    {
        if (labels.Length != rows.RowCount)
            throw new InvalidInputException($"There are {labels.Length:N0} labels for {rows.RowCount:N0} rows.");
        int highest = labels.IsEmpty ? -1 : Math.Max(TensorPrimitives.Max(labels), -1);
        if (highest >= Math.Max(labels.Length, SpareLabels))
            throw new InvalidInputException("The labels must number the clusters from 0 up, as a fit does.");
        int clusters = highest + 1;

        int block = Math.Max(BlockValues / rows.ColumnCount / rowsTogether, 1) * rowsTogether;
        int wanted = space.Period > 0 ? 1 : Math.Clamp(labels.Length / (4 * BlockValues + 16 * clusters), 1, MaxParts);
        int grain = Math.Max(Scheduler.ChunkCount(Scheduler.ChunkCount(labels.Length, block), wanted), 1) * block;
        int parts = Scheduler.ChunkCount(labels.Length, grain);
        var sums = scheduler.Scratch.RentPacked<double>(Shape.Length(rows.ColumnCount), clusters * parts);
        var job = new Job<TRows> { Rows = rows, Labels = labels, Sums = sums, Clusters = clusters, Block = block, Period = space.Period };
        scheduler.For(labels.Length, grain, job, static (ref job, chunk) => job.Sum(chunk));

        for (int cluster = 0; cluster < clusters; cluster++)
        {
            for (int part = 1; part < parts; part++)
                Add(new(sums[cluster]), new(sums[part * clusters + cluster]));
            Finish(new(sums[cluster]), space.Period);
        }
        return sums.SliceColumns(0, clusters);
    }

    private static void Add(Shape total, Shape part)
    {
        total.Count += part.Count;
        for (int column = 0; column < total.Columns; column++)
        {
            total.Centroid[column] += part.Centroid[column];
            total.Velocity[column] += part.Velocity[column];
            (total.Min[column], total.Max[column]) = (Math.Min(total.Min[column], part.Min[column]), Math.Max(total.Max[column], part.Max[column]));
        }
    }

    private static void Finish(Shape shape, double period)
    {
        for (int column = 0; column < shape.Columns; column++)
        {
            if (shape.Velocity[column] == 0)
                shape.Centroid[column] = shape.Min[column] = shape.Max[column] = double.NaN;
            else if (!double.IsFinite(shape.Centroid[column] /= shape.Velocity[column]))
                throw new InvalidInputException($"Column {column + 1} has a value that is infinite, or too large to add up.");
        }
        shape.Velocity.Clear();
        if (period > 0 && shape.Centroid[TrackSpace.Longitude] is var longitude && Math.Abs(longitude) > period / 2)
            shape.Shift(TrackSpace.Longitude, Math.IEEERemainder(longitude, period) - longitude);
    }

    private ref struct Job<TRows>
        where TRows : IRowSource, allows ref struct
    {
        public TRows Rows;
        public ReadOnlySpan<int> Labels;
        public Columns<double> Sums;
        public int Clusters, Block;
        public double Period;

        public void Sum(Chunk chunk)
        {
            var sums = Sums.SliceColumns(chunk.Index * Clusters, Clusters);
            sums.Flat.Clear();
            for (int cluster = 0; cluster < Clusters; cluster++)
            {
                new Shape(sums[cluster]).Min.Fill(double.PositiveInfinity);
                new Shape(sums[cluster]).Max.Fill(double.NegativeInfinity);
            }

            var room = chunk.Scratch.RentColumns<double>(Block, Rows.ColumnCount);
            var anchors = chunk.Scratch.Rent(Period > 0 ? Clusters : 0, double.NaN);
            for (int start = chunk.Start; start < chunk.End; start += Block)
            {
                var labels = Labels[start..Math.Min(start + Block, chunk.End)];
                if (!labels.ContainsAnyInRange(0, int.MaxValue))
                    continue;
                var block = room.Slice(0, labels.Length);
                Rows.CopyTo(start, block);
                if (Period > 0)
                    Unwrap(block[TrackSpace.Longitude], labels, anchors);
                AddBlock(block, labels, sums);
            }
        }

        private static void AddBlock(in Columns<double> block, ReadOnlySpan<int> labels, in Columns<double> sums)
        {
            for (int row = 0, run; row < labels.Length; row += run)
            {
                int label = labels[row];
                bool mayBeLong = row + LongRun <= labels.Length && labels[row + LongRun - 1] == label && labels[row + 1] == label;
                run = !mayBeLong ? 1 : labels[row..].IndexOfAnyExcept(label) is > 0 and var length ? length : labels.Length - row;
                if (label >= 0)
                    ShapeSums.Add(block, row, run, sums.Column(label));
            }
        }

        /// <summary>Takes each longitude the short way round from its cluster's first.</summary>
        private readonly void Unwrap(Span<double> longitudes, ReadOnlySpan<int> labels, Span<double> anchors)
        {
            for (int row = 0; row < labels.Length; row++)
            {
                if (labels[row] < 0)
                    continue;
                ref double anchor = ref anchors[labels[row]];
                anchor = double.IsNaN(anchor) ? longitudes[row] : anchor;
                longitudes[row] = anchor + Math.IEEERemainder(longitudes[row] - anchor, Period);
            }
        }
    }
}
