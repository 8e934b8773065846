using FastCluster.Cli.Tests.Support;
using FastCluster.IO;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Commands;

public class OutdoorCommandTests : CliTest
{
    private string Scan => Write("street.xyz", Csv(Street.Scan(new(1)), "x,y,z"));

    [Theory]
    [InlineData("dbscan", "--eps", 0.9, "--eps-growth", 0.05)]
    [InlineData("hdbscan", "--min-cluster-size", 50)]
    public void A_model_keeps_every_step(params object[] method)
    {
        object[] steps = ["--remove-ground", "--remove-plane", 0.001, "--planes", 2, "--range", "2,28", "--where", "y>-20"];
        int[] labels = Labels([.. method, Scan, .. steps, "--save-model", At("street.fcm")]);
        Assert.Equal([-2, -1, 0, 1, 2], labels.Distinct().Order().Take(5));
        Assert.Equal(labels, Labels("predict", At("street.fcm"), Scan));
    }

    [Fact]
    public void Objects_come_with_boxes_and_files_of_their_own()
    {
        var summary = Json("dbscan", Scan, "--eps", 0.9, "--remove-ground", "--split", At("object-{cluster}.ply"), "--report", At("report.html"));
        var box = summary["geometry"]![0]!["box"]!;
        Sample.AssertClose(
            [
                [14, 9, 0.3],
            ],
            [
                [(double)box["size"]![0]!, (double)box["size"]![1]!, (double)box["yaw_pitch_roll"]![0]!],
            ],
            0.02
        );
        Assert.Equal(
            summary["sizes"]!.AsArray().GetValues<int>(),
            Directory.GetFiles(Folder, "object-*").Order().Select(file => DataFile.Read(file).RowCount)
        );
        Assert.Contains("\"boxes\":[{\"label\":0", File.ReadAllText(At("report.html")));
        AssertFails(2, ["{cluster}"], "dbscan", Scan, "--split", At("object.ply"));
    }

    [Fact]
    public void Auto_removes_ground_that_no_plane_fits() => Assert.Contains("--remove-ground", (string)Json("auto", Scan)["command"]!);

    [Theory]
    [InlineData("dbscan", "--eps", 5, "--min-points", 1)]
    [InlineData("kmeans", "-k", 1)]
    public void Conditions_test_any_column_and_keep_rows_in_place(params object[] method)
    {
        string input = Write("in.csv", "x,y,kind,age\n1,1,road,3\n2,1,car,3\n3,1,car,9\n,,car,1\n2,2,,\n2,3,,4\n");
        object[] command = [.. method, input, "--columns", "x,y", "--where", "kind!=road", "--where", "age <= 4"];
        Assert.Equal([-1, 0, -1, -1, -1, 0], Labels(command));
        Assert.Equal("3 1 0", Json(command) is var summary ? $"{summary["excluded"]} {summary["blank"]} {summary["noise"]}" : "");
        AssertFails(1, ["must be a number"], [.. command, "--where", "age<old"]);
        AssertFails(1, ["size"], [.. command, "--where", "size<1"]);
    }

    [PublicDataFact]
    public void The_ground_of_the_ISPRS_samples_is_found()
    {
        double ErrorOf(string groundFile)
        {
            string path = groundFile.Replace("-ground", "");
            var ground = DataFile.Read(groundFile).ToRows().Select(row => (row[0], row[1], row[2])).ToHashSet();
            return DataFile.Read(path).ToRows()
                .Zip(Labels("dbscan", path, "--remove-ground", "--eps", 2))
                .Average(point => ground.Contains((point.First[0], point.First[1], point.First[2])) == (point.Second == Dbscan.PlaneLabel) ? 0.0 : 1);
        }
        Assert.InRange(Directory.GetFiles(PublicData.At("terrain"), "*-ground.pcd").Average(ErrorOf), 0, 0.06);
    }
}
