using System.Collections.Immutable;
using CommunityToolkit.HighPerformance;

namespace FastCluster.Native;

/// <summary>fc_output.</summary>
internal unsafe struct Output : ISized
{
    public uint Size;
    public int Clusters,
        Noise,
        Blank,
        Iterations,
        Converged;
    public double Objective;
    public int* Labels;
    public bool* IsCore;
    public float* Confidence;
    public double* Imputed,
        Memberships;
    public nint* Model;
    public double* Distances,
        Strengths,
        OutlierScores;
    public nint Tree;
    public double* LogDensities,
        StepLikelihoods;
    public long Excluded;

    public static int FirstBytes => 80;

    public readonly bool NeedsResult =>
        Confidence != null || Imputed != null || Model != null || Strengths != null || OutlierScores != null || Tree != 0;

    public readonly Span<int> LabelsOf(int rows) => rows == 0 ? [] : new(Boundary.NotNull(Labels, "labels"), rows);

    public void Write(ClusterCounts counts) =>
        (Clusters, Noise, Blank, Iterations, Converged, Objective, Excluded) =
            (counts.ClusterCount, counts.NoiseCount, counts.BlankCount, 0, 1, 0, counts.ExcludedCount);

    /// <summary>A null target is not wanted.</summary>
    public static void Copy(ImmutableArray<double> values, double* target)
    {
        if (target != null)
            values.CopyTo(new Span<double>(target, values.Length));
    }

    public readonly void Write(ImmutableArray<double> strengths, ImmutableArray<double> outlierScores)
    {
        Copy(strengths, Strengths);
        Copy(outlierScores, OutlierScores);
    }

    public void Write(ClusterResult result)
    {
        int rows = result.Labels.Length;
        Write(new ClusterCounts(result.ClusterCount, result.NoiseCount, result.BlankCount) { ExcludedCount = result.ExcludedCount });
        result.Labels.CopyTo(LabelsOf(rows));
        if (result is CenteredResult centered)
            (Iterations, Converged) = (centered.Iterations, centered.Converged ? 1 : 0);
        Objective = result switch
        {
            KMeansResult own => own.Inertia,
            MeanShiftResult own => own.Bandwidth,
            FuzzyResult own => own.Objective,
            KcmmResult own => own.Objective,
            MixtureResult own => own.LogLikelihood,
            _ => 0,
        };
        if (IsCore != null && result is DbscanResult dbscan)
            dbscan.IsCore.CopyTo(new Span<bool>(IsCore, rows));
        if (result is HdbscanResult hdbscan)
            WriteHierarchy(hdbscan);
        if (result is FuzzyResult fuzzy)
            Copy(fuzzy.Memberships, Memberships);
        if (result is MixtureResult mixture)
        {
            Copy(mixture.Memberships, Memberships);
            Copy(mixture.LogDensities, LogDensities);
            Copy(mixture.StepLikelihoods, StepLikelihoods);
        }
        for (int row = 0; Confidence != null && row < rows; row++)
        {
            Confidence[row] =
                !result.Confidence.IsEmpty ? result.Confidence[row]
                : result.Imputed.Mask.IsBlank(row) ? 0
                : 1;
        }

        if (Imputed != null)
            result.Imputed.CopyRowsTo(new Span2D<double>(Imputed, rows, result.Imputed.ColumnCount, pitch: 0));
        Boundary.Say(string.Join('\n', result.Warnings));
        if (Model != null)
            *Model = Boundary.ToHandle(result.Model);
    }

    private readonly void WriteHierarchy(HdbscanResult result)
    {
        Write(result.Strengths, result.OutlierScores);
        if (Tree == 0)
            return;
        var tree = Boundary.Read<Tree>(Tree, "tree");
        tree.CheckRoom(result.Labels.Length);
        tree.Write(result);
        Boundary.Write(tree, Tree, "tree");
    }
}
