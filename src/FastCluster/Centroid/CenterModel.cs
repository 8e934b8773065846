using CommunityToolkit.HighPerformance;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Gaps;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>A model's own copy of <see cref="GapValues"/>, in scaled units.</summary>
/// <param name="ByColumn">What each column's gaps are filled with; empty if they are passed over.</param>
/// <param name="ReplacesRow">Whether all the values of an incomplete row are replaced.</param>
/// <param name="Conditional">The parameters of the <see cref="NormalRegression"/> that fills them instead, if one does.</param>
internal sealed record ModelGaps(double[] ByColumn, bool ReplacesRow, double[] Conditional)
{
    public static ModelGaps Of(GapValues gaps) =>
        new(gaps.ByColumn.Span.ToArray(), gaps.ReplacesRow, gaps.Conditional?.Parameters.Span.ToArray() ?? []);
}

/// <summary>Labels a row by its nearest centre: as it stands, or after mean shift has moved it, through <see cref="ModeSeeking"/>.</summary>
internal sealed class CenterModel : ClusterModel
{
    private const int ScreenGrain = 960;

    private readonly PinnedArena memory = new();
    private readonly Columns<double> centerRows, centerColumns;
    private readonly NormalRegression? conditional;

    /// <summary>The values for each column's gaps, in the precision of the fit.</summary>
    private readonly double[] byColumn;

    /// <summary>Takes the centres row after row, in scaled units.</summary>
    public CenterModel(Schema schema, double[] centers, ModelGaps gaps, ModeSeeking? modeSeeking = null)
        : base(schema, centers.Length / schema.Names.Length)
    {
        (Centers, Gaps, ModeSeeking) = (centers, gaps, modeSeeking);
        centerRows = memory.RentColumns<double>(ClusterCount, schema.Names.Length);
        centerColumns = memory.Copy(centers).AsColumns(0, centerRows.Count, ClusterCount);
        centerColumns.TransposeTo(centerRows);
        byColumn = Array.ConvertAll(gaps.ByColumn, schema.Round);
        conditional = gaps.Conditional is [] ? null : new NormalRegression(memory.Copy(gaps.Conditional), centerRows.Count);
    }

    public double[] Centers { get; }

    /// <summary>Beside each value of a centre, the weight of the rows that it is the mean of; empty if that is not known.</summary>
    public double[] Weights { get; init; } = [];

    public ModelGaps Gaps { get; }

    public ModeSeeking? ModeSeeking { get; }

    private protected override void ScoreBlank(Span<double> scores) => scores.Fill(double.NaN);

    /// <summary>Whether a complete row, once scaled, is labelled by nothing but its distances from the centres.</summary>
    private bool GoesByNearestCenter =>
        ModeSeeking is null && Schema.Metric == Metric.Euclidean && ClusterCount is > 0 and <= CenterDistance.MaxCenters;

    /// <summary>A model that treats rows as this one does, or if there is none as they stand, with other centres in the input's units.</summary>
    public static CenterModel WithCenters(CenterModel? like, Dataset centers)
    {
        var schema = like?.Schema ?? Schema.Unscaled(centers);
        int columns = schema.Names.Length;
        if (centers.ColumnCount != columns || centers.RowCount == 0 || !centers.Mask.IsComplete)
            throw new InvalidInputException($"The centres must be at least one complete row of {columns} values.");
        double[] scaled = new double[checked(centers.RowCount * columns)];
        for (int at = 0; at < scaled.Length; at++)
            scaled[at] = schema.Scales[at % columns].Apply(centers[at / columns, at % columns]);
        if (schema.Metric == Metric.Cosine)
            Spherical.NormalizeEach(scaled, columns);
        return new(schema, scaled, like?.Gaps ?? ModelGaps.Of(default), like?.ModeSeeking)
        {
            Weights = like?.Weights.Length == scaled.Length ? like.Weights : [],
        };
    }

