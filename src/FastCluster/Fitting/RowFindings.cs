namespace FastCluster.Fitting;

/// <summary>Where a density-based fit leaves what it finds about each row. All but the labels may be empty.</summary>
internal readonly ref struct RowFindings(Span<int> labels, Span<bool> isCore = default, Span<float> confidence = default)
{
    public Span<int> Labels { get; } = labels;

    public Span<bool> IsCore { get; } = isCore;

    public Span<float> Confidence { get; } = confidence;

    public BorderClaims? Claims { get; init; }
}
