using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Centroid;

/// <summary>The rows that Lloyd's iteration works on.</summary>
/// <param name="Compared">The rows as they are compared with centres.</param>
/// <param name="Averaged">The same rows as they are averaged, where gaps are passed over.</param>
/// <param name="HasGaps">Whether <paramref name="Compared"/> has gaps.</param>
/// <param name="Weights">A weight for each row, or nothing.</param>
/// <param name="AreDirections">Whether the rows have unit length, and so must the centres.</param>
internal readonly record struct LloydRows<T>(
    Columns<T> Compared,
    Columns<T> Averaged,
    bool HasGaps = false,
    Buffer<double> Weights = default,
    bool AreDirections = false
)
    where T : unmanaged, IFloatingPointIeee754<T>;

/// <summary>How the two halves of a step treat gaps: what a row is compared as, and where a centre goes.</summary>
internal interface ILloydRule<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Whether it fills the rows anew in each step, and so keeps sums in <see cref="Tally.Carried"/>.</summary>
    static abstract bool Carries { get; }

    /// <summary>Sees the centres, one to a column, before each pass over the rows.</summary>
    void BeginPass(Columns<T> centers);

    /// <summary>Fills the gaps of a block of rows that already have labels, if that is its way. Returns whether it did.</summary>
    bool TryFill(Columns<T> block, in RunValues<T> labels, Columns<T> filled);

    /// <summary>Is told of a row that leaves one centre for another, whose tally this is.</summary>
    void OnMove(in Columns<T> points, int row, double weight, ReadOnlySpan<double> from, ReadOnlySpan<double> to, in Tally tally);

    /// <summary>Where a centre goes in one column. The tally is about <paramref name="origin"/>.</summary>
    double NewCenter(in Tally tally, int column, double old, double origin);
}

/// <summary>A gap adds nothing to a distance, and a centre is the mean of its rows' known values. With no gaps, it is plain k-means.</summary>
internal readonly struct KnownMeans<T> : ILloydRule<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static bool Carries => false;

    public void BeginPass(Columns<T> centers) { }

    public bool TryFill(Columns<T> block, in RunValues<T> labels, Columns<T> filled) => false;

    public void OnMove(in Columns<T> points, int row, double weight, ReadOnlySpan<double> from, ReadOnlySpan<double> to, in Tally tally) { }

    public double NewCenter(in Tally tally, int column, double old, double origin) =>
        tally.Weight - tally.Gaps[column] is > 0 and var known ? origin + tally.Sums[column] / known : old;
}
