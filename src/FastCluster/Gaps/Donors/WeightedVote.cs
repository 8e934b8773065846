using FastCluster.Spatial;

namespace FastCluster.Gaps;

/// <summary>The say of a row's donors on its label. The nearer one ranks, the more it counts, and an exact match counts most.</summary>
/// <param name="ballots">The labels of the donors within eps, nearest first.</param>
/// <param name="exact">How many of them equal the row in every column that it has.</param>
internal readonly ref struct WeightedVote(ReadOnlySpan<int> ballots, int exact)
{
    private const float ExactWeight = 6;

    /// <summary>The rank that counts half as much as the nearest.</summary>
    private const int HalfWeightRank = 8;

    /// <summary>Weight set aside for and against any label, for what so few voters cannot have seen.</summary>
    private const float Unseen = 0.02f;

    private readonly ReadOnlySpan<int> ballots = ballots;

    /// <summary>The label with the most weight; −1 if there is no voter.</summary>
    public int Winner()
    {
        if (ballots.IsEmpty || !ballots.ContainsAnyExcept(ballots[0]))
            return ballots.IsEmpty ? -1 : ballots[0];
        (int Label, float Weight) best = (-1, 0);
        for (int rank = 0; rank < ballots.Length; rank++)
        {
            if (ballots.IndexOf(ballots[rank]) == rank && WeightOf(ballots[rank]) is var weight && weight > best.Weight)
                best = (ballots[rank], weight);
        }
        return best.Label;
    }

    /// <summary>The label's share of the weight. Too few voters to make the row core speak for noise.</summary>
    public float Share(int label, int minPoints)
    {
        float total = 2 * Unseen, absent = 0;
        for (int rank = 0; rank < ballots.Length; rank++)
            total += Weight(rank);
        for (int rank = ballots.Length; rank < Math.Min(minPoints, NearestSixteen.Count); rank++)
            absent += Weight(rank) / (1 + ballots.Length);
        return (WeightOf(label) + (label < 0 ? absent : 0) + Unseen) / (total + absent);
    }

    private float Weight(int rank) => (rank < exact ? ExactWeight : 1) / (rank + HalfWeightRank);

    private float WeightOf(int label)
    {
        float sum = 0;
        for (int rank = 0; rank < ballots.Length; rank++)
            sum += ballots[rank] == label ? Weight(rank) : 0;
        return sum;
    }
}
