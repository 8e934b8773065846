using FastCluster.Clouds;
using FastCluster.Tests.Density;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Clouds;

public class GroundTests
{
    private static readonly Dbscan Outdoors = new(0.9, 4) { RemoveGround = true };

    [Theory]
    [InlineData(0, true)]
    [InlineData(5.4e6, false)]
    public void Rolling_ground_is_removed_and_what_stands_on_it_gets_its_box(double origin, bool asFloats)
    {
        double[][] rows = Street.Scan(new(1)).Map(value => value + origin);
        var results = Array.ConvertAll(Sample.ThreadCounts, threads => Outdoors.Fit(rows.ToDataset(asFloats), new Workspace(threads)));
        var result = results[0];
        Assert.All(results, other => Assert.Equal(result.Labels.ToArray(), other.Labels.ToArray()));
        Assert.InRange(result.Labels[..Street.GroundPoints].Count(label => label == Dbscan.PlaneLabel), 0.995 * Street.GroundPoints, int.MaxValue);
        Assert.DoesNotContain(Dbscan.PlaneLabel, result.Labels[Street.GroundPoints..]);
        Sample.AssertClose(
            [.. Street.Objects.Select(thing => new[] { thing.X + origin, thing.Y + origin, thing.Length, thing.Width, thing.Yaw, 0 })],
            [
                .. result
                    .Geometry.Select(cluster => cluster.Box!.Value)
                    .Select(box => new[] { box.X, box.Y, box.Length, box.Width, box.Yaw, box.Pitch }),
            ],
            0.05
        );
        Assert.Equal(result.Labels.ToArray(), result.Model.Predict(rows.ToDataset(asFloats)));
    }

    [Fact]
    public void The_rest_is_clustered_as_if_the_ground_were_blank()
    {
        double[][] rows = [.. Street.Scan(new(2)).Where((_, row) => row % 4 == 0)];
        int[] labels = [.. Outdoors.Fit(rows.ToDataset()).Labels];
        double[][] rest = [.. rows.Select((row, at) => labels[at] == Dbscan.PlaneLabel ? [double.NaN, double.NaN, double.NaN] : row)];
        int[] WithGround(IEnumerable<int> found) => [.. found.Select((label, at) => rest[at].IsBlank() ? Dbscan.PlaneLabel : label)];
        Assert.Equal(WithGround(PlainDbscan.Run(rest, 0.9, 4).Labels), labels);
        var hdbscan = new Hdbscan { MinClusterSize = 20, MinPoints = 5 };
        Assert.Equal(WithGround(hdbscan.Fit(rest.ToDataset()).Labels), (hdbscan with { RemoveGround = true }).Fit(rows.ToDataset()).Labels);
    }

    [Theory]
    [InlineData(3, 3, -15)]
    [InlineData(4e5, -7e5, 0)]
    public void A_false_echo_below_the_ground_or_far_away_moves_little(double x, double y, double z)
    {
        double[][] rows = Street.Scan(new(3));
        var (plain, disturbed) = (Outdoors.Fit(rows.ToDataset()), Outdoors.Fit(rows.Append([x, y, z]).ToArray().ToDataset()));
        Assert.InRange(plain.Labels.Zip(disturbed.Labels).Count(pair => pair.First != pair.Second), 0, 10);
        Assert.Equal(-1, disturbed.Labels[^1]);
    }

    [Fact]
    public void Any_jumble_of_points_has_a_ground_or_none() => Sample.ForSeeds(60, random =>
        {
            double stretch = random.Pick(1e-9, 1, 1, 8);
            double[][] rows = random.Awkward(random.Pick(1, 2, 5, 80), 3).Map(value => value * stretch).WithHoles(random.Pick(0, 0.3), random);
            var result = (Outdoors with { Missing = DbscanMissing.Drop }).Fit(rows.ToDataset());
            Assert.Equal(
                result.Labels.Select(label => label == Dbscan.PlaneLabel),
                rows.Select(row => result.Predict(row) == Dbscan.PlaneLabel && row.IsComplete())
            );
        });

    [Fact]
    [Trait("Category", "Vector")]
    public void An_erosion_takes_the_least_within_an_octagon() => Sample.ForSeeds(20, random =>
        {
            (int width, int height, int steps) = (random.Next(1, 45), random.Next(1, 12), random.Next(1, 6));
            double[][] cells = Sample.Rows(height, width, (_, _) => random.Next(4) == 0 ? double.PositiveInfinity : random.Next(1000));
            using var lease = Workspace.Enter(null, null, null, default);
            HeightGrid grid = HeightGrid.Rent(width, height, lease.Scheduler.Scratch), spare = grid.Copy(lease.Scheduler.Scratch);
            for (int row = 0; row < height; row++)
                Array.ConvertAll(cells[row], value => (float)value).CopyTo(grid.Row(row));
            HeightGrid.Erode(ref grid, ref spare, firstStep: 0, steps, lease.Scheduler);

            double Least(int row, int column) =>
                cells.SelectMany((line, down) => line.Where((_, across) => IsNear(Math.Abs(down - row), Math.Abs(across - column)))).Min();
            bool IsNear(int down, int across) => Math.Max(down, across) <= steps && down + across <= steps + steps / 2;
            Assert.Equal(Sample.Rows(height, width, Least), Sample.Rows(height, width, (row, column) => grid.Row(row)[column]));
        });

    [Fact]
    public void It_is_refused_where_z_is_not_height()
    {
        Assert.Contains("2 columns", Assert.Throws<InvalidInputException>(() => Outdoors.Fit(new Random(0).Blobs(9, 2, 1).ToDataset())).Message);
        Assert.Contains(
            "plane",
            Assert.Throws<InvalidInputException>(() => Outdoors.Fit(Dataset.FromDepth<ushort>(Scene.Depth(), Scene.Camera))).Message
        );
    }
}