    internal override int PredictScaled(Span<double> row, Span<double> scores)
    {
        if (Schema.Metric == Metric.Cosine)
            return ByAngle(row, scores);
        if (row.Contains(double.NaN))
            FillGaps(row);
        if (!scores.IsEmpty)
            NearestCenter.WriteDistances(row, centerRows, scores);
        ModeSeeking?.Climb(row);
        return NearestCenter.Of(row, centerRows);
    }

    internal override void PredictRows<T>(StridedRows<T> rows, Span<int> labels, Span2D<double> scores, Scheduler scheduler)
    {
        bool suits = GoesByNearestCenter && scores.IsEmpty && rows.ColumnCount == centerRows.Count && rows.ColumnCount >= CenterScreen<T>.MinColumns;
        if (!suits || new CenterScreen<T>(centerColumns, Schema.Scales, scheduler.Scratch) is not { IsUsable: true } screen)
        {
            PredictAll(rows, labels, scores, scheduler);
            return;
        }

        var job = new Screening<T> { Model = this, Screen = screen, Rows = rows, Labels = labels };
        scheduler.For(labels.Length, ScreenGrain, job, static (ref job, chunk) =>
        {
            job.Screen.Label(job.Rows, chunk.Start, job.Labels[chunk.Start..chunk.End], chunk.Scratch);
            for (int row = chunk.Start; row < chunk.End; row++)
            {
                if (job.Labels[row] < 0)
                    job.Labels[row] = job.Model.PredictRow(job.Rows.Row(row), scores: default, row);
            }
        });
    }

    /// <summary>In double precision, the kernel for a block has the arithmetic of that for a row.</summary>
    private protected override void PredictScaled(Columns<double> rows, bool hasGaps, Span<int> labels, Span2D<double> scores, Arena arena)
    {
        if (!GoesByNearestCenter || !scores.IsEmpty)
        {
            base.PredictScaled(rows, hasGaps, labels, scores, arena);
            return;
        }

        var reader = new BlockReader<double>(rows, arena);
        RunValues<double> least = default, nearest = default;
        Span<double> row = arena.Rent<double>(rows.Count);
        for (int start = 0; start < labels.Length; start += CenterDistance.BlockRows)
        {
            reader.FindNearest(reader.At(start), centerColumns, hasGaps, ref least, ref nearest);
            int count = Math.Min(CenterDistance.BlockRows, labels.Length - start);
            for (int at = 0; at < count; at++)
                labels[start + at] = double.ConvertToIntegerNative<int>(nearest[at]);

            // A blank row is at no distance from any centre.
            for (int at = 0; hasGaps && at < count; at++)
            {
                if (least[at] > 0 && Gaps.ByColumn is [])
                    continue;
                rows.ReadRow(start + at, row);
                if (row.Contains(double.NaN))
                    labels[start + at] = PredictAnyScaled(row, scores: default);
            }
        }
    }

    private protected override double[] ScaledCenters() => Centers;

    private int ByAngle(Span<double> row, Span<double> distances)
    {
        ScoreBlank(distances);
        if (!UnitVectors.Normalize(row))
            return -1;
        foreach (ref double value in row)
            value = Schema.Round(value);
        bool isComplete = !row.Contains(double.NaN);
        int byKnownColumns = isComplete && distances.IsEmpty ? -1 : Spherical.NearestCenter(row, centerRows, distances);
        return isComplete ? NearestCenter.Of(row, centerRows) : byKnownColumns;
    }

    private void FillGaps(Span<double> row)
    {
        if (conditional is { } regression)
        {
            regression.Fill(row);
            foreach (ref double value in row)
                value = Schema.Round(value);
        }
        if (Gaps.ReplacesRow)
            byColumn.CopyTo(row);
        else if (byColumn is not [])
            SimpleFill.Fill(row, byColumn);
    }

    private ref struct Screening<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public CenterModel Model;
        public CenterScreen<T> Screen;
        public StridedRows<T> Rows;
        public Span<int> Labels;
    }
}
