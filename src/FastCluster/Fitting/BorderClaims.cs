namespace FastCluster.Fitting;

/// <summary>
/// A border row joins the first cluster that has a core row within eps of it. These are the other such clusters, which matter where a scan sees
/// only part of the data, and so cannot tell which is first.
/// </summary>
internal sealed class BorderClaims
{
    private const uint Noise = uint.MaxValue;

    private readonly HashSet<(int Row, int Cluster)> claims = [];

    /// <summary>Of two numbers that a row was offered, keeps the one that lost. Any thread may call it.</summary>
    public void Note(int row, uint held, uint offered)
    {
        if (held == offered || held == Noise)
            return;
        lock (claims)
            claims.Add((row, (int)Math.Max(held, offered)));
    }

    /// <summary>In an order that does not depend on the threads.</summary>
    public (int Row, int Cluster)[] InOrder() => [.. claims.Order()];
}
