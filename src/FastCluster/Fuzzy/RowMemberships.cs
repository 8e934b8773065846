using System.Numerics.Tensors;
using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Fuzzy;

/// <summary>The memberships of one row, measured on the columns that it has.</summary>
internal static class RowMemberships
{
    /// <summary>Returns the strongest cluster. <paramref name="memberships"/> may be empty.</summary>
    public static int Find(ReadOnlySpan<double> row, Prototypes prototypes, bool classSpecific, double fuzzifier, Span<double> memberships)
    {
        int clusters = prototypes.Clusters, count = 0;
        using var columns = new RowBuffer<int>(stackalloc int[RowBuffer.StackLength], row.Length);
        using var work = new RowBuffer<double>(stackalloc double[RowBuffer.StackLength], clusters + row.Length + prototypes.Covariances.Rows);
        for (int column = 0; column < row.Length; column++)
            count += double.IsNaN(row[columns.Span[count] = column]) ? 0 : 1;

        Span<int> known = columns.Span[..count];
        Span<double> distances = work.Span[..clusters], offsets = work.Span.Slice(clusters, count), factor = work.Span[(clusters + count)..];
        for (int cluster = 0; cluster < clusters; cluster++)
        {
            for (int at = 0; at < count; at++)
                offsets[at] = row[known[at]] - prototypes.Centers[known[at], cluster];
            var (scale, offset) = prototypes.Variant == FuzzyVariant.Fcm ? (1, 0) : prototypes.Factor(cluster, known, classSpecific, factor);
            if (prototypes.Variant != FuzzyVariant.Fcm)
                Cholesky.Whiten(factor, offsets);
            distances[cluster] = scale * Cholesky.Dot(offsets, offsets) + offset;
        }

        Memberships.FromDistances(distances, prototypes.Variant == FuzzyVariant.Fmle, fuzzifier, stackalloc double[1], stackalloc double[1]);
        distances[..memberships.Length].CopyTo(memberships);
        return TensorPrimitives.IndexOfMax<double>(distances);
    }
}
