using FastCluster.Data;

namespace FastCluster.Cli.Running;

internal static class RowSample
{
    /// <summary>At most so many of the rows, the same on every run.</summary>
    public static int[] Of(IEnumerable<int> rows, int count) => new Rng(0).Sample([.. rows], count);
}
