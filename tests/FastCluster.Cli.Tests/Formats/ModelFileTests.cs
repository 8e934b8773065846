using System.IO.Hashing;
using FastCluster.Cli.Tests.Support;
using FastCluster.IO;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Formats;

public class ModelFileTests : CliTest
{
    /// <summary>These files were saved by format version 1, and must never be regenerated.</summary>
    private static readonly string Fixtures = Path.Join(Repository, "tests/FastCluster.Cli.Tests/Fixtures/v1");

    private static readonly string KindFixtures = Path.Join(Fixtures, "../v2/kinds");

    /// <summary>Between them, these need every part of the format.</summary>
    private static readonly Dictionary<string, Clusterer> Clusterers = new()
    {
        ["votes"] = new Dbscan(0.4, 3) { Scaling = Scaling.ZScore, MinClusterSize = 8 },
        ["partial"] = new Dbscan(1) { Missing = DbscanMissing.Partial },
        ["voxels"] = new Dbscan(1.5, 2) { VoxelSize = 1, PlaneDistance = 0.2 },
        ["outdoors"] = new Dbscan(1)
        {
            RemoveGround = true,
            PlaneDistance = 0.01,
            Planes = 2,
            EpsilonGrowth = 0.1,
            MaxRange = 20,
            Where = [new(0, Comparison.Less, 9)],
        },
        ["hierarchy"] = new Hdbscan { Scaling = Scaling.ZScore },
        ["hierarchy of voxels"] = new Hdbscan { VoxelSize = 1, PlaneDistance = 0.2, Metric = Metric.Manhattan },
        ["mixture"] = new GaussianMixture(3) { Scaling = Scaling.Range },
        ["balls"] = new GaussianMixture(3) { Covariance = CovarianceKind.Spherical },
        ["conditional"] = new KMeans(3) { Missing = KMeansMissing.MdeMar, Scaling = Scaling.Range },
        ["spherical"] = new KMeans(3) { Metric = Metric.Cosine },
        ["angles"] = new Dbscan(0.01) { Metric = Metric.Cosine },
        ["blocks"] = new Dbscan(1.5) { Metric = Metric.Manhattan },
        ["climbing"] = new MeanShift(3) { Assignment = MeanShiftAssignment.Climb, MaxIterations = 10 },
    };

    public static TheoryData<string> Fits => [.. Clusterers.Keys];

    public static TheoryData<string> Version2Kinds =>
        [.. Directory.GetFiles(KindFixtures, "*.fcm").Select(path => Path.GetFileNameWithoutExtension(path))];

