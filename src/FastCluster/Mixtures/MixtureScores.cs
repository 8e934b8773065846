using CommunityToolkit.HighPerformance;
using FastCluster.Normals;

namespace FastCluster.Mixtures;

/// <summary>Where what a mixture finds about each row goes. All but the labels may be empty.</summary>
internal ref struct MixtureScores
{
    public Span<int> Labels;
    public Span<float> Confidence;
    public Span<double> LogDensities;
    public Span2D<double> Memberships;

    /// <summary>Writes what was found for one row of a block, as that of the given row.</summary>
    public readonly void Write(in Posteriors posteriors, int position, int row, in Mixture mixture, Span<double> values)
    {
        var shares = posteriors.Shares;
        (int label, double most, double second) = (0, shares[position, 0], 0);
        for (int component = 1; component < shares.Count; component++)
        {
            double share = shares[position, component];
            (label, second, most) = (
                share > most ? component : label,
                double.MaxNative(second, double.MinNative(share, most)),
                double.MaxNative(most, share)
            );
        }

        // A single row is summed in another order, and must get the same label.
        if (second >= most * (1 - 1e-4))
        {
            posteriors.Rows.Values.ReadRow(position, values);
            label = RowPosterior.Find(mixture, values, shares: default);
        }
        Labels[row] = label;
        if (!Confidence.IsEmpty)
            Confidence[row] = (float)most;
        if (!LogDensities.IsEmpty)
            LogDensities[row] = posteriors.LogDensities[position];
        if (!Memberships.IsEmpty)
            shares.ReadRow(position, Memberships.GetRowSpan(row));
    }
}
