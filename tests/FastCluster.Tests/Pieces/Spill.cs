using System.Runtime.InteropServices;
using FastCluster.Pieces;

namespace FastCluster.Tests.Pieces;

internal static class Spill
{
    /// <summary>Gives a fit all the rows, and checks the number of clusters that it returns.</summary>
    public static int[] Labels(SpilledFit fit, Dataset data)
    {
        using var written = new MemoryStream();
        fit.Add(data);
        int clusters = fit.Finish(written);
        int[] labels = MemoryMarshal.Cast<byte, int>(written.ToArray().AsSpan()).ToArray();
        Assert.Equal(labels.Max() + 1, clusters);
        return labels;
    }
}