    public static TheoryData<string> Kinds => ["dbscan", "kmeans", "meanshift", "fuzzy", "mixed"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_version_1_file_still_predicts_what_it_did(string kind)
    {
        int[] labels = Labels("predict", Path.Join(Fixtures, $"{kind}.fcm"), Path.Join(Fixtures, "rows.csv"));
        Assert.Equal(File.ReadAllText(Path.Join(Fixtures, $"{kind}.labels")).Split('\n')[..^1], labels.Select(label => $"{label}"));
    }

    /// <summary>These too must never be regenerated. Their file has decimal commas, −999, a repeated name and ambiguous dates.</summary>
    [Theory]
    [InlineData("partial")]
    [InlineData("climbing")]
    [InlineData("dates")]
    [InlineData("codes")]
    public void A_version_2_file_still_reads_and_predicts_as_it_did(string name)
    {
        string Fixture(string file) => Path.Join(Fixtures, "../v2", file);
        int[] labels = Labels("predict", Fixture($"{name}.fcm"), Fixture("rows.csv"));
        Assert.Equal(File.ReadLines(Fixture($"{name}.labels")), labels.Select(label => $"{label}"));
    }

    /// <summary>Release 1.1.0 saved these. Between them they have every kind and every note, and they are never regenerated either.</summary>
    [Theory]
    [MemberData(nameof(Version2Kinds))]
    public void A_version_2_file_of_each_kind_opens_whole_and_predicts_what_it_did(string name)
    {
        string model = Path.Join(KindFixtures, $"{name}.fcm");
        int[] labels = Labels("predict", model, Path.Join(KindFixtures, "rows.csv"));
        Assert.Equal(File.ReadLines(Path.ChangeExtension(model, "labels")), labels.Select(label => $"{label}"));
        Assert.Equal(File.ReadAllBytes(model), BytesOf(ModelFile.Load(model)));
    }

    [Theory]
    [InlineData("dbscan --eps 0.3")]
    [InlineData("hdbscan")]
    [InlineData("mixture -k 1-4 --covariance tied")]
    [InlineData("kmeans -k 3 --missing mean-row")]
    [InlineData("meanshift --bandwidth 0.5")]
    [InlineData("fuzzy -k 3 --model gk")]
    [InlineData("mixed -k 3")]
    public void A_saved_model_labels_its_complete_rows_again_whatever_the_order_of_the_columns(string command)
    {
        Succeed("generate", "independent", "--rows", 300, "-o", At("data.csv"));
        int[] labels = Labels([.. command.Split(' '), At("data.csv"), "--scale", "zscore", "--save-model", At("model.fcm")]);
        string shuffled = Write(
            "new.csv",
            string.Concat(File.ReadLines(At("data.csv")).Select(line => $"extra,{string.Join(',', Enumerable.Reverse(line.Split(',')))}\n"))
        );
        Assert.Equal(labels, Labels("predict", At("model.fcm"), shuffled));
        AssertFails(1, ["no column 'y'"], "predict", At("model.fcm"), Write("short.csv", "x,z\n1,2\n"));
    }

    [Fact]
    public void A_truncated_altered_or_newer_file_is_refused_by_name()
    {
        byte[] bytes = File.ReadAllBytes(Path.Join(Fixtures, "kmeans.fcm"));
        static string Cause(byte[] bytes) => Assert.Throws<InvalidInputException>(() => ModelFile.Load(new MemoryStream(bytes))).Message;
        Assert.All(Enumerable.Range(1, bytes.Length - 1), length => Assert.Contains("truncated", Cause(bytes[..length])));
        Assert.All(Enumerable.Range(20, bytes.Length - 20), at =>
            Assert.Contains("checksum", Cause([.. bytes[..at], (byte)~bytes[at], .. bytes[(at + 1)..]]))
        );
        Assert.Contains("version 3", Cause([.. bytes[..8], 3, .. bytes[9..]]));
        Assert.Contains("not a FastCluster model", Cause(Bytes.Text("x,y\n")));
    }

    [Fact]
    public void A_version_1_model_of_partial_distances_labels_its_incomplete_rows_as_its_fit_did() =>
        Assert.Equal(
            File.ReadLines(Path.Join(Fixtures, "partial.labels")),
            Labels("predict", Path.Join(Fixtures, "partial.fcm"), Path.Join(Fixtures, "partial.csv")).Select(label => $"{label}")
        );

    [Theory]
    [MemberData(nameof(Fits))]
    public void A_loaded_model_predicts_as_the_fitted_one_and_saves_the_same_bytes(string name)
    {
        var random = new Random(1);
        foreach (bool floats in new[] { true, false })
        {
            var model = Clusterers[name].Fit(random.Blobs(400, 3, 4, 5).WithHoles(0.1, random).ToDataset(floats)).Model;
            var loaded = ModelFile.Load(new MemoryStream(BytesOf(model)));
            var fresh = Sample.Rows(3000, 3, (_, _) => 4 * random.Normal()).WithHoles(0.1, random).ToDataset();
            Assert.Equal(model.Predict(fresh).AsSpan(), loaded.Predict(fresh).AsSpan());
            Assert.Equal(BytesOf(model), BytesOf(loaded));
        }
    }

    [Fact]
    public void A_model_or_a_part_that_the_format_does_not_know_fails_loudly()
    {
        var known = new KMeans(1).Fit(Dataset.FromRows<float>([1], 1)).Model;
        Assert.Contains("NewModel", Assert.Throws<NotSupportedException>(() => ModelFile.Save(new NewModel(known), At("new.fcm"))).Message);
        Assert.Empty(Directory.GetFiles(Folder));

        byte[] bytes = BytesOf(known), body = bytes[20..^8];
        body[body.AsSpan().IndexOf("single"u8)] = (byte)'j';
        Assert.Contains("'jingle'", Assert.Throws<InvalidInputException>(() => ModelFile.Load(new MemoryStream(Resealed(bytes, body)))).Message);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    [MemberData(nameof(Fits))]
    public void Damage_under_a_matching_checksum_never_crashes(string kind)
    {
        byte[] bytes = Clusterers.TryGetValue(kind, out var clusterer)
            ? BytesOf(clusterer.Fit(DataFile.Read(Path.Join(Fixtures, "rows.csv"))).Model)
            : File.ReadAllBytes(Path.Join(Fixtures, $"{kind}.fcm"));
        Sample.ForSeeds(200, random =>
        {
            string model = Write("model.fcm", Resealed(bytes, CorruptionTests.Damage(bytes[20..^8], random)));
            Assert.InRange(Run("predict", model, Path.Join(Fixtures, "rows.csv"), "--threads", 1).ExitCode, 0, 1);
        });
    }

    private static byte[] BytesOf(ClusterModel model)
    {
        using var stream = new MemoryStream();
        ModelFile.Save(model, stream);
        return stream.ToArray();
    }

    /// <summary>The file with another body, under the length and checksum that go with it.</summary>
    private static byte[] Resealed(byte[] file, byte[] body)
    {
        byte[] covered = [.. file[..12], .. Bytes.Little((long)body.Length), .. body];
        return [.. covered, .. Bytes.Little(XxHash64.HashToUInt64(covered))];
    }

    private sealed class NewModel(ClusterModel like) : ClusterModel(like.Schema, 1)
    {
        internal override int PredictScaled(Span<double> row, Span<double> memberships) => 0;
    }
}
