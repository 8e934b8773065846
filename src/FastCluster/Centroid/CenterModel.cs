using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Gaps;
using FastCluster.Kernels;

namespace FastCluster.Centroid;

/// <summary>A model's own copy of <see cref="GapValues"/>, in scaled units.</summary>
/// <param name="ByColumn">What each column's gaps are filled with; empty if they are passed over.</param>
/// <param name="ReplacesRow">Whether all the values of an incomplete row are replaced.</param>
/// <param name="Conditional">The parameters of the <see cref="Gaussian"/> that fills them instead, if one does.</param>
internal sealed record ModelGaps(double[] ByColumn, bool ReplacesRow, double[] Conditional)
{
    public static ModelGaps Of(GapValues gaps) =>
        new(gaps.ByColumn.Span.ToArray(), gaps.ReplacesRow, gaps.Conditional?.Parameters.Span.ToArray() ?? []);
}

/// <summary>Labels a row by its nearest centre: as it stands, or after it has climbed a <see cref="Landscape"/>.</summary>
internal sealed class CenterModel : ClusterModel
{
    private readonly PinnedArena memory = new();
    private readonly Columns<double> centerRows;
    private readonly Gaussian? conditional;

    /// <summary>Takes the centres row after row, in scaled units.</summary>
    public CenterModel(Schema schema, double[] centers, ModelGaps gaps, Landscape? landscape = null)
        : base(schema, centers.Length / schema.Names.Length)
    {
        (Centers, Gaps, Landscape) = (centers, gaps, landscape);
        centerRows = memory.RentColumns<double>(ClusterCount, schema.Names.Length);
        for (int cluster = 0; cluster < ClusterCount; cluster++)
            centerRows.WriteRow(cluster, centers.AsSpan(cluster * centerRows.Count));
        conditional = gaps.Conditional is [] ? null : new Gaussian(memory.Copy<double>(gaps.Conditional), centerRows.Count);
    }

    public double[] Centers { get; }

    public ModelGaps Gaps { get; }

    public Landscape? Landscape { get; }

    internal override int PredictScaled(Span<double> row, Span<double> memberships)
    {
        if (row.Contains(double.NaN))
            FillGaps(row);
        Landscape?.Climb(row);
        return NearestCenter.Of(row, centerRows);
    }

    private protected override double[] ScaledCenters() => Centers;

    private void FillGaps(Span<double> row)
    {
        if (conditional is { } normal)
        {
            using var gaps = new RowBuffer<int>(stackalloc int[RowBuffer.StackLength], row.Length);
            using var work = new RowBuffer<double>(stackalloc double[RowBuffer.StackLength], normal.WorkLength);
            normal.Fill(row, gaps.Span, work.Span);
            foreach (ref double value in row)
                value = Schema.Round(value);
        }
        for (int column = 0; column < Gaps.ByColumn.Length; column++)
            row[column] = Gaps.ReplacesRow || double.IsNaN(row[column]) ? Schema.Round(Gaps.ByColumn[column]) : row[column];
    }
}
