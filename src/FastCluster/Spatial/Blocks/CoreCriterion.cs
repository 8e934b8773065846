using FastCluster.Data;

namespace FastCluster.Spatial;

/// <summary>What makes a point core: a number of neighbours, or if rows have weights, that much weight among them.</summary>
internal readonly record struct CoreCriterion(int MinPoints, RowWeights Weights = default)
{
    /// <summary>Empty, or for each weighted row whether it may never be core, since it has neighbours that the scan does not see.</summary>
    public Buffer<bool> NeverCore { get; init; }

    /// <summary>A sum that falls short only by rounding is enough. See docs/exactness.md, "Weights", for how many terms that covers.</summary>
    public double MinWeight => MinPoints * (1 - 1e-12);

    /// <summary>A sum that stays enough whatever else is added to it.</summary>
    public double SafeWeight => NeverCore.IsEmpty ? MinWeight + Weights.NegativeTotal : double.PositiveInfinity;

    /// <summary>The fewest neighbours that could be enough.</summary>
    public int MinRows => Weights.IsEmpty ? MinPoints : 1;

    public static implicit operator CoreCriterion(int minPoints) => new(minPoints);

    /// <summary>Whether having these rows as neighbours is enough, whichever others there are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsMetBy(ReadOnlySpan<int> rows) => Weights.IsEmpty ? rows.Length >= MinPoints : IsMetByWeightOf(rows, int.MaxValue);

    /// <summary>The same for items that hold a row in some of their bits.</summary>
    public bool IsMetByWeightOf<TItem>(ReadOnlySpan<TItem> items, TItem rowMask)
        where TItem : IBinaryInteger<TItem>
    {
        double sum = 0, safeWeight = SafeWeight;
        foreach (var item in items)
        {
            if ((sum += Weights.Values[int.CreateTruncating(item & rowMask)]) >= safeWeight)
                return true;
        }
        return false;
    }
}
