using FastCluster.Tests.Support;

namespace FastCluster.Tests.Data;

[Trait("Category", "Vector")]
public class DepthProjectionTests
{
    [Fact]
    public void Each_pixel_goes_where_the_pinhole_formula_puts_it() => Sample.ForSeeds(20, random =>
    {
        var camera = new DepthCamera(random.Next(1, 100), 3, 510, 490, 31.5, 1.25);
        ushort[] depth = [.. Enumerable.Range(0, 3 * camera.Width).Select(_ => (ushort)random.Pick(0, 65535, random.Next(1, 65535), 900))];
        double[][] expected =
        [
            .. depth.Select((value, pixel) =>
            {
                double z = value is 0 or 65535 ? double.NaN : value / 1000.0;
                return new[] { (pixel % camera.Width - 31.5) / 510 * z, (pixel / camera.Width - 1.25) / 490 * z, z };
            }),
        ];

        double[][] actual = Dataset.FromDepth<ushort>(depth, camera).ToRows();
        Assert.Equal(expected.SelectMany(row => row), actual.SelectMany(row => row), (a, b) => a.Equals(b) || Math.Abs(a - b) < 1e-5);

        // Whole numbers of 32 bits take the loop without vectors.
        Assert.Equal(actual, Dataset.FromDepth<int>([.. depth.Select(value => value == 65535 ? 0 : value)], camera).ToRows());
        Assert.Equal(actual, Dataset.FromDepth<float>([.. depth.Select(value => value == 65535 ? float.NaN : value)], camera).ToRows());
    });
}
