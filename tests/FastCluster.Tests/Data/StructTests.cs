using System.Numerics;
using System.Runtime.InteropServices;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Data;

public class StructTests
{
    [Fact]
    public void Points_and_unaligned_fields_cluster_as_their_rows_do()
    {
        double[][] rows = new Random(0).Blobs(40_000, 3, 5).AsSingles();
        Vector3[] points = [.. rows.Select(row => new Vector3((float)row[0], (float)row[1], (float)row[2]))];
        Beam[] beams = [.. points.Select(point => new Beam(ushort.MaxValue, point, byte.MaxValue))];
        Assert.Equal(rows[..99], Dataset.FromPoints(points.AsSpan(0, 99)).ToRows());
        Assert.Equal(rows[..99].Select(row => row[1..]), Dataset.FromStructs<Beam, float>(beams.AsSpan(0, 99), columns: 2, offset: 6).ToRows());

        using var workspace = new Workspace();
        var dbscan = new Dbscan(0.3);
        int[] expected = [.. dbscan.Fit(rows.ToDataset(single: true)).Labels], ofPoints = new int[rows.Length], ofBeams = new int[rows.Length];
        dbscan.FitPoints(points, ofPoints, workspace);
        dbscan.FitStructs<Beam, float>(beams, columns: 3, offset: 2, ofBeams, workspace);
        Assert.Equal(expected, ofPoints);
        Assert.Equal(expected, ofBeams);
    }

    [Fact]
    public void Fields_past_the_end_of_a_struct_are_refused() =>
        Assert.Contains("15 bytes", Assert.Throws<ArgumentException>(() => Dataset.FromStructs<Beam, float>(new Beam[1], 3, offset: 4)).Message);

    [StructLayout(LayoutKind.Sequential, Pack = 1)]
    private readonly record struct Beam(ushort Ring, Vector3 Place, byte Intensity);
}
