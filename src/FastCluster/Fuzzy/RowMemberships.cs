using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Normals;

namespace FastCluster.Fuzzy;

/// <summary>The memberships of one row, measured on the columns that it has.</summary>
internal static class RowMemberships
{
    /// <summary>Returns the strongest cluster. <paramref name="memberships"/> may be empty.</summary>
    public static int Find(ReadOnlySpan<double> row, Prototypes prototypes, bool classSpecific, double fuzzifier, Span<double> memberships)
    {
        using var columns = new RowBuffer<int>(stackalloc int[RowBuffer.StackLength], row.Length);
        var gaps = GapBlock.GapsOf(row, columns.Span);
        int clusters = prototypes.Clusters,
            workLength = prototypes.AreBalls ? row.Length : prototypes.Normals[0].WorkLength(gaps.Length);
        using var room = new RowBuffer<double>(stackalloc double[RowBuffer.StackLength], clusters + workLength);
        Span<double> distances = room.Span[..clusters],
            work = room.Span[clusters..];
        for (int cluster = 0; cluster < clusters; cluster++)
        {
            if (prototypes.AreBalls)
            {
                TensorPrimitives.Subtract(row, prototypes.Centers[cluster], work);
                foreach (int column in gaps)
                    work[column] = 0;
                distances[cluster] = Cholesky.Dot(work, work);
                continue;
            }
            var (squared, logDeterminant) = prototypes.Normals[cluster].Measure(row, gaps, work);
            var (scale, offset) = prototypes.Map(cluster, gaps, logDeterminant, classSpecific);
            distances[cluster] = scale * squared + offset;
        }

        Memberships.FromDistances(distances, prototypes.Variant == FuzzyVariant.Fmle, fuzzifier, stackalloc double[1], stackalloc double[1]);
        distances[..memberships.Length].CopyTo(memberships);
        return TensorPrimitives.IndexOfMax(distances);
    }
}
