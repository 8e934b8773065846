using FastCluster.Centroid;

namespace FastCluster;

/// <summary>The result of <see cref="MeanShift"/>. Its centres are the modes, the densest first.</summary>
public sealed class MeanShiftResult : CenteredResult
{
    internal MeanShiftResult(int[] labels, Dataset source, Dataset imputed, CenterModel model)
        : base(labels, source, imputed, model) { }

    /// <summary>The bandwidth that was given or estimated, in scaled units.</summary>
    public double Bandwidth { get; internal init; }
}
