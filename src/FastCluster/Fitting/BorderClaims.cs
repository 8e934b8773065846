namespace FastCluster.Fitting;

/// <summary>
/// A border row joins the first cluster that has a core row within eps of it. These are the other such clusters, which matter where a scan sees
/// only part of the data, and so cannot tell which is first.
/// </summary>
internal sealed class BorderClaims
{
    private const uint Noise = uint.MaxValue;

    private readonly HashSet<(int Row, int Cluster)> claims = [];

    /// <summary>Whether an offer could change anything. A border row takes the lowest number, and a higher one matters if claims are noted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Matters(BorderClaims? claims, uint held, uint offered) => claims is null ? offered < held : offered != held;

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
