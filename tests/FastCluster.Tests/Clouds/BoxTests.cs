using System.Numerics;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Clouds;

public class BoxTests
{
    private static OrientedBox Around(double[][] rows, Vector3 up)
    {
        using var workspace = new Workspace(1);
        var boxes = new OrientedBox[1];
        OrientedBox.Measure(rows.ToDataset(), new int[rows.Length], boxes, workspace, up);
        return boxes[0];
    }

    /// <summary>Undoes the yaw, the pitch and the roll, in that order.</summary>
    private static double[] InFrameOf(OrientedBox box, double[] point)
    {
        double[] own = [point[0] - box.X, point[1] - box.Y, point[2] - box.Z];
        foreach (var (from, to, angle) in new[] { (0, 1, box.Yaw), (2, 0, box.Pitch), (1, 2, box.Roll) })
            (own[from], own[to]) = (own[from] * Math.Cos(angle) + own[to] * Math.Sin(angle), own[to] * Math.Cos(angle) - own[from] * Math.Sin(angle));
        return own;
    }

    [Fact]
    public void A_box_holds_its_points_and_touches_them_on_every_side() => Sample.ForSeeds(100, random =>
        {
            double[][] rows = random.Awkward(random.Pick(1, 2, 3, 30, 400), 3);
            var box = Around(rows, random.Pick(Vector3.Zero, Vector3.UnitZ, Vector3.UnitX, new(1, -2, 3)));
            double[][] own = [.. rows.Select(row => InFrameOf(box, row))];
            double[] size = [box.Length, box.Width, box.Height];
            Sample.AssertClose([size, size], Sample.Rows(2, 3, (side, axis) => 2 * own.Max(row => side == 0 ? row[axis] : -row[axis])), 1e-6);
            Assert.InRange(box.Width, 0, box.Length);
        });

    [Fact]
    public void No_yaw_gives_an_upright_box_a_shorter_outline() => Sample.ForSeeds(30, random =>
        {
            double[][] rows = random.Awkward(60, 3);
            var box = Around(rows, Vector3.UnitZ);
            double Span(double angle) =>
                rows.Select(row => row[0] * Math.Cos(angle) + row[1] * Math.Sin(angle)).ToArray() is var along ? along.Max() - along.Min() : 0;
            Assert.InRange(
                box.Length + box.Width,
                0,
                Enumerable.Range(0, 300).Min(step => Span(step / 100.0) + Span(step / 100.0 + Math.PI / 2)) + 1e-6
            );
        });

    [Fact]
    public void A_tilted_brick_gets_its_own_sides() => Sample.ForSeeds(20, random =>
        {
            var turn = new OrientedBox(0, 0, 0, 0, 0, 0, random.Normal(), 0.3 + random.NextDouble(), random.Normal());
            double[] sides = [5, 2, 1];
            double[][] corners = Sample.Rows(8, 3, (corner, axis) => (corner >> axis & 1) * sides[axis]);
            var box = Around([.. corners.Select(corner => InFrameOf(turn, corner))], Vector3.Zero);
            Sample.AssertClose([sides], [[.. new[] { box.Length, box.Width, box.Height }.OrderDescending()]], 1e-6);
        });
}
