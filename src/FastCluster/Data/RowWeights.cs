namespace FastCluster.Data;

/// <summary>A finite weight for each row. The default has none, and every row then counts once.</summary>
internal readonly struct RowWeights
{
    /// <summary>Copies and checks the weights. A blank row affects nothing, so only its weight may be missing.</summary>
    public RowWeights(ReadOnlySpan<double> weights, Dataset data, Arena arena)
    {
        if (weights.Length != data.RowCount)
            throw new InvalidInputException($"There are {weights.Length:N0} weights for {data.RowCount:N0} rows.");
        var own = arena.Copy(weights);
        bool areFinite = weights.IsEmpty || TensorPrimitives.IsFiniteAll(weights);
        for (int row = 0; !areFinite && row < weights.Length; row++)
        {
            if (double.IsNaN(weights[row]) && data.Mask.IsBlank(row))
                own[row] = 0;
            else if (!double.IsFinite(weights[row]))
                throw new InvalidInputException($"The weight of row {row + 1} is {(double.IsNaN(weights[row]) ? "missing" : "infinite")}.");
        }
        this = new(own);
    }

    /// <summary>Takes finite weights as they are.</summary>
    public RowWeights(Buffer<double> weights)
    {
        Values = weights;
        if (weights.IsEmpty || TensorPrimitives.Min<double>(weights) >= 0)
            return;
        foreach (double weight in weights)
            NegativeTotal += Math.Max(-weight, 0);
    }

    /// <summary>Empty if there are none.</summary>
    public Buffer<double> Values { get; }

    /// <summary>How much the negative weights take away in all.</summary>
    public double NegativeTotal { get; }

    public bool IsEmpty => Values.IsEmpty;

    public double this[int row] => Values.WeightOf(row);

    public void RequireNotNegative()
    {
        if (NegativeTotal == 0)
            return;
        for (int row = 0; row < Values.Length; row++)
        {
            if (Values[row] < 0)
                throw new InvalidInputException($"The weight of row {row + 1} is negative, which only DBSCAN takes.");
        }
    }
}
